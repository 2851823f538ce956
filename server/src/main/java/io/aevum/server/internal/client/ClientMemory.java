package io.aevum.server.internal.client;

import io.aevum.server.internal.config.Config;
import io.aevum.server.internal.config.Settings;
import java.util.function.LongSupplier;

/**
 * The heap that all clients' buffers take together. When that passes a limit, the clients that hold most are closed.
 *
 * <p>Beside {@code maxmemory-clients} there is always a second limit, because a JVM's heap has an end where a C
 * process would go on growing: half of the heap, and less as the data leaves less.
 */
public final class ClientMemory {
    private static final long HEAP = Runtime.getRuntime().maxMemory();
    /** Redis raises a smaller {@code maxmemory-clients} to this, so that a client can still send CONFIG SET. */
    private static final long MIN_CONFIGURED_LIMIT = 128 * 1024;

    private final Config config;
    private final LongSupplier dataBytes;
    private long total;
    /** The part of the total that clients with NO-EVICT hold. */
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

    /** The most input that one client has held of late. */
    public long recentMaxInput() {
        return recentMaxInput;
    }

    /** The most output that one client has held of late. */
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
