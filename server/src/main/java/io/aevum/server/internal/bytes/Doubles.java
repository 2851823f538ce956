package io.aevum.server.internal.bytes;

import java.math.BigDecimal;
import java.math.MathContext;
import java.math.RoundingMode;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads and prints doubles as C does, which is not as Java does. */
public final class Doubles {
    private static final int ROUND_TRIP_DIGITS = 17;
    private static final int SMALLEST_PLAIN_EXPONENT = -4;
    /** Up to here every integer is a double. */
    private static final long EXACT_LIMIT = 1L << 53;

    private static final double LARGEST_WRITTEN_OUT = 0x1p62;

    private static final Pattern INFINITE = Pattern.compile("(?i)[+-]?inf(inity)?");
    private static final Pattern DECIMAL = Pattern.compile("(?i)[+-]?(?=\\.?\\d)(\\d*+\\.?\\d*+)(e[+-]?\\d++)?");
    private static final Pattern HEX =
            Pattern.compile("(?i)[+-]?0x(?=\\.?\\p{XDigit})(\\p{XDigit}*+\\.?\\p{XDigit}*+)(p[+-]?\\d++)?");

    private Doubles() {}

    /** Reads all of the text as {@code strtod} would. Returns NaN if it is no number, or is too large or too small. */
    public static double parse(Slice text) {
        return parse(text, true);
    }

    /** Like {@link #parse}, but a number out of range becomes infinite or zero. */
    public static double parseSaturating(Slice text) {
        return parse(text, false);
    }

    /** Reads only an integer or a short fraction, and allocates nothing. Returns NaN for any other text. */
    public static double parsePlain(Slice text) {
        long whole = Decimals.parse(text);
        return whole > -EXACT_LIMIT && whole < EXACT_LIMIT ? (double) whole : Fractions.parse(text);
    }

    /** As {@code %.17g}, which is how Redis 7.0 prints a score. */
    public static String format(double value) {
        return format(value, ROUND_TRIP_DIGITS);
    }

    /** As Redis 8 prints a score: with no more digits than it takes to read back as the same double. */
    public static String formatShortest(double value) {
        if (value == 0 || !Double.isFinite(value)) {
            return format(value);
        }
        if (Math.abs(value) <= LARGEST_WRITTEN_OUT && value == Math.rint(value)) {
            return Long.toString((long) value);
        }
        return (value < 0 ? "-" : "") + ShortDecimal.of(Math.abs(value));
    }

    /** Whether {@link #format(double)} gives just the digits of the value as a {@code long}. Negative zero does not. */
    public static boolean printsAsInteger(double value) {
        return Math.abs(value) < EXACT_LIMIT && Double.compare((double) (long) value, value) == 0;
    }

    /** As {@code %.Ng}. */
    public static String format(double value, int digits) {
        if (!Double.isFinite(value)) {
            return Double.isNaN(value) ? "nan" : value > 0 ? "inf" : "-inf";
        }
        long whole = (long) value;
        if (value == 0) {
            return 1 / value < 0 ? "-0" : "0";
        }
        if (whole == value && Decimals.length(whole) <= digits) {
            return Long.toString(whole);
        }
        String quick = digits == Fractions.DIGITS ? Fractions.format(value) : null;
        return quick != null ? quick : formatAnySize(value, digits);
    }

    private static String formatAnySize(double value, int digits) {
        BigDecimal rounded = new BigDecimal(value)
                .round(new MathContext(digits, RoundingMode.HALF_EVEN))
                .stripTrailingZeros();
        int exponent = rounded.precision() - rounded.scale() - 1;
        if (exponent >= SMALLEST_PLAIN_EXPONENT && exponent < digits) {
            return rounded.toPlainString();
        }
        return rounded.movePointLeft(exponent).stripTrailingZeros().toPlainString()
                + (exponent < 0 ? "e-" : "e+")
                + (Math.abs(exponent) < 10 ? "0" : "")
                + Math.abs(exponent);
    }

    private static double parse(Slice slice, boolean checkRange) {
        double plain = parsePlain(slice);
        return Double.isNaN(plain) ? parseAnyForm(slice.toString(), checkRange) : plain;
    }

    private static double parseAnyForm(String written, boolean checkRange) {
        String text = written;
        Matcher number = DECIMAL.matcher(text);
        if (!number.matches()) {
            if (INFINITE.matcher(text).matches()) {
                return text.startsWith("-") ? Double.NEGATIVE_INFINITY : Double.POSITIVE_INFINITY;
            }
            if (!number.usePattern(HEX).matches()) {
                return Double.NaN;
            }
            text += number.group(2) == null ? "p0" : "";
        }
        double value = Double.parseDouble(text);
        boolean outOfRange =
                Double.isInfinite(value) || (value == 0 && !number.group(1).matches("[0.]*"));
        return checkRange && outOfRange ? Double.NaN : value;
    }
}
