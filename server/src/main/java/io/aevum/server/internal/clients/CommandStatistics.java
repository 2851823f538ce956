package io.aevum.server.internal.clients;

/** One command's counters for INFO. */
public final class CommandStatistics {
    long calls;
    long nanos;
    long rejectedCalls;
    long failedCalls;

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

    public void reset() {
        calls = 0;
        nanos = 0;
        rejectedCalls = 0;
        failedCalls = 0;
    }
}
