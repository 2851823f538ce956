package io.aevum.core.internal.unix;

import io.aevum.core.Listener;
import io.aevum.core.Pipe;
import io.aevum.core.SocketOptions;
import io.aevum.core.Sockets;
import io.aevum.core.Stream;
import io.aevum.core.internal.Addresses;
import io.aevum.core.internal.OwnedStream.Origin;
import io.aevum.core.internal.SocketFile;
import io.aevum.internal.io.netty.channel.unix.DomainSocketAddress;
import io.aevum.internal.io.netty.channel.unix.FileDescriptor;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.SocketAddress;
import java.net.StandardProtocolFamily;
import java.net.UnixDomainSocketAddress;

/** Sockets and pipes whose numbers are the kernel's own. */
public final class UnixSockets implements Sockets {
    private final KeepAliveTuning tuning;

    /** Call it only after the platform's native library has loaded. */
    public UnixSockets(KeepAliveTuning tuning) {
        this.tuning = tuning;
    }

    @Override
    public Listener listen(SocketAddress address, int backlog) throws IOException {
        return listen(address, backlog, SocketOptions.DEFAULT);
    }

    @Override
    public Listener listen(SocketAddress address, int backlog, SocketOptions options) throws IOException {
        StandardProtocolFamily family = Addresses.family(address);
        try {
            RawSocket socket = RawSocket.open(family);
            try {
                socket.setBufferSizes(options);
                return address instanceof UnixDomainSocketAddress path
                        ? listenOnPath(socket, path, Addresses.backlog(backlog), options)
                        : listenOnPort(socket, family, address, Addresses.backlog(backlog), options);
            } catch (IOException | RuntimeException e) {
                Addresses.abandon(socket::close, e);
                throw SystemErrors.translate(e);
            }
        } catch (IOException e) {
            throw Addresses.cannotBind(e);
        }
    }

    @Override
    public Stream connect(SocketAddress address) throws IOException {
        return connect(address, SocketOptions.DEFAULT);
    }

    @Override
    public Stream connect(SocketAddress address, SocketOptions options) throws IOException {
        InetSocketAddress source = Addresses.source(options, address);
        RawSocket socket = RawSocket.open(Addresses.family(address));
        try {
            socket.setBufferSizes(options);
            if (address instanceof UnixDomainSocketAddress path) {
                // A Unix-domain connection is made or refused on the spot.
                socket.connect(forNetty(path));
                return new DomainStream(socket, Origin.DIALLED, DomainStream.UNNAMED, path);
            }
            if (source != null) {
                bind(socket, source, options);
            }
            socket.connect(address);
            return new TcpStream(socket, Origin.DIALLED, address, tuning);
        } catch (IOException | RuntimeException e) {
            Addresses.abandon(socket::close, e);
            throw SystemErrors.translate(e);
        }
    }

    @Override
    public Pipe pipe() throws IOException {
        try {
            FileDescriptor[] ends = FileDescriptor.pipe();
            return new Pipe(new UnixStream(ends[0], Origin.PIPE_SOURCE), new UnixStream(ends[1], Origin.PIPE_SINK));
        } catch (IOException e) {
            throw SystemErrors.translate(e);
        }
    }

    private Listener listenOnPort(
            RawSocket socket, StandardProtocolFamily family, SocketAddress address, int backlog, SocketOptions options)
            throws IOException {
        if (family == StandardProtocolFamily.INET6) {
            socket.setIpv6Only();
        }
        bind(socket, address, options);
        socket.listen(backlog);
        return new UnixListener(socket, socket.localAddress(), null, options, tuning);
    }

    private Listener listenOnPath(RawSocket socket, UnixDomainSocketAddress path, int backlog, SocketOptions options)
            throws IOException {
        // Netty's bind removes any socket file in its way, even a live one.
        SocketFile.removeIfStale(path);
        socket.bind(forNetty(path));
        SocketFile file = new SocketFile(path);
        try {
            socket.listen(backlog);
        } catch (IOException e) {
            Addresses.abandon(file::remove, e);
            throw e;
        }
        return new UnixListener(socket, path, file, options, tuning);
    }

    private static void bind(RawSocket socket, SocketAddress address, SocketOptions options) throws IOException {
        socket.setReuseAddress(true);
        if (options.reusePort()) {
            socket.setReusePort(true);
        }
        try {
            socket.bind(address);
        } catch (IOException e) {
            throw Addresses.cannotBind(SystemErrors.translate(e));
        }
    }

    private static DomainSocketAddress forNetty(UnixDomainSocketAddress address) {
        return new DomainSocketAddress(address.getPath().toString());
    }
}
