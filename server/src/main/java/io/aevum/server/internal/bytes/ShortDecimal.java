package io.aevum.server.internal.bytes;

import java.math.BigInteger;
import java.util.List;
import java.util.stream.IntStream;

/**
 * A decimal, {@code digits * 10^exponent}, with few digits that reads back as a given double.
 *
 * <p>The method is Grisu2, from Florian Loitsch's "Printing Floating-Point Numbers Quickly and Accurately with
 * Integers". For about one double in a thousand it gives a digit more than is needed. Redis 8 prints that digit too, so
 * an exact method would not give its replies.
 */
record ShortDecimal(long digits, int exponent) {
    private static final int FRACTION_BITS = 52;
    private static final long HIDDEN_BIT = 1L << FRACTION_BITS;

    /** Scaling must leave a binary point this far from the right at most, so that ten times the fraction fits. */
    private static final int MOST_FRACTION_BITS = 60;

    private static final int LEAST_POWER = -348;
    private static final int GREATEST_POWER = 340;
    private static final int POWER_STEP = 8;
    private static final double LOG10_OF_2 = Math.log10(2);
    private static final List<Power> POWERS = IntStream.iterate(
                    LEAST_POWER, power -> power <= GREATEST_POWER, power -> power + POWER_STEP)
            .mapToObj(Power::of)
            .toList();

    /** {@code 10^decimal}, rounded to {@code significand * 2^binary}. The significand is unsigned, with its top bit set. */
    private record Power(int decimal, long significand, int binary) {
        static Power of(int decimal) {
            BigInteger exact = BigInteger.TEN.pow(Math.abs(decimal));
            int binary = (decimal < 0 ? 1 - exact.bitLength() : exact.bitLength()) - Long.SIZE;
            BigInteger doubled =
                    decimal < 0 ? BigInteger.ONE.shiftLeft(1 - binary).divide(exact) : exact.shiftRight(binary - 1);
            return new Power(decimal, doubled.add(BigInteger.ONE).shiftRight(1).longValue(), binary);
        }

        /** The rounded upper half of the unsigned product. */
        long times(long factor) {
            long high = Math.multiplyHigh(significand, factor) + factor + (factor < 0 ? significand : 0);
            return high + ((significand * factor) >>> (Long.SIZE - 1));
        }
    }

    /** @param magnitude finite and above zero */
    static ShortDecimal of(double magnitude) {
        int binary = Math.max(Math.getExponent(magnitude), Double.MIN_EXPONENT) - FRACTION_BITS;
        long significand = (long) Math.scalb(magnitude, -binary);

        // All that lies between the midpoints to the two neighbours reads back as this double.
        int shift = Long.numberOfLeadingZeros(significand);
        long exact = significand << shift;
        long halfGap = 1L << (shift - 1);
        long upper = exact + halfGap;
        long lower = exact - (significand == HIDDEN_BIT ? halfGap / 2 : halfGap);

        Power scale = scaleFor(binary - shift);
        // The products are rounded, so the interval is narrowed by one unit at each end.
        long top = scale.times(upper) - 1;
        long width = top - (scale.times(lower) + 1);
        return cut(top, pointAfter(scale, binary - shift), width, top - scale.times(exact), -scale.decimal);
    }

    private static Power scaleFor(int binary) {
        int index = Math.max(0, ((int) (-(binary + 2 * Long.SIZE) * LOG10_OF_2) - LEAST_POWER) / POWER_STEP);
        while (pointAfter(POWERS.get(index), binary) > MOST_FRACTION_BITS) {
            index++;
        }
        return POWERS.get(index);
    }

    /** How many bits lie behind the binary point once a number with that exponent has been scaled. */
    private static int pointAfter(Power scale, int binary) {
        return -(binary + scale.binary + Long.SIZE);
    }

    /**
     * Takes digits of the interval's top until what is left of it is less than the interval's width.
     *
     * @param distance how far the double lies below the top
     */
    private static ShortDecimal cut(long top, int point, long width, long distance, int exponent) {
        long one = 1L << point;
        long whole = top >>> point;
        long fraction = top & (one - 1);
        long divisor = 1_000_000_000;
        for (int dropped = 9; dropped >= 0; dropped--, divisor /= 10) {
            long rest = ((whole % divisor) << point) + fraction;
            if (Long.compareUnsigned(rest, width) <= 0) {
                return nearest(whole / divisor, exponent + dropped, rest, divisor << point, width, distance);
            }
        }
        long digits = whole;
        long magnified = 1;
        for (int places = 1; ; places++) {
            magnified *= 10;
            fraction *= 10;
            digits = digits * 10 + (fraction >>> point);
            fraction &= one - 1;
            if (Long.compareUnsigned(fraction, width * magnified) < 0) {
                return nearest(digits, exponent - places, fraction, one, width * magnified, distance * magnified);
            }
        }
    }

    /** Lowers the last digit, each step of which is {@code unit}, while that stays inside and comes nearer. */
    private static ShortDecimal nearest(long highest, int exponent, long rest, long unit, long width, long distance) {
        long digits = highest;
        for (long below = rest;
                Long.compareUnsigned(below, distance) < 0
                        && Long.compareUnsigned(width - below, unit) >= 0
                        && Long.compareUnsigned(distance - below, unit / 2) > 0;
                below += unit) {
            digits--;
        }
        return new ShortDecimal(digits, exponent);
    }

    /** In Redis 8's layout, which is plain only while that takes few zeros or few places. */
    @Override
    public String toString() {
        String text = Long.toString(digits);
        int leading = exponent + text.length() - 1;
        if (exponent >= 0 && exponent <= 7) {
            return text + "0".repeat(exponent);
        }
        if (exponent < 0 && (exponent >= -6 || Math.abs(leading) <= 3)) {
            return leading < 0
                    ? "0." + "0".repeat(-leading - 1) + text
                    : text.substring(0, leading + 1) + '.' + text.substring(leading + 1);
        }
        String mantissa = text.length() == 1 ? text : text.charAt(0) + "." + text.substring(1);
        return mantissa + (leading < 0 ? "e" : "e+") + leading;
    }
}
