package io.aevum.core;

import io.aevum.core.internal.OwnedStream;
import java.io.IOException;
import java.net.SocketAddress;
import java.nio.ByteBuffer;

/** A real stream that can be made to run out of memory where it would allocate, which is in finding its address. */
final class FullHeapStream extends OwnedStream {
    boolean heapIsFull;

    private final Stream real;

    FullHeapStream(Stream real) {
        super(Origin.ACCEPTED);
        this.real = real;
    }

    @Override
    protected SocketAddress findRemoteAddress() {
        if (heapIsFull) {
            throw new OutOfMemoryError("Java heap space");
        }
        return real.remoteAddress();
    }

    @Override
    public String backendName() {
        return null;
    }

    @Override
    public int fd() {
        return real.fd();
    }

    @Override
    public int read(ByteBuffer target) throws IOException {
        return real.read(target);
    }

    @Override
    public int write(ByteBuffer source) throws IOException {
        return real.write(source);
    }

    @Override
    public long write(ByteBuffer[] sources, int offset, int length) throws IOException {
        return real.write(sources, offset, length);
    }

    @Override
    public boolean finishConnect() throws IOException {
        return real.finishConnect();
    }

    @Override
    public void setTcpNoDelay(boolean noDelay) throws IOException {
        real.setTcpNoDelay(noDelay);
    }

    @Override
    public void setKeepAlive(int idleSeconds) throws IOException {
        real.setKeepAlive(idleSeconds);
    }

    @Override
    protected void shutdownNow() throws IOException {
        real.shutdownOutput();
    }

    @Override
    protected void closeNow() throws IOException {
        real.close();
    }
}
