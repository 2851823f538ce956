package io.aevum.server.internal.bytes;

import java.math.BigDecimal;
import java.math.BigInteger;
import java.math.RoundingMode;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * C's {@code long double} as on x86-64, with a 64-bit significand. Redis adds floats in it, and prints enough digits
 * for the difference from a {@code double} to show: 0.1 + 0.2 must give 0.3.
 *
 * @param significand signed; the value is {@code significand * 2^exponent}
 */
public record LongDouble(BigInteger significand, int exponent) {
    public static final LongDouble ZERO = new LongDouble(BigInteger.ZERO, 0);

    private static final int PRECISION = 64;
    private static final int OVERFLOW_EXPONENT = 16_384;
    private static final int SMALLEST_EXPONENT = -16_445;
    private static final int PRINTED_DECIMALS = 17;
    private static final int MAX_TEXT_LENGTH = 5 * 1024 - 1;
    /** A written exponent beyond this is out of range whatever the digits are. */
    private static final BigInteger MAX_WRITTEN_EXPONENT = BigInteger.valueOf(40_000);

    /** The largest finite value. */
    public static final LongDouble MAX =
            new LongDouble(BigInteger.ONE.shiftLeft(PRECISION).subtract(BigInteger.ONE), OVERFLOW_EXPONENT - PRECISION);

    private static final LongDouble INFINITY = new LongDouble(BigInteger.ONE, OVERFLOW_EXPONENT);
    private static final Pattern INFINITE = Pattern.compile("(?i)[+-]?inf(inity)?");
    private static final Pattern DECIMAL = Pattern.compile("(?i)([+-]?)(\\d*+)\\.?(\\d*+)(?:e([+-]?\\d+))?");
    private static final Pattern HEX =
            Pattern.compile("(?i)([+-]?)0x(\\p{XDigit}*+)\\.?(\\p{XDigit}*+)(?:p([+-]?\\d+))?");

    /** Reads all of the text as {@code strtold} would. Returns null if it is no number, or is out of range. */
    public static @Nullable LongDouble parse(Slice slice) {
        if (slice.length() > MAX_TEXT_LENGTH) {
            return null;
        }
        String text = slice.toString();
        Matcher decimal = DECIMAL.matcher(text);
        if (decimal.matches()) {
            return fromDigits(decimal, 10);
        }
        Matcher hex = HEX.matcher(text);
        if (hex.matches()) {
            return fromDigits(hex, 16);
        }
        if (!INFINITE.matcher(text).matches()) {
            return null;
        }
        return text.startsWith("-") ? INFINITY.negate() : INFINITY;
    }

    public boolean isFinite() {
        return significand.abs().bitLength() + exponent <= OVERFLOW_EXPONENT;
    }

    public LongDouble negate() {
        return new LongDouble(significand.negate(), exponent);
    }

    public boolean exceeds(LongDouble other) {
        int common = Math.min(exponent, other.exponent);
        return significand.shiftLeft(exponent - common).compareTo(other.significand.shiftLeft(other.exponent - common))
                > 0;
    }

    /** The rounded sum, which is not finite if either term is not. */
    public LongDouble plus(LongDouble other) {
        if (!isFinite() || !other.isFinite()) {
            return INFINITY;
        }
        int common = Math.min(exponent, other.exponent);
        BigInteger sum =
                significand.shiftLeft(exponent - common).add(other.significand.shiftLeft(other.exponent - common));
        return round(sum, common);
    }

    /** The rounded product. */
    public LongDouble times(long factor) {
        return round(significand.multiply(BigInteger.valueOf(factor)), exponent);
    }

    /** The least integer that is not below it. */
    public BigInteger ceiling() {
        return significand.negate().shiftLeft(exponent).negate();
    }

    /** A finite value to 17 decimals, less trailing zeros and never with an exponent. */
    @Override
    public String toString() {
        BigDecimal numerator = new BigDecimal(significand.shiftLeft(Math.max(exponent, 0)));
        BigDecimal denominator = new BigDecimal(BigInteger.ONE.shiftLeft(Math.max(-exponent, 0)));
        String text = numerator
                .divide(denominator, PRINTED_DECIMALS, RoundingMode.HALF_EVEN)
                .toPlainString();
        int end = text.length();
        while (text.charAt(end - 1) == '0') {
            end--;
        }
        return text.substring(0, text.charAt(end - 1) == '.' ? end - 1 : end);
    }

    private static @Nullable LongDouble fromDigits(Matcher parts, int radix) {
        String digits = parts.group(2) + parts.group(3);
        if (digits.isEmpty()) {
            return null;
        }
        BigInteger whole = new BigInteger(parts.group(1) + digits, radix);
        BigInteger written = parts.group(4) == null ? BigInteger.ZERO : new BigInteger(parts.group(4));
        if (whole.signum() == 0) {
            return ZERO;
        }
        if (written.abs().compareTo(MAX_WRITTEN_EXPONENT) > 0) {
            return null;
        }
        int fractionDigits = parts.group(3).length();
        LongDouble value = radix == 16
                ? round(whole, written.intValue() - 4 * fractionDigits)
                : timesPowerOfTen(whole, written.intValue() - fractionDigits);
        return value.isFinite() && value.significand.signum() != 0 ? value : null;
    }

    private static LongDouble timesPowerOfTen(BigInteger whole, int power) {
        BigInteger factor = BigInteger.TEN.pow(Math.abs(power));
        if (power >= 0) {
            return round(whole.multiply(factor), 0);
        }
        // Divide to more bits than are kept, and let the lowest stand for any remainder, so that ties round rightly.
        int extraBits = factor.bitLength() + PRECISION + 2;
        BigInteger[] division = whole.abs().shiftLeft(extraBits).divideAndRemainder(factor);
        BigInteger quotient = division[1].signum() == 0 ? division[0] : division[0].setBit(0);
        return round(whole.signum() < 0 ? quotient.negate() : quotient, -extraBits);
    }

    /** Rounds to the nearest representable value, and on a tie to the even one. */
    private static LongDouble round(BigInteger exact, int exponent) {
        BigInteger magnitude = exact.abs();
        int excess = Math.max(magnitude.bitLength() - PRECISION, SMALLEST_EXPONENT - exponent);
        if (excess <= 0) {
            return new LongDouble(exact, exponent);
        }
        BigInteger kept = magnitude.shiftRight(excess);
        if (magnitude.testBit(excess - 1) && (kept.testBit(0) || magnitude.getLowestSetBit() < excess - 1)) {
            kept = kept.add(BigInteger.ONE);
        }
        return new LongDouble(exact.signum() < 0 ? kept.negate() : kept, exponent + excess);
    }
}
