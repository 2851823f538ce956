package io.aevum.server.internal.bytes;

import java.math.BigInteger;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Reads and writes 64-bit integers in Redis's one canonical form: no plus sign, leading zero, space or "-0". */
public final class Decimals {
    /** The most bytes that an integer takes. */
    public static final int MAX_LENGTH = 20;

    /** What {@link #parse} returns for a non-integer. It is an integer too: {@link #isInteger} tells the two apart. */
    public static final long INVALID = Long.MIN_VALUE;

    private static final String SMALLEST = Long.toString(Long.MIN_VALUE);

    private static final Pattern LENIENT_NUMBER = Pattern.compile("\\s*+([+-]?)(?=\\d)0*+(\\d{0,20})");

    private Decimals() {}

    /** An unsigned 64-bit number, or null. One that is not canonical gets a second chance with C's {@code strtoull}. */
    public static @Nullable Long parseUnsignedLeniently(String text) {
        Slice digits = Slice.of(text);
        if (isInteger(digits)) {
            return parse(digits) < 0 ? null : parse(digits);
        }
        Matcher number = LENIENT_NUMBER.matcher(text);
        BigInteger value = number.matches() ? new BigInteger(number.group(1) + "0" + number.group(2)) : null;
        return value == null || value.abs().bitLength() > Long.SIZE ? null : value.longValue();
    }

    public static boolean isInteger(Slice text) {
        return parse(text) != INVALID || text.is(SMALLEST);
    }

    /** The value, or {@link #INVALID}. */
    public static long parse(Slice text) {
        return parse(text.array(), text.offset(), text.offset() + text.length());
    }

    /** The value of the bytes from {@code start} up to {@code end}, or {@link #INVALID}. */
    public static long parse(byte[] bytes, int start, int end) {
        boolean negative = start < end && bytes[start] == '-';
        int first = negative ? start + 1 : start;
        if (first == end || end - first >= MAX_LENGTH || (bytes[first] == '0' && end - start > 1)) {
            return INVALID;
        }
        long value = 0;
        for (int i = first; i < end; i++) {
            int digit = bytes[i] - '0';
            if (digit < 0 || digit > 9) {
                return INVALID;
            }
            value = value * 10 + digit;
        }
        // Nineteen digits fit in 64 unsigned bits, so an overflow shows in the sign.
        return value < 0 ? INVALID : negative ? -value : value;
    }

    /** Writes a value at {@code start}, and returns the index after it. */
    public static int write(long value, byte[] target, int start) {
        int end = start + length(value);
        int position = end;
        // A negative number has the wider range, so Long.MIN_VALUE needs no case of its own.
        long rest = value < 0 ? value : -value;
        for (; rest <= -10; rest /= 10) {
            target[--position] = (byte) ('0' - rest % 10);
        }
        target[--position] = (byte) ('0' - rest);
        if (value < 0) {
            target[start] = '-';
        }
        return end;
    }

    /** The number of bytes that {@link #write} writes. */
    public static int length(long value) {
        long negated = value < 0 ? value : -value;
        int digits = 1;
        for (long limit = -10; negated <= limit && digits < MAX_LENGTH - 1; limit *= 10) {
            digits++;
        }
        return value < 0 ? digits + 1 : digits;
    }
}
