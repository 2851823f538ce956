package io.aevum.server.internal.persistence;

import io.aevum.server.internal.keyspace.ServerClock;
import java.io.IOException;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** The record of one kind of snapshot, saves or rewrites: what INFO shows, and when to try again. */
public final class SnapshotAttempts {
    /** What INFO shows for a duration that there is none of. */
    private static final long NO_DURATION = -1;

    private final ServerClock clock;
    private boolean running;
    private long started;
    private long startNanos;
    private long lastSeconds = NO_DURATION;
    private long failuresInARow;

    SnapshotAttempts(ServerClock clock) {
        this.clock = clock;
    }

    public boolean isRunning() {
        return running;
    }

    public long started() {
        return started;
    }

    public long failuresInARow() {
        return failuresInARow;
    }

    public long currentSeconds() {
        return running ? secondsSinceStart() : NO_DURATION;
    }

    public long lastSeconds() {
        return lastSeconds;
    }

    /** Whether the last attempt went well, or else was long enough ago. */
    boolean mayRetryAfter(long seconds) {
        return failuresInARow == 0 || secondsSinceStart() >= seconds;
    }

    void begin() {
        running = true;
        started++;
        startNanos = clock.nanos();
    }

    void end(@Nullable IOException failure) {
        running = false;
        if (!(failure instanceof Snapshotter.Cancelled)) {
            lastSeconds = secondsSinceStart();
            failuresInARow = failure == null ? 0 : failuresInARow + 1;
        }
    }

    private long secondsSinceStart() {
        return TimeUnit.NANOSECONDS.toSeconds(clock.nanos() - startNanos);
    }
}
