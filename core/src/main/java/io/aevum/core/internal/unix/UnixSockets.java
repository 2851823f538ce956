package io.aevum.core.internal.unix;

import io.aevum.core.Listener;
import io.aevum.core.Pipe;
import io.aevum.core.Sockets;
import io.aevum.core.Stream;
import io.aevum.core.internal.Addresses;
import io.aevum.core.internal.SocketFile;
import io.aevum.internal.io.netty.channel.unix.DomainSocketAddress;
import io.aevum.internal.io.netty.channel.unix.FileDescriptor;
import java.io.IOException;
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
        StandardProtocolFamily family = Addresses.family(address);
        try {
            RawSocket socket = RawSocket.open(family);
            try {
                return address instanceof UnixDomainSocketAddress path
                        ? listenOnPath(socket, path, backlog)
                        : listenOnPort(socket, family, address, backlog);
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
        RawSocket socket = RawSocket.open(Addresses.family(address));
        try {
            if (address instanceof UnixDomainSocketAddress path) {
                // A Unix-domain connection is made or refused on the spot.
                socket.connect(forNetty(path));
                return new DomainStream(socket, DomainStream.UNNAMED, path);
            }
            return new TcpStream(socket, tuning, socket.connect(address));
        } catch (IOException | RuntimeException e) {
            Addresses.abandon(socket::close, e);
            throw SystemErrors.translate(e);
        }
    }

    @Override
    public Pipe pipe() throws IOException {
        try {
            FileDescriptor[] ends = FileDescriptor.pipe();
            return new Pipe(new UnixStream(ends[0]), new UnixStream(ends[1]));
        } catch (IOException e) {
            throw SystemErrors.translate(e);
        }
    }

    private Listener listenOnPort(RawSocket socket, StandardProtocolFamily family, SocketAddress address, int backlog)
            throws IOException {
        socket.setReuseAddress(true);
        if (family == StandardProtocolFamily.INET6) {
            socket.setIpv6Only();
        }
        socket.bind(address);
        socket.listen(backlog);
        return new UnixListener(socket, socket.localAddress(), null, accepted -> new TcpStream(accepted, tuning, true));
    }

    private static Listener listenOnPath(RawSocket socket, UnixDomainSocketAddress path, int backlog)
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
        return new UnixListener(socket, path, file, accepted -> new DomainStream(accepted, path, DomainStream.UNNAMED));
    }

    private static DomainSocketAddress forNetty(UnixDomainSocketAddress address) {
        return new DomainSocketAddress(address.getPath().toString());
    }
}
