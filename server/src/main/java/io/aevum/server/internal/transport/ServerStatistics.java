package io.aevum.server.internal.transport;

import java.util.Arrays;
import java.util.Collections;
import java.util.SortedMap;
import java.util.TreeMap;

/** The server-wide counters of traffic, for INFO. */
public final class ServerStatistics {
    /** What is counted. */
    public enum Counter {
        CONNECTIONS_RECEIVED,
        CONNECTIONS_REJECTED,
        COMMANDS,
        ERROR_REPLIES,
        READS,
        WRITES,
        THREADED_READS,
        THREADED_WRITES,
        INPUT_BYTES,
        OUTPUT_BYTES,
        REPLICATION_INPUT_BYTES,
        REPLICATION_OUTPUT_BYTES,
        COMMAND_NANOS,
        TURNS,
        TURN_NANOS,
        INPUT_LIMIT_DISCONNECTIONS,
        OUTPUT_LIMIT_DISCONNECTIONS,
        EVICTED_CLIENTS,
        FULL_SYNCS,
        PARTIAL_SYNCS,
        REFUSED_PARTIAL_SYNCS,
        UNEXPECTED_ERRORS
    }

    private static final int COUNTERS = Counter.values().length;
    private static final int RATE_SAMPLES = 16;
    private static final int MAX_ERROR_CODES = 128;

    private final long[] counts = new long[COUNTERS];
    private final SortedMap<String, Long> errorsByCode = new TreeMap<>();
    private final long[][] sampledCounts = new long[RATE_SAMPLES][COUNTERS];
    private final long[] sampleNanos = new long[RATE_SAMPLES];
    private long samples;

    public long get(Counter counter) {
        return counts[index(counter)];
    }

    /** How fast a counter has grown over the last sixteen samples. */
    public double perSecond(Counter counter) {
        if (samples < 2) {
            return 0;
        }
        int newest = (int) ((samples - 1) % RATE_SAMPLES);
        int oldest = (int) (Math.max(samples - RATE_SAMPLES, 0) % RATE_SAMPLES);
        long growth = sampledCounts[newest][index(counter)] - sampledCounts[oldest][index(counter)];
        return growth * 1e9 / Math.max(sampleNanos[newest] - sampleNanos[oldest], 1);
    }

    public SortedMap<String, Long> errorsByCode() {
        return Collections.unmodifiableSortedMap(errorsByCode);
    }

    /** Notes where the counters stand, for {@link #perSecond}. */
    public void sample(long nanos) {
        int slot = (int) (samples++ % RATE_SAMPLES);
        System.arraycopy(counts, 0, sampledCounts[slot], 0, COUNTERS);
        sampleNanos[slot] = nanos;
    }

    public void reset() {
        Arrays.fill(counts, 0);
        errorsByCode.clear();
        samples = 0;
    }

    public void add(Counter counter, long amount) {
        counts[index(counter)] += amount;
    }

    public void countError(String message) {
        add(Counter.ERROR_REPLIES, 1);
        int space = message.indexOf(' ');
        String code = space < 0 ? "ERR" : message.substring(0, space);
        if (errorsByCode.size() < MAX_ERROR_CODES || errorsByCode.containsKey(code)) {
            errorsByCode.merge(code, 1L, Long::sum);
        }
    }

    @SuppressWarnings("EnumOrdinal") // The array is indexed by nothing else, and is never stored.
    private static int index(Counter counter) {
        return counter.ordinal();
    }
}
