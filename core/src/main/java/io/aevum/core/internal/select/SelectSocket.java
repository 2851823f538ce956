package io.aevum.core.internal.select;

import io.aevum.core.internal.KeepAlive;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.SocketAddress;
import java.net.SocketException;
import java.net.SocketOption;
import java.net.StandardSocketOptions;
import java.nio.channels.SocketChannel;
import jdk.net.ExtendedSocketOptions;
import org.jspecify.annotations.Nullable;

/** A TCP or Unix-domain connection, made or in the making. */
final class SelectSocket extends SelectStream {
    private final SocketChannel channel;
    private final SocketAddress remote;
    private final boolean tcp;
    private boolean connected;

    SelectSocket(NumberedChannel numbered, SocketChannel channel, Origin origin, SocketAddress remote) {
        super(numbered, origin);
        this.channel = channel;
        this.remote = remote;
        this.tcp = remote instanceof InetSocketAddress;
        this.connected = channel.isConnected();
    }

    @Override
    public boolean finishConnect() throws IOException {
        super.finishConnect();
        if (!connected) {
            connected = numbered.finishConnect();
        }
        return connected;
    }

    @Override
    protected void shutdownNow() throws IOException {
        if (!finishConnect()) {
            throw new SocketException("Socket is not connected");
        }
        channel.shutdownOutput();
    }

    @Override
    public void setTcpNoDelay(boolean noDelay) throws IOException {
        super.setTcpNoDelay(noDelay);
        if (tcp) {
            channel.setOption(StandardSocketOptions.TCP_NODELAY, noDelay);
        }
    }

    @Override
    protected @Nullable SocketAddress findLocalAddress() {
        try {
            return channel.getLocalAddress();
        } catch (IOException closed) {
            return null;
        }
    }

    @Override
    protected @Nullable SocketAddress findRemoteAddress() {
        return numbered.isClosed() ? null : remote;
    }

    @Override
    void keepAlive(@Nullable KeepAlive schedule) throws IOException {
        if (!tcp) {
            return;
        }
        channel.setOption(StandardSocketOptions.SO_KEEPALIVE, schedule != null);
        if (schedule != null) {
            setIfSupported(ExtendedSocketOptions.TCP_KEEPIDLE, schedule.idleSeconds());
            setIfSupported(ExtendedSocketOptions.TCP_KEEPINTERVAL, schedule.intervalSeconds());
            setIfSupported(ExtendedSocketOptions.TCP_KEEPCOUNT, schedule.probes());
        }
    }

    private void setIfSupported(SocketOption<Integer> option, int value) throws IOException {
        if (channel.supportedOptions().contains(option)) {
            channel.setOption(option, value);
        }
    }
}
