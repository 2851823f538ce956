package io.aevum.core.internal.select;

import io.aevum.core.Listener;
import io.aevum.core.Pipe;
import io.aevum.core.Sockets;
import io.aevum.core.Stream;
import io.aevum.core.internal.Addresses;
import io.aevum.core.internal.SocketFile;
import java.io.Closeable;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.SocketAddress;
import java.net.SocketException;
import java.net.StandardProtocolFamily;
import java.net.UnixDomainSocketAddress;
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
        StandardProtocolFamily family = Addresses.family(address);
        try {
            return bind(ServerSocketChannel.open(family), address, backlog);
        } catch (UnsupportedOperationException e) {
            throw Addresses.cannotBind(unsupported(e));
        } catch (IOException e) {
            throw Addresses.cannotBind(explained(e, address));
        }
    }

    @Override
    public Stream connect(SocketAddress address) throws IOException {
        SocketChannel channel;
        try {
            channel = SocketChannel.open(Addresses.family(address));
        } catch (UnsupportedOperationException e) {
            throw unsupported(e);
        }
        NumberedChannel numbered = table.add(channel);
        try {
            boolean connected = channel.connect(address);
            return new SelectSocket(numbered, channel, address instanceof InetSocketAddress, connected);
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
            SelectStream numberedSource = new SelectStream(table.add(pipe.source()), pipe.source(), null);
            source = numberedSource;
            return new Pipe(numberedSource, new SelectStream(table.add(pipe.sink()), null, pipe.sink()));
        } catch (IOException e) {
            Addresses.abandon(source, e);
            Addresses.abandon(pipe.sink(), e);
            throw e;
        }
    }

    /** The JDK sets SO_REUSEADDR itself, except on Windows, where it would let others take the port. */
    private Listener bind(ServerSocketChannel channel, SocketAddress address, int backlog) throws IOException {
        NumberedChannel numbered = table.add(channel);
        try {
            if (address instanceof UnixDomainSocketAddress path) {
                SocketFile.removeIfStale(path);
                channel.bind(path, backlog);
                return new SelectListener(table, numbered, channel, path, new SocketFile(path));
            }
            channel.bind(address, backlog);
            return new SelectListener(table, numbered, channel, channel.getLocalAddress(), null);
        } catch (IOException | RuntimeException e) {
            Addresses.abandon(numbered, e);
            throw e;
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
