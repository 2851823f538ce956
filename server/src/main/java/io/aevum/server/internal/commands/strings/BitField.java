package io.aevum.server.internal.commands.strings;

import io.aevum.server.internal.bytes.Bits;
import io.aevum.server.internal.bytes.Slice;

/**
 * An integer inside a string, and the arithmetic of its type.
 *
 * @param position its highest bit
 * @param width up to 64 bits if it is signed, and else up to 63, so that every value is a long
 */
record BitField(long position, int width, boolean signed) {
    long read(Slice string) {
        return wrap(Bits.read(string, position, width));
    }

    void write(Slice string, long value) {
        Bits.write(string, position, width, value);
    }

    /** The length of the shortest string that holds it. */
    long stringLength() {
        return Bits.bytesFor(position + width);
    }

    long min() {
        return signed ? ~max() : 0;
    }

    long max() {
        return ~(-1L << (signed ? width - 1 : width));
    }

    /** Whether it can hold a sum. */
    boolean holds(long value, long increment) {
        long sum = value + increment;
        boolean overflowedLong = increment < 0 ? sum > value : sum < value;
        return !overflowedLong && sum >= min() && sum <= max();
    }

    /** What the low bits of a value mean in this type. */
    long wrap(long value) {
        int unused = Long.SIZE - width;
        return signed ? (value << unused) >> unused : value & max();
    }

    /**
     * The limit that SET stores for a value out of range. Like Redis, it takes a negative value for a huge one if the
     * type is unsigned, or if its distance to the maximum overflows a long.
     */
    long saturate(long value) {
        return signed && value < 0 && max() - value > 0 ? min() : max();
    }
}
