package io.aevum.core.internal.unix;

import io.aevum.core.Listener;
import io.aevum.core.SocketOptions;
import io.aevum.core.Stream;
import io.aevum.core.internal.Addresses;
import io.aevum.core.internal.OwnedStream.Origin;
import io.aevum.core.internal.SocketFile;
import io.aevum.internal.io.netty.channel.unix.NativeInetAddress;
import java.io.IOException;
import java.net.SocketAddress;
import java.net.UnixDomainSocketAddress;
import java.nio.channels.ClosedChannelException;
import org.jspecify.annotations.Nullable;

/** A listening socket, TCP or Unix-domain. */
final class UnixListener implements Listener {
    /** A length byte, an IPv6 address, its scope and a port, with one byte to spare as Netty leaves. */
    private static final int PEER_ADDRESS_SIZE = 26;

    private final byte[] peerAddress = new byte[PEER_ADDRESS_SIZE];
    private final RawSocket socket;
    private final SocketAddress address;
    private final @Nullable SocketFile file;
    private final SocketOptions options;
    private final KeepAliveTuning tuning;

    UnixListener(
            RawSocket socket,
            SocketAddress address,
            @Nullable SocketFile file,
            SocketOptions options,
            KeepAliveTuning tuning) {
        this.socket = socket;
        this.address = address;
        this.file = file;
        this.options = options;
        this.tuning = tuning;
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
        if (accepted == null) {
            return null;
        }
        if (address instanceof UnixDomainSocketAddress path) {
            try {
                // Only TCP passes a listener's sizes on.
                accepted.setBufferSizes(options);
            } catch (IOException | RuntimeException e) {
                Addresses.abandon(accepted::close, e);
                throw SystemErrors.translate(e);
            }
            return new DomainStream(accepted, Origin.ACCEPTED, path, DomainStream.UNNAMED);
        }
        return new TcpStream(
                accepted, Origin.ACCEPTED, NativeInetAddress.address(peerAddress, 1, peerAddress[0]), tuning);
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
