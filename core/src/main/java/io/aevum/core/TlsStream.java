package io.aevum.core;

import javax.net.ssl.SSLSession;
import org.jspecify.annotations.Nullable;

/**
 * A stream that {@link Tls} has layered on a socket. What the handshake agreed is known once it is done, which on a
 * {@link Connection} is from {@link ConnectionHandler#onOpen} on.
 */
public interface TlsStream extends Stream {
    /** The session, with its version, cipher suite and certificates, or null until the handshake is done. */
    @Nullable
    SSLSession session();

    /** The protocol agreed through ALPN, or null if none was. */
    @Nullable
    String applicationProtocol();

    /** The host name that the client asked for through SNI, or null if it named none. */
    @Nullable
    String serverName();

    /**
     * Whether the peer ended its output with close_notify. Many peers just hang up, which also counts as the end of the
     * stream. A protocol whose last message runs until that end must ask this, since anyone on the path can hang up.
     */
    boolean receivedCloseNotify();
}
