package io.aevum.server.internal.bytes;

/** C's casts from a double to an integer, as x86-64 does them. Unlike Java's, they do not stop at the nearest limit. */
public final class Casts {
    private Casts() {}

    /** NaN, and whatever else does not fit, becomes the most negative number. */
    public static long toLong(double value) {
        return Math.abs(value) < 0x1p63 ? (long) value : Long.MIN_VALUE;
    }

    /** The bits of an {@code unsigned long}. A negative number wraps around, and one too large becomes 0. */
    public static long toUnsignedLong(double value) {
        if (value >= 0x1p64) {
            return 0;
        }
        return toLong(value >= 0x1p63 ? value - 0x1p64 : value);
    }
}
