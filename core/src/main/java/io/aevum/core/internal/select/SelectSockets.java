package io.aevum.core.internal.select;

import io.aevum.core.Listener;
import io.aevum.core.Pipe;
import io.aevum.core.SocketOptions;
import io.aevum.core.Sockets;
import io.aevum.core.Stream;
import io.aevum.core.internal.Addresses;
import io.aevum.core.internal.OwnedStream.Origin;
import io.aevum.core.internal.SocketFile;
import java.io.Closeable;
import java.io.IOException;
import java.net.BindException;
import java.net.InetSocketAddress;
import java.net.SocketAddress;
import java.net.SocketException;
import java.net.StandardProtocolFamily;
import java.net.StandardSocketOptions;
import java.net.UnixDomainSocketAddress;
import java.nio.channels.NetworkChannel;
import java.nio.channels.ServerSocketChannel;
import java.nio.channels.SocketChannel;

/** Sockets and pipes on the JDK's channels. */
final class SelectSockets implements Sockets {
    private final DescriptorTable table;

    SelectSockets(DescriptorTable table) {
        this.table = table;
    }

    @Override
    public Listener listen(SocketAddress address, int backlog) throws IOException {
        return listen(address, backlog, SocketOptions.DEFAULT);
    }

    @Override
    public Listener listen(SocketAddress address, int backlog, SocketOptions options) throws IOException {
        StandardProtocolFamily family = Addresses.family(address);
        try {
            return bind(ServerSocketChannel.open(family), address, Addresses.backlog(backlog), options);
        } catch (UnsupportedOperationException e) {
            throw Addresses.cannotBind(unsupported(e));
        } catch (IOException e) {
            throw Addresses.cannotBind(explained(e, address));
        }
    }

    @Override
    public Stream connect(SocketAddress address) throws IOException {
        return connect(address, SocketOptions.DEFAULT);
    }

    @Override
    public Stream connect(SocketAddress address, SocketOptions options) throws IOException {
        InetSocketAddress source = Addresses.source(options, address);
        SocketChannel channel;
        try {
            channel = SocketChannel.open(Addresses.family(address));
        } catch (UnsupportedOperationException e) {
            throw unsupported(e);
        }
        NumberedChannel numbered = table.add(channel);
        try {
            setBufferSizes(channel, options);
            if (source != null) {
                channel.setOption(StandardSocketOptions.SO_REUSEADDR, true);
                setReusePort(channel, options);
                channel.bind(source);
            }
            channel.connect(address);
            return new SelectSocket(numbered, channel, Origin.DIALLED, address);
        } catch (IOException | RuntimeException e) {
            Addresses.abandon(numbered, e);
            throw e;
        }
    }

    /** Windows cannot select on its own pipes, so there the JDK makes one of two sockets. */
    @Override
    public Pipe pipe() throws IOException {
        java.nio.channels.Pipe pipe = java.nio.channels.Pipe.open();
        Closeable source = pipe.source();
        try {
            SelectStream numberedSource = new SelectStream(table.add(pipe.source()), Origin.PIPE_SOURCE);
            source = numberedSource;
            return new Pipe(numberedSource, new SelectStream(table.add(pipe.sink()), Origin.PIPE_SINK));
        } catch (IOException e) {
            Addresses.abandon(source, e);
            Addresses.abandon(pipe.sink(), e);
            throw e;
        }
    }

    /** The JDK sets SO_REUSEADDR itself, except on Windows, where it would let others take the port. */
    private Listener bind(ServerSocketChannel channel, SocketAddress address, int backlog, SocketOptions options)
            throws IOException {
        NumberedChannel numbered = table.add(channel);
        try {
            setBufferSizes(channel, options);
            if (address instanceof UnixDomainSocketAddress path) {
                SocketFile.removeIfStale(path);
                channel.bind(path, backlog);
                return new SelectListener(table, numbered, channel, path, new SocketFile(path), options);
            }
            setReusePort(channel, options);
            channel.bind(address, backlog);
            return new SelectListener(table, numbered, channel, channel.getLocalAddress(), null, options);
        } catch (IOException | RuntimeException e) {
            Addresses.abandon(numbered, e);
            throw e;
        }
    }

    /** The JDK lets no one set a listener's send buffer, so each socket that it accepts comes here too. */
    static void setBufferSizes(NetworkChannel channel, SocketOptions options) throws IOException {
        if (options.receiveBuffer() > 0) {
            channel.setOption(StandardSocketOptions.SO_RCVBUF, options.receiveBuffer());
        }
        if (options.sendBuffer() > 0 && channel instanceof SocketChannel) {
            channel.setOption(StandardSocketOptions.SO_SNDBUF, options.sendBuffer());
        }
    }

    private static void setReusePort(NetworkChannel channel, SocketOptions options) throws IOException {
        if (options.reusePort()) {
            if (!channel.supportedOptions().contains(StandardSocketOptions.SO_REUSEPORT)) {
                throw new BindException("This system has no SO_REUSEPORT");
            }
            channel.setOption(StandardSocketOptions.SO_REUSEPORT, true);
        }
    }

    /** The JDK cannot set IPV6_V6ONLY, so the two wildcards of a port may be in each other's way. */
    private static IOException explained(IOException failure, SocketAddress address) {
        if (address instanceof InetSocketAddress inet
                && inet.getAddress().isAnyLocalAddress()
                && String.valueOf(failure.getMessage()).contains("in use")) {
            return new IOException(
                    failure.getMessage() + " (on the select back end :: covers IPv4 too: if you bind both"
                            + " 0.0.0.0 and ::, bind :: alone)",
                    failure);
        }
        return failure;
    }

    private static IOException unsupported(UnsupportedOperationException cause) {
        IOException failure = new SocketException("Address family not supported by protocol");
        failure.initCause(cause);
        return failure;
    }
}
