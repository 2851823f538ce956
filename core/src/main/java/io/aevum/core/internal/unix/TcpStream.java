package io.aevum.core.internal.unix;

import io.aevum.core.internal.KeepAlive;
import io.aevum.internal.io.netty.channel.ChannelException;
import java.io.IOException;
import java.net.SocketAddress;
import org.jspecify.annotations.Nullable;

/** A TCP connection, made or in the making. */
final class TcpStream extends SocketStream {
    /** Kept here, since the kernel forgets it when the connection is reset. */
    private final SocketAddress remote;

    private final KeepAliveTuning tuning;
    private boolean connected;

    /** The kernel reports a failed attempt once, to whichever call comes first. */
    private @Nullable IOException connectFailure;

    TcpStream(RawSocket socket, Origin origin, SocketAddress remote, KeepAliveTuning tuning) {
        super(socket, origin);
        this.remote = remote;
        this.tuning = tuning;
        this.connected = origin == Origin.ACCEPTED;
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
                connectFailure = SystemErrors.translate(e);
                throw connectFailure;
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
    protected @Nullable SocketAddress findLocalAddress() {
        return socket.isOpen() ? socket.localAddress() : null;
    }

    @Override
    protected @Nullable SocketAddress findRemoteAddress() {
        return socket.isOpen() ? remote : null;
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
}
