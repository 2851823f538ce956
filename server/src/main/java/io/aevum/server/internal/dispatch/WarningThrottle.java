package io.aevum.server.internal.dispatch;

import io.aevum.server.internal.keyspace.ServerClock;
import java.util.concurrent.TimeUnit;

/** Lets a warning that clients can provoke through at most once a minute, so that they cannot flood the log. */
final class WarningThrottle {
    private static final long INTERVAL_NANOS = TimeUnit.MINUTES.toNanos(1);

    private final ServerClock clock;
    private long nextWarningNanos;

    WarningThrottle(ServerClock clock) {
        this.clock = clock;
        this.nextWarningNanos = clock.nanos();
    }

    /** Returns whether a warning may be logged now, and if so starts the next interval. */
    boolean mayWarn() {
        boolean due = clock.nanos() - nextWarningNanos >= 0;
        if (due) {
            nextWarningNanos = clock.nanos() + INTERVAL_NANOS;
        }
        return due;
    }
}
