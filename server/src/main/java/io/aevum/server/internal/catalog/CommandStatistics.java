package io.aevum.server.internal.catalog;

/** One command's counters for INFO. */
public final class CommandStatistics {
    private final LatencyHistogram histogram = new LatencyHistogram();

    private long calls;
    private long nanos;
    private long rejectedCalls;
    private long failedCalls;

    public void countCall(long durationNanos) {
        calls++;
        nanos += durationNanos;
    }

    public void countRejection() {
        rejectedCalls++;
    }

    public void countFailure() {
        failedCalls++;
    }

    public long calls() {
        return calls;
    }

    public long micros() {
        return nanos / 1_000;
    }

    /** Calls refused before the handler ran. */
    public long rejectedCalls() {
        return rejectedCalls;
    }

    /** Calls whose handler gave an error. */
    public long failedCalls() {
        return failedCalls;
    }

    /** How long the calls took, while {@code latency-tracking} was on. */
    public LatencyHistogram histogram() {
        return histogram;
    }

    public void reset() {
        histogram.reset();
        calls = 0;
        nanos = 0;
        rejectedCalls = 0;
        failedCalls = 0;
    }
}
