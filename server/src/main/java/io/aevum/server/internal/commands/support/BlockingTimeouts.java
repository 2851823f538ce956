package io.aevum.server.internal.commands.support;

import io.aevum.server.internal.bytes.LongDouble;
import io.aevum.server.internal.bytes.Slice;
import io.aevum.server.internal.protocol.CommandException;
import io.aevum.server.internal.protocol.Numbers;
import java.math.BigInteger;

/** Reads how long a command may wait, in milliseconds. Zero is {@code Blocking.FOREVER}. */
public final class BlockingTimeouts {
    private BlockingTimeouts() {}

    /** Seconds with a fraction, rounded up, so that a wait is never cut short and a short one never becomes endless. */
    public static long ofSeconds(Slice text) {
        LongDouble seconds = LongDouble.parse(text);
        if (seconds == null) {
            throw new CommandException("ERR timeout is not a float or out of range");
        }
        BigInteger millis = seconds.times(1000).ceiling();
        // In C, what does not fit turns into the most negative number.
        return notNegative(millis.bitLength() < Long.SIZE ? millis.longValue() : Long.MIN_VALUE);
    }

    public static long ofMillis(Slice text) {
        return notNegative(Numbers.toLong(text, "ERR timeout is not an integer or out of range"));
    }

    private static long notNegative(long millis) {
        if (millis < 0) {
            throw new CommandException("ERR timeout is negative");
        }
        return millis;
    }
}
