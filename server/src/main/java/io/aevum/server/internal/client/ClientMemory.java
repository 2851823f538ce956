package io.aevum.server.internal.client;

import io.aevum.server.internal.config.Config;
import io.aevum.server.internal.config.Settings;
import java.util.function.LongSupplier;

/**
 * Counts the heap that all clients' buffers take together, and works out the two limits on that. {@link ClientLimits}
 * closes the largest clients when either is passed.
 *
 * <p>One limit is {@code maxmemory-clients}. The other always applies, because a JVM's heap has a fixed maximum: it is
 * half of the heap, and shrinks as the data grows.
 */
public final class ClientMemory {
    private static final long HEAP = Runtime.getRuntime().maxMemory();
    /** Redis raises a smaller {@code maxmemory-clients} to this, so that a client can still send CONFIG SET. */
    private static final long MIN_CONFIGURED_LIMIT = 128 * 1024;

    private final Config config;
    private final LongSupplier dataBytes;
    private long total;
    /**
     * The part of the total that {@code maxmemory-clients} does not apply to: replicas, the primary and NO-EVICT
     * clients.
     */
    private long exempt;

    private long configuredLimit;
    private long heapLimit;
    private long recentMaxInput;
    private long recentMaxOutput;

    public ClientMemory(Config config, LongSupplier dataBytes) {

        this.config = config;
        this.dataBytes = dataBytes;
        updateLimits();
    }

    public long total() {
        return total;
    }

    /** The most input that any one client has held since the peaks were last reset. */
    public long recentMaxInput() {
        return recentMaxInput;
    }

    /** The most output that any one client has held since the peaks were last reset. */
    public long recentMaxOutput() {
        return recentMaxOutput;
    }

    void resetPeaks() {
        recentMaxInput = 0;
        recentMaxOutput = 0;
    }

    void notePeaks(long inputBytes, long outputBytes) {
        recentMaxInput = Math.max(recentMaxInput, inputBytes);
        recentMaxOutput = Math.max(recentMaxOutput, outputBytes);
    }

    void add(long bytes, long exemptBytes) {
        total += bytes;
        exempt += exemptBytes;
    }

    boolean isOverHeapLimit() {
        return total > heapLimit;
    }

    boolean isOverConfiguredLimit() {
        return total - exempt > configuredLimit;
    }

    /** Works the limits out again, from the settings and the size of the data. */
    void updateLimits() {
        long maxmemory = config.get(Settings.MAXMEMORY);
        long configured = config.get(Settings.MAXMEMORY_CLIENTS).bytes(maxmemory > 0 ? maxmemory : HEAP);
        configuredLimit = configured == 0 ? Long.MAX_VALUE : Math.max(configured, MIN_CONFIGURED_LIMIT);
        heapLimit = Math.max(HEAP / 16, Math.min(HEAP / 2, HEAP / 8 * 7 - dataBytes.getAsLong()));
    }
}
