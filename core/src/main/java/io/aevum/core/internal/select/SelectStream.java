package io.aevum.core.internal.select;

import io.aevum.core.internal.DirectStream;
import io.aevum.core.internal.KeepAlive;
import java.io.IOException;
import java.net.SocketException;
import java.nio.ByteBuffer;
import java.nio.channels.ClosedChannelException;
import java.nio.channels.GatheringByteChannel;
import java.nio.channels.ReadableByteChannel;
import org.jspecify.annotations.Nullable;

/** Reads and writes on a channel. As it stands it is one end of a pipe; sockets add to it. */
class SelectStream extends DirectStream {
    final NumberedChannel numbered;

    SelectStream(NumberedChannel numbered, Origin origin) {
        super(origin);
        this.numbered = numbered;
    }

    @Override
    public final String backendName() {
        return SelectBackend.NAME;
    }

    @Override
    public final int fd() {
        return numbered.fd();
    }

    @Override
    protected final int readDirect(ByteBuffer target) throws IOException {
        try {
            return finishConnect() ? ((ReadableByteChannel) numbered.channel()).read(target) : 0;
        } catch (IOException e) {
            throw translate(e);
        }
    }

    @Override
    protected final int writeDirect(ByteBuffer source) throws IOException {
        try {
            return finishConnect() ? ((GatheringByteChannel) numbered.channel()).write(source) : 0;
        } catch (IOException e) {
            throw translate(e);
        }
    }

    @Override
    protected final long writeDirect(ByteBuffer[] sources, int offset, int length) throws IOException {
        try {
            return finishConnect() ? ((GatheringByteChannel) numbered.channel()).write(sources, offset, length) : 0;
        } catch (IOException e) {
            throw translate(e);
        }
    }

    @Override
    public boolean finishConnect() throws IOException {
        numbered.checkOpen();
        return true;
    }

    @Override
    protected void shutdownNow() throws IOException {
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
    protected final void closeNow() throws IOException {
        numbered.close();
    }

    /** Only TCP has probes to schedule. */
    void keepAlive(@Nullable KeepAlive schedule) throws IOException {}

    /** Gives a failed transfer the type that it has on the native back ends. */
    private IOException translate(IOException failure) {
        boolean outputWasShut =
                failure instanceof ClosedChannelException && numbered.channel().isOpen();
        if (!outputWasShut && (failure instanceof SocketException || failure instanceof ClosedChannelException)) {
            return failure;
        }
        IOException translated = new SocketException(outputWasShut ? "Broken pipe" : failure.getMessage());
        translated.initCause(failure);
        return translated;
    }
}
