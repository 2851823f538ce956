package io.aevum.server.internal.keyspace;

import java.time.Clock;
import java.time.Instant;

/**
 * The time as commands see it. It moves only when told to, between commands, so no key expires in the middle of one.
 */
public final class ServerClock {
    private static final long WALL_CLOCK_REFRESH_NANOS = 100_000;

    private final Clock clock;
    private long millis;
    private long nanos;
    private long nanosAtRefresh;
    private boolean stopped;

    public ServerClock(Clock clock) {
        this.clock = clock;
        refresh();
    }

    /** Unix time in milliseconds. */
    public long millis() {
        return millis;
    }

    /** Monotonic time, for durations. */
    public long nanos() {
        return nanos;
    }

    /** Unix time in microseconds, read afresh. */
    public long readMicros() {
        Instant now = clock.instant();
        return now.getEpochSecond() * 1_000_000 + now.getNano() / 1_000;
    }

    /** Holds Unix time still, for a command that lets other clients be heard while it runs. */
    public void setStopped(boolean stopped) {
        this.stopped = stopped;
    }

    /** Reads both clocks. */
    public void refresh() {
        nanos = System.nanoTime();
        refreshWallClock();
    }

    /**
     * Reads the monotonic clock, and the wall clock only if a tenth of a millisecond has passed. That makes one read
     * for each command of a pipeline, where the end of one is the start of the next.
     *
     * @return the nanoseconds since the last reading
     */
    public long tick() {
        long previous = nanos;
        nanos = System.nanoTime();
        if (nanos - nanosAtRefresh > WALL_CLOCK_REFRESH_NANOS) {
            refreshWallClock();
        }
        return nanos - previous;
    }

    private void refreshWallClock() {
        millis = stopped ? millis : clock.millis();
        nanosAtRefresh = nanos;
    }
}
