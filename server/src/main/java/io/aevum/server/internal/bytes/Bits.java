package io.aevum.server.internal.bytes;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import java.util.List;

/**
 * A string as an array of bits. Bit 0 is the highest bit of the first byte, and every bit past the end reads as 0.
 *
 * <p>Whatever covers a range goes through it eight bytes at a time.
 */
public final class Bits {
    public static final long NOT_FOUND = -1;

    /** Counting and combining do not care about the order of a word's bytes, so they take the cheapest. */
    private static final VarHandle WORDS = MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.nativeOrder());

    /** A way to combine strings. */
    public enum Operator {
        AND,
        OR,
        XOR,
        /** Takes one operand. */
        NOT,
        /** The bits of the first operand that no other has. */
        DIFF,
        /** The bits of the other operands that the first lacks. */
        DIFF1,
        /** The bits of the first operand that some other has too. */
        ANDOR,
        /** The bits that exactly one operand has. */
        ONE;

        /** Whether it sets the first operand against the union of the others. */
        public boolean singlesOutFirst() {
            return this == DIFF || this == DIFF1 || this == ANDOR;
        }

        private long apply(long soFar, long operand) {
            return switch (this) {
                case AND, ANDOR -> soFar & operand;
                case OR -> soFar | operand;
                case XOR, ONE -> soFar ^ operand;
                case NOT -> ~operand;
                case DIFF -> soFar & ~operand;
                case DIFF1 -> ~soFar & operand;
            };
        }
    }

    private Bits() {}

    /** The number of bytes that hold so many bits. */
    public static long bytesFor(long bits) {
        return (bits + 7) >>> 3;
    }

    public static boolean get(Slice string, long position) {
        return (byteOrZero(string, position >>> 3) & maskOf(position)) != 0;
    }

    /** The position must be inside the string. */
    public static void set(Slice string, long position, boolean bit) {
        int at = string.offset() + (int) (position >>> 3);
        byte[] bytes = string.array();
        bytes[at] = (byte) (bit ? bytes[at] | maskOf(position) : bytes[at] & ~maskOf(position));
    }

    /** Up to 64 bits from a position on, as the low bits of the result. */
    public static long read(Slice string, long position, int width) {
        long value = 0;
        long end = position + width;
        for (long next = position; next < end; ) {
            int before = (int) (next & 7);
            int taken = (int) Math.min(8 - before, end - next);
            value = (value << taken) | ((byteOrZero(string, next >>> 3) & (0xff >>> before)) >>> (8 - before - taken));
            next += taken;
        }
        return value;
    }

    /** Writes the low bits of a value from a position on. They must fit inside the string. */
    public static void write(Slice string, long position, int width, long value) {
        byte[] bytes = string.array();
        long end = position + width;
        for (long next = position; next < end; ) {
            int at = string.offset() + (int) (next >>> 3);
            int room = 8 - (int) (next & 7);
            int taken = (int) Math.min(room, end - next);
            next += taken;
            int mask = ((1 << taken) - 1) << (room - taken);
            int part = (int) (value >>> (end - next)) << (room - taken);
            bytes[at] = (byte) ((bytes[at] & ~mask) | (part & mask));
        }
    }

    /** The number of ones from {@code start} up to {@code end}, which are inside the string. */
    public static long count(Slice string, long start, long end) {
        long aligned = Math.min(bytesFor(start) * 8, end);
        long ones = Long.bitCount(read(string, start, (int) (aligned - start)));
        int words = (int) ((end - aligned) / Long.SIZE);
        byte[] bytes = string.array();
        int first = string.offset() + (int) (aligned >>> 3);
        for (int i = 0; i < words; i++) {
            ones += Long.bitCount(word(bytes, first + i * Long.BYTES));
        }
        long rest = aligned + (long) words * Long.SIZE;
        return ones + Long.bitCount(read(string, rest, (int) (end - rest)));
    }

    /** The position of the first such bit from {@code start} up to {@code end}, or {@link #NOT_FOUND}. */
    public static long find(Slice string, boolean bit, long start, long end) {
        long aligned = Math.min(bytesFor(start) * 8, end);
        long found = findInWord(string, bit, start, aligned);
        if (found != NOT_FOUND) {
            return found;
        }
        long without = bit ? 0 : ~0L;
        int words = (int) ((end - aligned) / Long.SIZE);
        byte[] bytes = string.array();
        int first = string.offset() + (int) (aligned >>> 3);
        int skipped = 0;
        while (skipped < words && word(bytes, first + skipped * Long.BYTES) == without) {
            skipped++;
        }
        long rest = aligned + (long) skipped * Long.SIZE;
        return findInWord(string, bit, rest, Math.min(rest + Long.SIZE, end));
    }

    /** Combines one or more strings into one as long as the longest. */
    public static byte[] combine(Operator operator, List<Slice> operands) {
        int shortest = Integer.MAX_VALUE;
        int longest = 0;
        for (Slice operand : operands) {
            shortest = Math.min(shortest, operand.length());
            longest = Math.max(longest, operand.length());
        }
        byte[] result = new byte[longest];
        if (operator.singlesOutFirst()) {
            byte[] others = new byte[longest];
            operands.subList(1, operands.size()).forEach(other -> apply(Operator.OR, others, other, other.length()));
            operands.get(0).copyTo(result, 0);
            apply(operator, result, Slice.of(others), longest);
            return result;
        }
        if (operator == Operator.ONE) {
            keepUniqueBits(result, operands);
            return result;
        }
        for (int i = 0; i < operands.size(); i++) {
            Slice operand = operands.get(i);
            // The zeros past an operand's end clear the rest of an AND, and change nothing else.
            int length = operator == Operator.AND ? shortest : operand.length();
            if (i == 0 && operator != Operator.NOT) {
                System.arraycopy(operand.array(), operand.offset(), result, 0, length);
            } else {
                apply(operator, result, operand, length);
            }
        }
        return result;
    }

    /** Each operand sets the bits that it is the first to have, and clears those that an earlier one had. */
    private static void keepUniqueBits(byte[] result, List<Slice> operands) {
        byte[] seen = new byte[result.length];
        for (Slice operand : operands) {
            for (int i = 0; i < operand.length(); i++) {
                byte bits = operand.byteAt(i);
                result[i] = (byte) ((result[i] & ~bits) | (bits & ~seen[i]));
                seen[i] |= bits;
            }
        }
    }

    private static void apply(Operator operator, byte[] result, Slice operand, int length) {
        byte[] bytes = operand.array();
        int offset = operand.offset();
        int inWords = length - length % Long.BYTES;
        for (int i = 0; i < inWords; i += Long.BYTES) {
            WORDS.set(result, i, operator.apply(word(result, i), word(bytes, offset + i)));
        }
        for (int i = inWords; i < length; i++) {
            result[i] = (byte) operator.apply(result[i], bytes[offset + i]);
        }
    }

    private static long findInWord(Slice string, boolean bit, long start, long end) {
        int width = (int) (end - start);
        long bits = read(string, start, width) << (Long.SIZE - width);
        int before = Long.numberOfLeadingZeros(bit ? bits : ~bits);
        return before < width ? start + before : NOT_FOUND;
    }

    private static long word(byte[] bytes, int at) {
        return (long) WORDS.get(bytes, at);
    }

    private static int byteOrZero(Slice string, long index) {
        return index < string.length() ? string.byteAt((int) index) & 0xff : 0;
    }

    private static int maskOf(long position) {
        return 0x80 >>> (int) (position & 7);
    }
}
