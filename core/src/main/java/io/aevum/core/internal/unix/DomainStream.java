package io.aevum.core.internal.unix;

import java.net.SocketAddress;
import java.net.UnixDomainSocketAddress;
import org.jspecify.annotations.Nullable;

/** A Unix-domain connection. The end that connected counts as unnamed. */
final class DomainStream extends SocketStream {
    static final UnixDomainSocketAddress UNNAMED = UnixDomainSocketAddress.of("");

    private final UnixDomainSocketAddress local;
    private final UnixDomainSocketAddress remote;

    DomainStream(RawSocket socket, Origin origin, UnixDomainSocketAddress local, UnixDomainSocketAddress remote) {
        super(socket, origin);
        this.local = local;
        this.remote = remote;
    }

    @Override
    protected @Nullable SocketAddress findLocalAddress() {
        return socket.isOpen() ? local : null;
    }

    @Override
    protected @Nullable SocketAddress findRemoteAddress() {
        return socket.isOpen() ? remote : null;
    }
}
