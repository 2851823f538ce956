package io.aevum.server.internal.protocol;

import io.aevum.server.internal.bytes.Lease;
import io.aevum.server.internal.bytes.Slice;
import io.aevum.server.internal.memory.SpareArrays;
import java.nio.ByteBuffer;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** An argument that arrives over many reads, into an array of its own that the keyspace can take without a copy. */
final class LargeArgument extends Slice {
    private static final int GROWTH_FACTOR = 4;

    private final int declaredLength;
    private boolean surrendered;
    private boolean leased;

    LargeArgument(int declaredLength, byte @Nullable [] spare) {
        this.declaredLength = declaredLength;
        if (spare != null) {
            point(spare, 0, 0);
        }
    }

    /** Whether its array is a spare one that is too long to be kept for it. */
    boolean isOversized() {
        return !SpareArrays.suits(array().length, declaredLength);
    }

    int missing() {
        return declaredLength - length();
    }

    /** How many of the missing bytes fit the array that it has now. */
    int room() {
        return Math.min(declaredLength, array().length) - length();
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
        int capacity = SpareArrays.roundUp(declaredLength);
        while (capacity / GROWTH_FACTOR >= needed) {
            capacity /= GROWTH_FACTOR;
        }
        return capacity;
    }

    void append(ByteBuffer source, int count) {
        int capacity = capacityFor(count);
        byte[] target = capacity == array().length ? array() : Arrays.copyOf(array(), capacity);
        source.get(target, length(), count);
        point(target, 0, length() + count);
    }

    @Override
    public byte @Nullable [] surrender() {
        if (surrendered || leased || isOversized()) {
            return null;
        }
        surrendered = true;
        return array();
    }

    @Override
    public @Nullable Lease lease() {
        leased = !surrendered && !isOversized();
        return leased ? Lease.PERMANENT : null;
    }

    /** Ends its use, and passes on its array unless someone else has that. */
    void recycle(SpareArrays spares) {
        if (!surrendered && !leased) {
            spares.give(array());
        }
        clear();
    }
}
