package io.aevum.server.internal.client;

import io.aevum.server.internal.config.Config;
import io.aevum.server.internal.config.Settings;
import io.aevum.server.internal.dispatch.Clients;
import io.aevum.server.internal.transport.ServerStatistics.Counter;
import java.util.function.LongSupplier;

/**
 * The heap that all clients' buffers take together. When it passes its limit, the clients that hold most are closed.
 *
 * <p>Beside {@code maxmemory-clients} there is always a second limit, because a JVM's heap has an end where a C
 * process would go on growing: half of the heap, and less as the data leaves less.
 */
public final class ClientMemory {
    private static final long HEAP = Runtime.getRuntime().maxMemory();
    /** Redis raises a smaller {@code maxmemory-clients} to this, so that a client can still send CONFIG SET. */
    private static final long MIN_CONFIGURED_LIMIT = 128 * 1024;

    private final Clients clients;
    private final Config config;
    private final LongSupplier dataBytes;
    private long total;
    /** The part of the total that clients with NO-EVICT hold. */
    private long exempt;

    private long configuredLimit;
    private long heapLimit;
    private long recentMaxInput;
    private long recentMaxOutput;

    public ClientMemory(Clients clients, Config config, LongSupplier dataBytes) {
        this.clients = clients;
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

    /** Starts over what counts as "of late". */
    public void forgetPeaks() {
        recentMaxInput = 0;
        recentMaxOutput = 0;
        clients.all().forEach(client -> notePeaks(client.connection()));
    }

    /** Follows the settings and the size of the data, and closes clients if they now hold too much. */
    public void enforce() {
        updateLimits();
        while (total > heapLimit && evictLargest(true)) {
            updateLimits();
        }
        while (total - exempt > configuredLimit && evictLargest(false)) {
            updateLimits();
        }
    }

    void add(ClientConnection traffic, long bytes, long exemptBytes) {
        total += bytes;
        exempt += exemptBytes;
        if (bytes > 0) {
            notePeaks(traffic);
            if (total > heapLimit || total - exempt > configuredLimit) {
                enforce();
            }
        }
    }

    private void notePeaks(ClientConnection traffic) {
        recentMaxInput = Math.max(recentMaxInput, traffic.inputBytes());
        recentMaxOutput = Math.max(recentMaxOutput, traffic.outputBytes());
    }

    private void updateLimits() {
        long maxmemory = config.get(Settings.MAXMEMORY);
        long configured = config.get(Settings.MAXMEMORY_CLIENTS).bytes(maxmemory > 0 ? maxmemory : HEAP);
        configuredLimit = configured == 0 ? Long.MAX_VALUE : Math.max(configured, MIN_CONFIGURED_LIMIT);
        heapLimit = Math.max(HEAP / 16, Math.min(HEAP / 2, HEAP / 8 * 7 - dataBytes.getAsLong()));
    }

    /** CLIENT NO-EVICT exempts a client from the setting, but cannot exempt it from the end of the heap. */
    private boolean evictLargest(boolean heapIsShort) {
        Client largest = null;
        long largestBytes = 0;
        for (Client client : clients.all()) {
            if ((heapIsShort || !(client.isNoEvict() || client.isReplicationPeer()))
                    && client.connection().footprint() > largestBytes) {
                largest = client;
                largestBytes = client.connection().footprint();
            }
        }
        if (largest == null) {
            return false;
        }
        String limit = heapIsShort ? "what the heap can spare" : "maxmemory-clients";
        clients.drop(largest, Counter.EVICTED_CLIENTS, "clients' buffers passed " + limit);
        return true;
    }
}
