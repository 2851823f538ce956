package io.aevum.core.internal.select;

import io.aevum.core.internal.DirectStream;
import io.aevum.core.internal.KeepAlive;
import java.io.IOException;
import java.net.SocketAddress;
import java.nio.ByteBuffer;
import java.nio.channels.GatheringByteChannel;
import java.nio.channels.ReadableByteChannel;
import org.jspecify.annotations.Nullable;

/** Reads and writes on a channel. As it stands it is one end of a pipe; sockets add to it. */
class SelectStream extends DirectStream {
    private final NumberedChannel numbered;
    private final @Nullable ReadableByteChannel input;
    private final @Nullable GatheringByteChannel output;

    SelectStream(NumberedChannel numbered, @Nullable ReadableByteChannel input, @Nullable GatheringByteChannel output) {
        this.numbered = numbered;
        this.input = input;
        this.output = output;
    }

    @Override
    public final int fd() {
        return numbered.fd();
    }

    @Override
    protected final int readDirect(ByteBuffer target) throws IOException {
        if (input == null) {
            throw new IOException("The sink of a pipe cannot be read");
        }
        return finishConnect() ? input.read(target) : 0;
    }

    @Override
    protected final int writeDirect(ByteBuffer source) throws IOException {
        return finishConnect() ? output().write(source) : 0;
    }

    @Override
    protected final long writeDirect(ByteBuffer[] sources, int offset, int length) throws IOException {
        return finishConnect() ? output().write(sources, offset, length) : 0;
    }

    @Override
    public boolean finishConnect() throws IOException {
        numbered.checkOpen();
        return true;
    }

    @Override
    public void shutdownOutput() throws IOException {
        numbered.checkOpen();
    }

    @Override
    public void setTcpNoDelay(boolean noDelay) throws IOException {
        numbered.checkOpen();
    }

    @Override
    public final void setKeepAlive(int idleSeconds) throws IOException {
        numbered.checkOpen();
        keepAlive(KeepAlive.after(idleSeconds));
    }

    @Override
    public @Nullable SocketAddress localAddress() {
        return null;
    }

    @Override
    public @Nullable SocketAddress remoteAddress() {
        return null;
    }

    @Override
    public final void close() throws IOException {
        numbered.close();
    }

    /** Only TCP has probes to schedule. */
    void keepAlive(@Nullable KeepAlive schedule) throws IOException {}

    private GatheringByteChannel output() throws IOException {
        if (output == null) {
            throw new IOException("The source of a pipe cannot be written");
        }
        return output;
    }
}
