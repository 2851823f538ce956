package io.aevum.core;

import java.io.IOException;
import java.net.SocketAddress;

/**
 * Opens the non-blocking descriptors of one back end. Any thread may call it, and what it opens may be registered with
 * any loop of the same back end. The caller closes what it opens.
 *
 * <p>An address is a resolved {@link java.net.InetSocketAddress} or a {@link java.net.UnixDomainSocketAddress}.
 */
public interface Sockets {
    /**
     * Listens on an address. A port can be bound again as soon as its listener has closed.
     *
     * <p>On epoll and kqueue an IPv6 listener takes IPv6 only, so {@code 0.0.0.0} and {@code ::} can be bound side by
     * side on one port. The JDK has no such option: on select, {@code ::} takes IPv4 connections too. Bind it alone
     * there, for Linux refuses the second wildcard, with a message that says this.
     *
     * <p>A Unix-domain socket file that nobody listens on is replaced. A live one, or a file of another kind, counts as
     * taken.
     *
     * @param backlog how many connections may wait to be accepted; less than 1 means 511
     * @throws java.net.BindException if the address is taken, forbidden or not this host's
     */
    Listener listen(SocketAddress address, int backlog) throws IOException;

    /** Like {@link #listen(SocketAddress, int)}, with options. */
    default Listener listen(SocketAddress address, int backlog, SocketOptions options) throws IOException {
        options.requireDefault();
        return listen(address, backlog);
    }

    /**
     * Starts to connect. When the stream turns writable, {@link Stream#finishConnect} gives the outcome.
     *
     * @throws IOException if the attempt fails on the spot, as a Unix-domain one does
     */
    Stream connect(SocketAddress address) throws IOException;

    /** Like {@link #connect(SocketAddress)}, with options. */
    default Stream connect(SocketAddress address, SocketOptions options) throws IOException {
        options.requireDefault();
        return connect(address);
    }

    /** Opens a pipe. */
    Pipe pipe() throws IOException;
}
