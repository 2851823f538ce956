package io.aevum.core.internal.buffer;

import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import org.jspecify.annotations.Nullable;

/**
 * Input that is offered in a buffer which the whole loop shares, so only a trusted handler may see it. Usually the
 * handler leaves nothing, and the connection then has no buffer.
 *
 * <p>A tail no longer than the next read is copied in front of it, in the shared buffer. A longer one stays where it is
 * and has the read appended.
 */
public final class SharedInput implements Input {
    private final Pool pool;
    private @Nullable ByteBuffer kept;
    private boolean borrowed;
    private boolean closed;

    /** Makes an empty one. */
    public SharedInput(Pool pool) {
        this.pool = pool;
    }

    @Override
    public int size() {
        return kept == null ? 0 : kept.remaining();
    }

    @Override
    public ByteBuffer join(ByteBuffer fresh) {
        ByteBuffer tail = kept;
        borrowed = tail == null || tail.remaining() <= fresh.remaining();
        if (tail == null) {
            return pool.take().put(fresh).flip();
        }
        if (borrowed) {
            kept = null;
            return pool.take().put(tail).put(fresh).flip();
        }
        if (tail.capacity() - tail.limit() < fresh.remaining()) {
            long needed = (long) tail.remaining() + fresh.remaining();
            int capacity = (int) Math.max(needed, Math.min(needed + needed / 2, MAX_SIZE));
            tail = ByteBuffer.allocate(capacity).put(tail).flip();
            kept = tail;
        }
        int start = tail.position();
        int end = tail.limit();
        return tail.limit(end + fresh.remaining()).position(end).put(fresh).position(start);
    }

    @Override
    public void keep(ByteBuffer joined) {
        if (borrowed) {
            pool.buffers.push(joined);
        }
        if (closed || !joined.hasRemaining()) {
            kept = null;
        } else if (borrowed || joined.remaining() < joined.capacity() / 4) {
            kept = ByteBuffer.allocate(joined.remaining()).put(joined).flip();
        }
    }

    /** A trusted handler does not queue its input without copying it. */
    @Override
    public boolean isStoredIn(byte[] array) {
        return false;
    }

    @Override
    public void close() {
        closed = true;
        kept = null;
    }

    /** A loop's buffers, each with room for a read after a short tail. There is one, unless a handler re-enters the loop. */
    public static final class Pool {
        private final ArrayDeque<ByteBuffer> buffers = new ArrayDeque<>();

        /** Makes one that has no buffer yet. */
        public Pool() {}

        private ByteBuffer take() {
            ByteBuffer buffer = buffers.poll();
            return buffer == null ? ByteBuffer.allocate(2 * READ_SIZE) : buffer.clear();
        }
    }
}
