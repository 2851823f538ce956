package io.aevum.core.internal;

import java.io.IOException;
import java.net.SocketAddress;
import java.net.SocketException;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/** Stands for the stream of a connection that has no socket yet, or never got one. It knows only where it was to go. */
public final class UnconnectedStream extends DirectStream {
    /** What it has for a descriptor. */
    public static final int NO_FD = -1;

    private final SocketAddress target;

    /** Makes one whose remote address is {@code target}. */
    public UnconnectedStream(SocketAddress target) {
        super(Origin.DIALLED);
        this.target = target;
    }

    @Override
    public int fd() {
        return NO_FD;
    }

    @Override
    public @Nullable String backendName() {
        return null;
    }

    @Override
    public boolean finishConnect() {
        return false;
    }

    @Override
    public void setTcpNoDelay(boolean noDelay) throws IOException {
        throw notConnected();
    }

    @Override
    public void setKeepAlive(int idleSeconds) throws IOException {
        throw notConnected();
    }

    @Override
    protected SocketAddress findRemoteAddress() {
        return target;
    }

    @Override
    protected int readDirect(ByteBuffer into) throws IOException {
        throw notConnected();
    }

    @Override
    protected int writeDirect(ByteBuffer source) throws IOException {
        throw notConnected();
    }

    @Override
    protected long writeDirect(ByteBuffer[] sources, int offset, int length) throws IOException {
        throw notConnected();
    }

    @Override
    protected void shutdownNow() throws IOException {
        throw notConnected();
    }

    @Override
    protected void closeNow() {}

    private static IOException notConnected() {
        return new SocketException("Socket is not connected; a connection has its stream from onOpen on");
    }
}
