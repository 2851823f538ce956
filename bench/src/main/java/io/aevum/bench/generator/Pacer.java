package io.aevum.bench.generator;

import java.util.concurrent.locks.LockSupport;

/** Releases requests at a fixed rate for a fixed time. Those that a stall held back stay due, so the load catches up. */
public final class Pacer {
    private static final long TICK_NANOS = 500_000;

    private final long start = System.nanoTime();
    private final double perSecond;
    private final double seconds;
    private long released;

    public Pacer(double perSecond, double seconds) {
        this.perSecond = perSecond;
        this.seconds = seconds;
    }

    /** Waits until requests are due, and returns how many. Returns 0 once the time is up. */
    public long awaitDue() {
        while (true) {
            LockSupport.parkNanos(TICK_NANOS);
            double elapsed = (System.nanoTime() - start) / 1e9;
            if (elapsed >= seconds) {
                return 0;
            }
            long due = (long) (elapsed * perSecond) - released;
            if (due > 0) {
                released += due;
                return due;
            }
        }
    }

    /** The rate so far. It is below the one asked for if the server could not keep up. */
    public double achievedPerSecond() {
        return released * 1e9 / (System.nanoTime() - start);
    }
}
