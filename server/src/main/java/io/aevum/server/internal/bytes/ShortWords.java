package io.aevum.server.internal.bytes;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;

/** Reads up to eight bytes as one number, so that they can be hashed or compared without a loop. */
public final class ShortWords {
    /** The most bytes that {@link #areEqual} takes. */
    static final int LONGEST_COMPARED = 2 * Long.BYTES;

    private static final VarHandle LONGS = MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);

    private ShortWords() {}

    /** The first byte is the lowest, and the bytes past the length are zero. */
    public static long read(byte[] bytes, int offset, int length) {
        if (offset <= bytes.length - Long.BYTES) {
            long word = (long) LONGS.get(bytes, offset);
            return length == Long.BYTES ? word : word & ((1L << (Byte.SIZE * length)) - 1);
        }
        long word = 0;
        for (int i = 0; i < length; i++) {
            word |= Byte.toUnsignedLong(bytes[offset + i]) << (Byte.SIZE * i);
        }
        return word;
    }

    /** Compares two ranges as one word, or as two that may overlap. */
    static boolean areEqual(byte[] first, int firstOffset, byte[] second, int secondOffset, int length) {
        if (length < Long.BYTES) {
            return read(first, firstOffset, length) == read(second, secondOffset, length);
        }
        int last = length - Long.BYTES;
        return (long) LONGS.get(first, firstOffset) == (long) LONGS.get(second, secondOffset)
                && (long) LONGS.get(first, firstOffset + last) == (long) LONGS.get(second, secondOffset + last);
    }
}
