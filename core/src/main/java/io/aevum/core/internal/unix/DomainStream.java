package io.aevum.core.internal.unix;

import java.net.SocketAddress;
import java.net.UnixDomainSocketAddress;
import org.jspecify.annotations.Nullable;

/** A Unix-domain connection. The end that connected counts as unnamed. */
final class DomainStream extends SocketStream {
    static final UnixDomainSocketAddress UNNAMED = UnixDomainSocketAddress.of("");

    private final UnixDomainSocketAddress local;
    private final UnixDomainSocketAddress remote;

    DomainStream(RawSocket socket, UnixDomainSocketAddress local, UnixDomainSocketAddress remote) {
        super(socket);
        this.local = local;
        this.remote = remote;
    }

    @Override
    public @Nullable SocketAddress localAddress() {
        return socket.isOpen() ? local : null;
    }

    @Override
    public @Nullable SocketAddress remoteAddress() {
        return socket.isOpen() ? remote : null;
    }
}
