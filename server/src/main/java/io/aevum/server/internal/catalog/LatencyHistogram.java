package io.aevum.server.internal.catalog;

import java.util.Arrays;

/**
 * Counts durations in nanoseconds. Each power of two is cut into 32 buckets, so a percentile is at most 1/32 too high.
 * The 8 KB of buckets are made for the first duration; after that, recording is a few shifts and an increment.
 */
public final class LatencyHistogram {
    private static final int PRECISION_BITS = 5;
    /** About 69 seconds. A longer duration is recorded as this one. */
    private static final long LONGEST = (1L << 36) - 1;

    private static final long[] NO_BUCKETS = {};

    private long[] counts = NO_BUCKETS;

    public void record(long nanos) {
        if (counts.length == 0) {
            counts = new long[bucketOf(LONGEST) + 1];
        }
        counts[bucketOf(Math.max(Math.min(nanos, LONGEST), 0))]++;
    }

    public boolean isEmpty() {
        return counts.length == 0;
    }

    public long count() {
        return Arrays.stream(counts).sum();
    }

    /** How many durations were shorter than a power of two. */
    public long countBelow(long nanos) {
        return Arrays.stream(counts, 0, Math.min(bucketOf(nanos), counts.length))
                .sum();
    }

    /** A duration that this percentage of those recorded did not exceed. */
    public long percentile(double percent) {
        long wanted = Math.max(Math.round(count() * percent / 100), 1);
        long seen = 0;
        for (int bucket = 0; bucket < counts.length; bucket++) {
            seen += counts[bucket];
            if (seen >= wanted) {
                return highestIn(bucket);
            }
        }
        return 0;
    }

    void reset() {
        counts = NO_BUCKETS;
    }

    private static int bucketOf(long nanos) {
        int droppedBits = Math.max(Long.SIZE - 1 - PRECISION_BITS - Long.numberOfLeadingZeros(nanos), 0);
        return (droppedBits << PRECISION_BITS) + (int) (nanos >>> droppedBits);
    }

    private static long highestIn(int bucket) {
        int droppedBits = Math.max((bucket >> PRECISION_BITS) - 1, 0);
        long leadingBits = bucket - ((long) droppedBits << PRECISION_BITS);
        return ((leadingBits + 1) << droppedBits) - 1;
    }
}
