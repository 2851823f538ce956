package io.aevum.core.internal.unix;

import io.aevum.core.internal.DirectStream;
import io.aevum.core.internal.KeepAlive;
import io.aevum.internal.io.netty.channel.unix.FileDescriptor;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.ClosedChannelException;
import java.nio.channels.NotYetConnectedException;
import org.jspecify.annotations.Nullable;

/**
 * Reads and writes on a descriptor. As it stands it is one end of a pipe; sockets add to it.
 *
 * <p>Buffers go to the native side whole, which finds their memory through JNI. Asking Netty for an address would
 * allocate where it has no {@code Unsafe}.
 */
class UnixStream extends DirectStream {
    /** macOS refuses a gathering write of more. */
    private static final long MAX_GATHERED_BYTES = Integer.MAX_VALUE;

    private final FileDescriptor descriptor;

    UnixStream(FileDescriptor descriptor, Origin origin) {
        super(origin);
        this.descriptor = descriptor;
    }

    @Override
    public final int fd() {
        return descriptor.intValue();
    }

    @Override
    public final String backendName() {
        return RawSocket.LINUX ? "epoll" : "kqueue";
    }

    @Override
    protected final int readDirect(ByteBuffer target) throws IOException {
        if (!finishConnect()) {
            return 0;
        }
        int position = target.position();
        int count;
        try {
            count = receive(target, position, target.limit());
        } catch (IOException | NotYetConnectedException e) {
            throw SystemErrors.translate(e);
        }
        if (count > 0) {
            target.position(position + count);
        }
        return count;
    }

    @Override
    protected final int writeDirect(ByteBuffer source) throws IOException {
        if (!finishConnect()) {
            return 0;
        }
        int position = source.position();
        int count;
        try {
            count = send(source, position, source.limit());
        } catch (IOException | NotYetConnectedException e) {
            throw SystemErrors.translate(e);
        }
        source.position(position + count);
        return count;
    }

    @Override
    protected final long writeDirect(ByteBuffer[] sources, int offset, int length) throws IOException {
        if (!finishConnect()) {
            return 0;
        }
        long count;
        try {
            count = descriptor.writev(sources, offset, length, MAX_GATHERED_BYTES);
        } catch (IOException | NotYetConnectedException e) {
            throw SystemErrors.translate(e);
        }
        advance(sources, offset, count);
        return count;
    }

    @Override
    public boolean finishConnect() throws IOException {
        checkOpen();
        return true;
    }

    @Override
    protected void shutdownNow() throws IOException {
        checkOpen();
    }

    @Override
    public void setTcpNoDelay(boolean noDelay) throws IOException {
        checkOpen();
    }

    @Override
    public final void setKeepAlive(int idleSeconds) throws IOException {
        checkOpen();
        keepAlive(KeepAlive.after(idleSeconds));
    }

    @Override
    protected final void closeNow() throws IOException {
        descriptor.close();
    }

    int receive(ByteBuffer target, int position, int limit) throws IOException {
        return descriptor.read(target, position, limit);
    }

    int send(ByteBuffer source, int position, int limit) throws IOException {
        return descriptor.write(source, position, limit);
    }

    /** Only TCP has probes to schedule. */
    void keepAlive(@Nullable KeepAlive schedule) throws IOException {}

    /** Netty does not look, and after a close the number may be another connection's. */
    final void checkOpen() throws ClosedChannelException {
        if (!descriptor.isOpen()) {
            throw new ClosedChannelException();
        }
    }
}
