package io.aevum.core.internal.buffer;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.InvalidMarkException;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Input in an array that no other connection ever uses. Whatever a handler does with its buffer, even on another thread
 * and long after the call, it can only see its own peer's bytes.
 *
 * <p>The array is as large as the reads need. It is kept for the next read while the loop's {@link Budget} allows, and
 * after that it is left to the collector.
 */
public final class PrivateInput implements Input {
    private static final int MIN_CAPACITY = 64;

    /** Room for a read behind a short tail. A larger array is kept only while it is needed. */
    private static final int MAX_SPARE_CAPACITY = 2 * READ_SIZE;

    private final Budget budget;

    /** Always longer than {@link #end}, so that a limit at the capacity shows that the handler has moved it. */
    private @Nullable ByteBuffer buffer;

    private int start;
    private int end;
    private boolean budgeted;
    private boolean withHandler;

    /** Makes an empty one. */
    public PrivateInput(Budget budget) {
        this.budget = budget;
    }

    @Override
    public int size() {
        return end - start;
    }

    @Override
    public ByteBuffer join(ByteBuffer fresh) {
        withHandler = true;
        int count = fresh.remaining();
        ByteBuffer joined = withRoomFor(count);
        joined.limit(end + count).position(end).put(fresh);
        end += count;
        return joined.order(ByteOrder.BIG_ENDIAN).position(start).mark();
    }

    /**
     * Only the position says what was consumed, wherever the limit is. But after {@code compact} or {@code clear}, which
     * both discard the mark, what is left lies in front of the position, as everywhere in NIO.
     */
    @Override
    public void keep(ByteBuffer joined) {
        withHandler = false;
        if (buffer == null) {
            return;
        }
        int position = joined.position();
        boolean readUnderLowerLimit = position > 0 && joined.limit() < end;
        if (position <= end && (joined.limit() == end || readUnderLowerLimit || hasMark(joined))) {
            start = Math.max(start, position);
        } else if (position <= size() && joined.limit() == joined.capacity()) {
            start = 0;
            end = position;
        } else {
            throw new IllegalStateException("onInput flipped its buffer or read past its end, so what it consumed is"
                    + " unknown; it gets the buffer ready to be read, and need only move the position");
        }
        if (!budgeted) {
            shrink();
        }
    }

    @Override
    @SuppressWarnings("ByteBufferBackingArray") // It asks which array this is, not what is in it.
    public boolean isStoredIn(byte[] array) {
        return buffer != null && buffer.array() == array;
    }

    @Override
    public void close() {
        budget.remove(this);
        buffer = null;
        start = 0;
        end = 0;
    }

    private ByteBuffer withRoomFor(int count) {
        ByteBuffer current = buffer;
        if (current != null && size() + count < current.capacity()) {
            boolean fitsBehind = count < current.capacity() - end;
            // Moving is paid for by the bytes that have just come, or by those that have been consumed.
            if (size() <= count || (!fitsBehind && size() <= start)) {
                return moveTo(current);
            }
            if (fitsBehind) {
                return current;
            }
        }
        long wanted = (long) size() + count + size() / 2;
        int capacity = wanted <= MAX_SPARE_CAPACITY
                ? Integer.highestOneBit(Math.max((int) wanted, MIN_CAPACITY) * 2 - 1)
                : (int) Math.max(size() + count, Math.min(wanted, MAX_SIZE));
        ByteBuffer larger = moveTo(ByteBuffer.allocate(capacity + 1));
        budget.remove(this);
        if (capacity <= MAX_SPARE_CAPACITY) {
            budget.add(this, capacity);
        }
        return larger;
    }

    private void shrink() {
        if (size() == 0) {
            close();
        } else if (buffer != null && size() < buffer.capacity() / 4) {
            moveTo(ByteBuffer.allocate(size() + 1));
        }
    }

    @SuppressWarnings({"ByteBufferBackingArray", "ReferenceEquality"}) // These buffers start where their arrays do.
    private ByteBuffer moveTo(ByteBuffer target) {
        if (buffer != null && size() > 0) {
            System.arraycopy(buffer.array(), start, target.array(), 0, size());
        }
        end = size();
        start = 0;
        if (buffer != target) {
            buffer = target;
        }
        return target;
    }

    private static boolean hasMark(ByteBuffer buffer) {
        try {
            buffer.reset();
            return true;
        } catch (InvalidMarkException discarded) {
            return false;
        }
    }

    /** Bounds the arrays that a loop's connections keep between reads. The oldest goes first. */
    public static final class Budget {
        private static final int MAX_BYTES = 4 * 1024 * 1024;

        private final Map<PrivateInput, Integer> capacities = new LinkedHashMap<>();
        private int bytes;

        /** Makes one of which nothing is spent. */
        public Budget() {}

        private void add(PrivateInput input, int capacity) {
            capacities.put(input, capacity);
            input.budgeted = true;
            bytes += capacity;
            while (bytes > MAX_BYTES) {
                PrivateInput oldest = capacities.keySet().iterator().next();
                remove(oldest);
                if (!oldest.withHandler) {
                    oldest.shrink();
                }
            }
        }

        private void remove(PrivateInput input) {
            Integer capacity = input.budgeted ? capacities.remove(input) : null;
            if (capacity != null) {
                input.budgeted = false;
                bytes -= capacity;
            }
        }
    }
}
