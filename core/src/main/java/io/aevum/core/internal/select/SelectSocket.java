package io.aevum.core.internal.select;

import io.aevum.core.internal.KeepAlive;
import java.io.IOException;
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
    private final boolean tcp;
    private boolean connected;

    /** The JDK closes the channel when an attempt fails, and after that would only say that it is closed. */
    private @Nullable IOException connectFailure;

    SelectSocket(NumberedChannel numbered, SocketChannel channel, boolean tcp, boolean connected) {
        super(numbered, channel, channel);
        this.channel = channel;
        this.tcp = tcp;
        this.connected = connected;
    }

    @Override
    public boolean finishConnect() throws IOException {
        super.finishConnect();
        if (connectFailure != null) {
            throw connectFailure;
        }
        if (!connected) {
            try {
                connected = channel.finishConnect();
            } catch (IOException e) {
                connectFailure = e;
                throw e;
            }
        }
        return connected;
    }

    @Override
    public void shutdownOutput() throws IOException {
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
    public @Nullable SocketAddress localAddress() {
        try {
            return channel.getLocalAddress();
        } catch (IOException closed) {
            return null;
        }
    }

    @Override
    public @Nullable SocketAddress remoteAddress() {
        try {
            return channel.getRemoteAddress();
        } catch (IOException closed) {
            return null;
        }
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
