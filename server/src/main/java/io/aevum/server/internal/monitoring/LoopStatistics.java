package io.aevum.server.internal.monitoring;

/** Counts the event loop's turns, and the time from each waking to the next sleep. */
public final class LoopStatistics {
    private boolean awake;
    private long wokeNanos;
    private long count;
    private long totalNanos;
    private long longestNanos;

    public void begin(long nanos) {
        awake = true;
        wokeNanos = nanos;
    }

    /** The loop's first sleep has no waking before it, and ends no turn. */
    public void end(long nanos) {
        if (awake) {
            awake = false;
            count++;
            totalNanos += nanos - wokeNanos;
            longestNanos = Math.max(longestNanos, nanos - wokeNanos);
        }
    }

    public long count() {
        return count;
    }

    public long totalMicros() {
        return totalNanos / 1_000;
    }

    public long longestMicros() {
        return longestNanos / 1_000;
    }

    public void reset() {
        count = 0;
        totalNanos = 0;
        longestNanos = 0;
    }
}
