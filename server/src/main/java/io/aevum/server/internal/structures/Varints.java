package io.aevum.server.internal.structures;

/** Lengths in as few bytes as they need: seven bits to a byte, lowest first, with the top bit set on all but the last. */
public final class Varints {
    private static final int BITS = 7;
    private static final int MORE = 0x80;

    private Varints() {}

    public static int length(int value) {
        return value < MORE ? 1 : (Integer.SIZE - Integer.numberOfLeadingZeros(value) + BITS - 1) / BITS;
    }

    public static int read(byte[] bytes, int offset) {
        int value = 0;
        for (int i = 0; ; i++) {
            byte next = bytes[offset + i];
            value |= (next & (MORE - 1)) << (BITS * i);
            if (next >= 0) {
                return value;
            }
        }
    }

    /** Returns the offset after it. */
    public static int write(byte[] bytes, int offset, int value) {
        int position = offset;
        int rest = value;
        for (; rest >= MORE; rest >>>= BITS) {
            bytes[position++] = (byte) (rest | MORE);
        }
        bytes[position] = (byte) rest;
        return position + 1;
    }
}
