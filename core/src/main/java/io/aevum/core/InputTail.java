package io.aevum.core;

import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/**
 * The input that a connection's handler has not consumed yet; usually there is none, and no buffer for it.
 *
 * <p>A tail no longer than the next read is copied in front of it, in the loop's shared buffer. A longer one stays
 * where it is and has the read appended, so that copying is linear in the input however slowly a message arrives.
 */
final class InputTail {
    static final int MAX_SIZE = Integer.MAX_VALUE - 2 * Connections.READ_SIZE;

    private @Nullable ByteBuffer kept;

    int size() {
        return kept == null ? 0 : kept.remaining();
    }

    /** Returns the tail followed by {@code fresh}, ready to be read: in {@code shared} if the tail is short. */
    ByteBuffer join(ByteBuffer fresh, ByteBuffer shared) {
        ByteBuffer tail = kept;
        if (tail == null) {
            return shared.put(fresh).flip();
        }
        if (tail.remaining() <= fresh.remaining()) {
            kept = null;
            return shared.put(tail).put(fresh).flip();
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

    /** Keeps what is left of a buffer that {@link #join} returned. */
    @SuppressWarnings("ReferenceEquality") // It asks which buffer this is, not what is in it.
    void keep(ByteBuffer joined) {
        if (!joined.hasRemaining()) {
            kept = null;
        } else if (joined != kept || joined.remaining() < joined.capacity() / 4) {
            kept = ByteBuffer.allocate(joined.remaining()).put(joined).flip();
        }
    }

    void clear() {
        kept = null;
    }
}
