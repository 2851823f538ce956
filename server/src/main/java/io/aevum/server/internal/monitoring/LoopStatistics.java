package io.aevum.server.internal.monitoring;

import io.aevum.server.internal.transport.ServerStatistics;
import io.aevum.server.internal.transport.ServerStatistics.Counter;

/** Counts the event loop's turns, and the time from each waking to the next sleep. */
public final class LoopStatistics {
    private final ServerStatistics statistics;
    private boolean awake;
    private long wokeNanos;
    private long longestNanos;

    public LoopStatistics(ServerStatistics statistics) {
        this.statistics = statistics;
    }

    public void begin(long nanos) {
        awake = true;
        wokeNanos = nanos;
    }

    /** The loop's first sleep has no waking before it, and ends no turn. */
    public void end(long nanos) {
        if (awake) {
            awake = false;
            statistics.add(Counter.TURNS, 1);
            statistics.add(Counter.TURN_NANOS, nanos - wokeNanos);
            longestNanos = Math.max(longestNanos, nanos - wokeNanos);
        }
    }

    public long longestMicros() {
        return longestNanos / 1_000;
    }

    public void reset() {
        longestNanos = 0;
    }
}
