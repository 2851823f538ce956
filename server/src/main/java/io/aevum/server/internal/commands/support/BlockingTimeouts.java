package io.aevum.server.internal.commands.support;

import io.aevum.server.internal.bytes.LongDouble;
import io.aevum.server.internal.bytes.Slice;
import io.aevum.server.internal.client.Client;
import io.aevum.server.internal.protocol.CommandException;
import io.aevum.server.internal.protocol.Numbers;
import java.math.BigInteger;

/** Reads how long a command may wait, in milliseconds. Zero is {@code Blocking.FOREVER}. */
public final class BlockingTimeouts {
    private BlockingTimeouts() {}

    /** Seconds with a fraction, rounded up, so that a wait is never cut short and a short one never becomes endless. */
    public static long ofSeconds(Client client, Slice text) {
        LongDouble seconds = LongDouble.parse(text);
        if (seconds == null) {
            throw new CommandException("ERR timeout is not a float or out of range");
        }
        BigInteger millis = seconds.times(1000).ceiling();
        if (millis.signum() > 0 && millis.bitLength() >= Long.SIZE) {
            throw outOfRange();
        }
        return reachable(client, notNegative(millis.signum() < 0 ? -1 : millis.longValue()));
    }

    /** Redis 8 refuses a timeout whose end is past the largest time. In the older style that is a wait for ever. */
    public static long reachable(Client client, long millis) {
        if (client.reply().isStyle8() && millis > Long.MAX_VALUE - client.db().now()) {
            throw outOfRange();
        }
        return millis;
    }

    public static long ofMillis(Slice text) {
        return notNegative(Numbers.toLong(text, "ERR timeout is not an integer or out of range"));
    }

    private static CommandException outOfRange() {
        return new CommandException("ERR timeout is out of range");
    }

    private static long notNegative(long millis) {
        if (millis < 0) {
            throw new CommandException("ERR timeout is negative");
        }
        return millis;
    }
}
