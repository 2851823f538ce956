package io.aevum.core.internal.unix;

import io.aevum.core.internal.KeepAlive;
import io.aevum.internal.io.netty.channel.ChannelException;
import java.io.IOException;
import java.net.SocketAddress;
import org.jspecify.annotations.Nullable;

/** A TCP connection, made or in the making. */
final class TcpStream extends SocketStream {
    private final KeepAliveTuning tuning;
    private boolean connected;

    /** The kernel reports a failed attempt once, to whichever call comes first. */
    private @Nullable IOException connectFailure;

    TcpStream(RawSocket socket, KeepAliveTuning tuning, boolean connected) {
        super(socket);
        this.tuning = tuning;
        this.connected = connected;
    }

    @Override
    public boolean finishConnect() throws IOException {
        checkOpen();
        if (connectFailure != null) {
            throw connectFailure;
        }
        if (!connected) {
            try {
                // Netty only asks for a pending error, and an attempt still under way has none.
                connected = socket.finishConnect() && socket.remoteAddress() != null;
            } catch (IOException e) {
                throw failed(e);
            }
        }
        return connected;
    }

    @Override
    public void setTcpNoDelay(boolean noDelay) throws IOException {
        checkOpen();
        try {
            socket.setTcpNoDelay(noDelay);
        } catch (ChannelException e) {
            throw SystemErrors.translate(e);
        }
    }

    @Override
    public @Nullable SocketAddress localAddress() {
        return socket.isOpen() ? socket.localAddress() : null;
    }

    @Override
    public @Nullable SocketAddress remoteAddress() {
        return socket.isOpen() ? socket.remoteAddress() : null;
    }

    @Override
    void keepAlive(@Nullable KeepAlive schedule) throws IOException {
        try {
            socket.setKeepAlive(schedule != null);
            if (schedule != null) {
                tuning.apply(fd(), schedule.idleSeconds(), schedule.intervalSeconds(), schedule.probes());
            }
        } catch (ChannelException e) {
            throw SystemErrors.translate(e);
        }
    }

    @Override
    IOException failed(Exception failure) {
        IOException readable = super.failed(failure);
        if (!connected && connectFailure == null) {
            connectFailure = readable;
        }
        return readable;
    }
}
