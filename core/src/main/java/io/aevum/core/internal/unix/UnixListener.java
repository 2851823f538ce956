package io.aevum.core.internal.unix;

import io.aevum.core.Listener;
import io.aevum.core.Stream;
import io.aevum.core.internal.SocketFile;
import java.io.IOException;
import java.net.SocketAddress;
import java.nio.channels.ClosedChannelException;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** A listening socket, TCP or Unix-domain. */
final class UnixListener implements Listener {
    /** A length byte, an IPv6 address, its scope and a port, with one byte to spare as Netty leaves. */
    private static final int PEER_ADDRESS_SIZE = 26;

    private final byte[] peerAddress = new byte[PEER_ADDRESS_SIZE];
    private final RawSocket socket;
    private final SocketAddress address;
    private final @Nullable SocketFile file;
    private final Function<RawSocket, Stream> toStream;

    UnixListener(
            RawSocket socket, SocketAddress address, @Nullable SocketFile file, Function<RawSocket, Stream> toStream) {
        this.socket = socket;
        this.address = address;
        this.file = file;
        this.toStream = toStream;
    }

    @Override
    public int fd() {
        return socket.intValue();
    }

    @Override
    public @Nullable Stream accept() throws IOException {
        if (!socket.isOpen()) {
            throw new ClosedChannelException();
        }
        RawSocket accepted = socket.acceptNext(peerAddress);
        return accepted == null ? null : toStream.apply(accepted);
    }

    @Override
    public SocketAddress localAddress() {
        return address;
    }

    @Override
    public void close() throws IOException {
        try {
            if (file != null && socket.isOpen()) {
                file.remove();
            }
        } finally {
            socket.close();
        }
    }
}
