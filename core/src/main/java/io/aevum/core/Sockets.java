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
     * Listens on an address. The IPv4 and IPv6 wildcards can be bound side by side on one port; on the select back end
     * see {@code docs/reactor.md} for how.
     *
     * @throws java.net.BindException if the address is taken, forbidden or not this host's
     */
    Listener listen(SocketAddress address, int backlog) throws IOException;

    /** Starts to connect. When the stream turns writable, {@link Stream#finishConnect} gives the outcome. */
    Stream connect(SocketAddress address) throws IOException;

    /** Opens a pipe. */
    Pipe pipe() throws IOException;
}
