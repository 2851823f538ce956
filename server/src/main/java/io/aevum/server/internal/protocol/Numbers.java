package io.aevum.server.internal.protocol;

import io.aevum.server.internal.bytes.Decimals;
import io.aevum.server.internal.bytes.Doubles;
import io.aevum.server.internal.bytes.LongDouble;
import io.aevum.server.internal.bytes.Slice;

/** Reads numbers from arguments and stored values, and fails with the error that Redis gives. */
public final class Numbers {
    private static final String NOT_A_FLOAT = "ERR value is not a valid float";

    private Numbers() {}

    public static long toLong(Slice text) {
        long value = Decimals.parse(text);
        if (value == Decimals.INVALID && !Decimals.isInteger(text)) {
            throw CommandException.notAnInteger();
        }
        return value;
    }

    /** An integer within inclusive bounds. */
    public static long toLong(Slice text, long min, long max) {
        long value = toLong(text);
        if (value < min || value > max) {
            throw new CommandException("ERR value is out of range, value must between " + min + " and " + max);
        }
        return value;
    }

    /** An integer, for the commands that have an error of their own. */
    public static long toLong(Slice text, String error) {
        return toLong(text, Long.MIN_VALUE, Long.MAX_VALUE, error);
    }

    /** An integer within inclusive bounds, with one error for whatever is wrong. */
    public static long toLong(Slice text, long min, long max, String error) {
        long value = Decimals.parse(text);
        if (value < min || value > max || (value == Decimals.INVALID && !Decimals.isInteger(text))) {
            throw new CommandException(error);
        }
        return value;
    }

    public static int toInt(Slice text) {
        return (int) toLong(text, Integer.MIN_VALUE, Integer.MAX_VALUE);
    }

    /** A count that may be zero. */
    public static long toCount(Slice text) {
        return toLong(text, 0, Long.MAX_VALUE, "ERR value is out of range, must be positive");
    }

    public static double toDouble(Slice text) {
        return toDouble(text, NOT_A_FLOAT);
    }

    public static double toDouble(Slice text, String error) {
        double value = Doubles.parse(text);
        if (Double.isNaN(value)) {
            throw new CommandException(error);
        }
        return value;
    }

    public static LongDouble toLongDouble(Slice text) {
        LongDouble value = LongDouble.parse(text);
        if (value == null) {
            throw new CommandException(NOT_A_FLOAT);
        }
        return value;
    }
}
