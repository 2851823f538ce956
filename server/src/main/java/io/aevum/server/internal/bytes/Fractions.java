package io.aevum.server.internal.bytes;

import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;

/** Exact shortcuts for the doubles that most scores are, such as {@code 12.5}. {@link Doubles} has the general way. */
final class Fractions {
    /** The number of significant digits that {@link #format} prints. */
    static final int DIGITS = 17;

    /** Any integer of this many digits is a double. */
    private static final int EXACT_DIGITS = 15;

    private static final int FRACTION_BITS = 52;
    private static final double SMALLEST_PLAIN = 1e-4;
    private static final double LARGEST = 1e14;
    private static final long[] POWERS_OF_FIVE =
            LongStream.iterate(1, power -> power * 5).limit(22).toArray();

    private Fractions() {}

    /** Reads a few digits, perhaps with a point among them, and returns NaN for anything else. */
    static double parse(Slice text) {
        int start = !text.isEmpty() && text.byteAt(0) == '-' ? 1 : 0;
        if (text.length() - start < 2 || text.length() - start > EXACT_DIGITS) {
            return Double.NaN;
        }
        long digits = 0;
        int point = text.length();
        for (int i = start; i < text.length(); i++) {
            int character = text.byteAt(i);
            if (character >= '0' && character <= '9') {
                digits = digits * 10 + character - '0';
            } else if (character == '.' && point == text.length()) {
                point = i;
            } else {
                return Double.NaN;
            }
        }
        // Both numbers are exact, so the one rounding of the division is the right one.
        double magnitude = (double) digits / (double) powerOfTen(Math.max(text.length() - 1 - point, 0));
        return start == 0 ? magnitude : -magnitude;
    }

    /** As {@code %.17g} for a value that is no integer. Returns null for one that is very large or very small. */
    static @Nullable String format(double value) {
        double magnitude = Math.abs(value);
        if (magnitude < SMALLEST_PLAIN || magnitude >= LARGEST) {
            return null;
        }
        // The digits are magnitude * 10^places, which is significand * 5^places / 2^shift.
        int places = DIGITS - 1 - (int) Math.floor(Math.log10(magnitude));
        int exponent = Math.getExponent(magnitude) - FRACTION_BITS;
        long significand = (long) Math.scalb(magnitude, -exponent);
        int shift = -exponent - places;
        long high = Math.multiplyHigh(significand, POWERS_OF_FIVE[places]);
        long low = significand * POWERS_OF_FIVE[places];
        long digits = (high << (Long.SIZE - shift)) | (low >>> shift);
        if (digits < powerOfTen(DIGITS - 1) || digits >= powerOfTen(DIGITS)) {
            return null; // Beside a power of ten, the logarithm can be off by one.
        }
        long pastHalf = (low & ((1L << shift) - 1)) - (1L << (shift - 1));
        if (pastHalf > 0 || (pastHalf == 0 && digits % 2 == 1)) {
            digits++;
        }
        return withPoint(value < 0, digits, places);
    }

    private static String withPoint(boolean negative, long digits, int places) {
        StringBuilder text = new StringBuilder(2 * DIGITS).append(digits);
        while (text.length() <= places) {
            text.insert(0, '0');
        }
        text.insert(text.length() - places, '.');
        while (text.charAt(text.length() - 1) == '0') {
            text.setLength(text.length() - 1);
        }
        return (negative ? text.insert(0, '-') : text).toString();
    }

    private static long powerOfTen(int exponent) {
        return POWERS_OF_FIVE[exponent] << exponent;
    }
}
