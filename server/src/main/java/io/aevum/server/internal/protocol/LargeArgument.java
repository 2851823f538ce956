package io.aevum.server.internal.protocol;

import io.aevum.server.internal.bytes.Slice;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** An argument that arrives over many reads, into an array of its own that the keyspace can take without a copy. */
final class LargeArgument extends Slice {
    private static final int GROWTH_FACTOR = 4;

    private final int declaredLength;
    private boolean surrendered;
    private boolean frozen;

    /** What was given in exchange for its own array. */
    private byte @Nullable [] received;

    LargeArgument(int declaredLength, byte @Nullable [] spare) {
        this.declaredLength = declaredLength;
        if (spare != null) {
            point(spare, 0, 0);
        }
    }

    int missing() {
        return declaredLength - length();
    }

    /**
     * The array's size once {@code count} more bytes are in. Memory follows the bytes that have come, not the length
     * that was declared. Sizes are counted down from that length, so the last step copies a quarter of it and no more.
     */
    int capacityFor(int count) {
        int needed = length() + count;
        if (needed <= array().length) {
            return array().length;
        }
        int capacity = declaredLength;
        while (capacity / GROWTH_FACTOR >= needed) {
            capacity /= GROWTH_FACTOR;
        }
        return capacity;
    }

    void append(byte[] source, int offset, int count) {
        int capacity = capacityFor(count);
        byte[] target = capacity == array().length ? array() : Arrays.copyOf(array(), capacity);
        System.arraycopy(source, offset, target, length(), count);
        point(target, 0, length() + count);
    }

    @Override
    public byte[] surrender() {
        if (surrendered || frozen) {
            return toBytes();
        }
        surrendered = true;
        return array();
    }

    @Override
    public byte[] exchange(byte[] spare) {
        if (surrendered || frozen) {
            return super.exchange(spare);
        }
        received = spare;
        return surrender();
    }

    @Override
    public boolean freeze() {
        frozen = !surrendered;
        return frozen;
    }

    /** Ends its use, and passes on the array that it is left with, if any. */
    void recycle(SpareArrays spares) {
        byte[] left = surrendered || frozen ? received : array();
        if (left != null) {
            spares.give(left);
        }
        clear();
    }
}
