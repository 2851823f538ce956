package io.aevum.server.internal.commands.support;

import io.aevum.server.internal.protocol.CommandException;

/** The four ways to state an expiry time, named after SET's options. */
public enum ExpiryForm {
    EX(1000, true),
    PX(1, true),
    EXAT(1000, false),
    PXAT(1, false);

    private final long unitMillis;
    private final boolean relative;

    ExpiryForm(long unitMillis, boolean relative) {
        this.unitMillis = unitMillis;
        this.relative = relative;
    }

    /** Converts to Unix milliseconds. */
    public long toTime(long amount, long now, String commandName) {
        try {
            return Math.addExact(Math.multiplyExact(amount, unitMillis), relative ? now : 0);
        } catch (ArithmeticException overflow) {
            throw invalid(commandName);
        }
    }

    /** Like {@link #toTime}, for the commands that take only a positive amount. */
    public long toPositiveTime(long amount, long now, String commandName) {
        if (amount <= 0) {
            throw invalid(commandName);
        }
        return toTime(amount, now, commandName);
    }

    /** Converts from Unix milliseconds, to the nearest unit. */
    public long fromTime(long time, long now) {
        long millis = Math.max(relative ? time - now : time, 0);
        return Long.divideUnsigned(millis + unitMillis / 2, unitMillis);
    }

    private static CommandException invalid(String commandName) {
        return new CommandException("ERR invalid expire time in '" + commandName + "' command");
    }
}
