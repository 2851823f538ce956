package io.aevum.server.internal.structures.stream;

import io.aevum.server.internal.bytes.Decimals;
import io.aevum.server.internal.bytes.Slice;
import io.aevum.server.internal.memory.Binary;
import org.jspecify.annotations.Nullable;

/** The id of a stream's entry: two unsigned 64-bit numbers. */
public record StreamId(long millis, long sequence) implements Comparable<StreamId> {
    /** The largest unsigned number. */
    public static final long LARGEST = -1;

    public static final StreamId MIN = new StreamId(0, 0);
    public static final StreamId MAX = new StreamId(LARGEST, LARGEST);

    /** What an id takes in a block. */
    static final int BYTES = 2 * Long.BYTES;

    static StreamId read(byte[] array, int offset) {
        return new StreamId(Binary.getLong(array, offset), Binary.getLong(array, offset + Long.BYTES));
    }

    void write(byte[] array, int offset) {
        Binary.setLong(array, offset, millis);
        Binary.setLong(array, offset + Long.BYTES, sequence);
    }

    public boolean isAfter(StreamId other) {
        return compareTo(other) > 0;
    }

    /** Null after the last. */
    public @Nullable StreamId next() {
        return equals(MAX) ? null : new StreamId(sequence == LARGEST ? millis + 1 : millis, sequence + 1);
    }

    /** Null before the first. */
    public @Nullable StreamId previous() {
        return equals(MIN) ? null : new StreamId(sequence == 0 ? millis - 1 : millis, sequence - 1);
    }

    @Override
    public int compareTo(StreamId other) {
        return millis != other.millis
                ? Long.compareUnsigned(millis, other.millis)
                : Long.compareUnsigned(sequence, other.sequence);
    }

    /** Its text, made without a string where neither number needs the 64th bit. */
    public Slice toSlice() {
        if (millis < 0 || sequence < 0) {
            return Slice.of(toString());
        }
        byte[] text = new byte[2 * Decimals.MAX_LENGTH];
        int dash = Decimals.write(millis, text, 0);
        text[dash] = '-';
        return Slice.of(text, 0, Decimals.write(sequence, text, dash + 1));
    }

    @Override
    public String toString() {
        return Long.toUnsignedString(millis) + "-" + Long.toUnsignedString(sequence);
    }
}
