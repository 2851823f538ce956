package io.aevum.server.internal.structures;

import io.aevum.server.internal.bytes.Slice;

/** Lengths in as few bytes as they need: seven bits to a byte, lowest first, with the top bit set on all but the last. */
public final class Varints {
    private static final int BITS = 7;
    private static final int MORE = 0x80;

    private Varints() {}

    public static int length(int value) {
        return value < MORE ? 1 : (Integer.SIZE - Integer.numberOfLeadingZeros(value) + BITS - 1) / BITS;
    }

    public static int read(byte[] bytes, int offset) {
        byte first = bytes[offset];
        return first >= 0 ? first : (int) readLong(bytes, offset);
    }

    /** Returns the offset after it. */
    public static int write(byte[] bytes, int offset, int value) {
        return writeLong(bytes, offset, value);
    }

    /** The bytes that an unsigned 64-bit number takes. */
    public static int lengthOfLong(long value) {
        return (Long.SIZE - Long.numberOfLeadingZeros(value | 1) + BITS - 1) / BITS;
    }

    public static long readLong(byte[] bytes, int offset) {
        long value = 0;
        for (int i = 0; ; i++) {
            byte next = bytes[offset + i];
            value |= (long) (next & (MORE - 1)) << (BITS * i);
            if (next >= 0) {
                return value;
            }
        }
    }

    /** Returns the offset after it. */
    public static int writeLong(byte[] bytes, int offset, long value) {
        int position = offset;
        long rest = value;
        for (; rest >>> BITS != 0; rest >>>= BITS) {
            bytes[position++] = (byte) (rest | MORE);
        }
        bytes[position] = (byte) rest;
        return position + 1;
    }

    /** The bytes that a string takes with its length in front. */
    public static long sizeOf(Slice string) {
        return (long) length(string.length()) + string.length();
    }

    /** Writes a string with its length in front, and returns the offset after it. */
    public static int writeString(byte[] bytes, int offset, Slice string) {
        int start = write(bytes, offset, string.length());
        string.copyTo(bytes, start);
        return start + string.length();
    }

    /** Points a view at a string that has its length in front. */
    public static Slice readString(byte[] bytes, int offset, Slice view) {
        int length = read(bytes, offset);
        return view.point(bytes, offset + length(length), length);
    }

    /** The offset after a string that has its length in front. */
    public static int skipString(byte[] bytes, int offset) {
        int length = read(bytes, offset);
        return offset + length(length) + length;
    }
}
