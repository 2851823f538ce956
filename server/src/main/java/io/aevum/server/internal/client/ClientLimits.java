package io.aevum.server.internal.client;

import io.aevum.server.internal.config.Config;
import io.aevum.server.internal.config.Settings;
import io.aevum.server.internal.keyspace.ServerClock;
import io.aevum.server.internal.transport.ServerStatistics;
import io.aevum.server.internal.transport.ServerStatistics.Counter;
import java.lang.System.Logger.Level;
import java.util.concurrent.TimeUnit;

/**
 * Closes the clients that hold too much input or output, alone or all together, or that have been idle for too long.
 */
public final class ClientLimits {
    /** Ten arguments of 16 KB, the most that a request may have before AUTH, and room to spare. */
    private static final int MAX_UNAUTHENTICATED_BYTES = 1024 * 1024;

    private final Config config;
    private final ServerClock clock;
    private final ClientRegistry clients;
    private final ClientMemory memory;
    private final ServerStatistics statistics;
    private final System.Logger log;

    public ClientLimits(
            Config config,
            ServerClock clock,
            ClientRegistry clients,
            ClientMemory memory,
            ServerStatistics statistics,
            System.Logger log) {
        this.config = config;
        this.clock = clock;
        this.clients = clients;
        this.memory = memory;
        this.statistics = statistics;
        this.log = log;
    }

    /**
     * Closes those that have been idle for longer than {@code timeout}, or over their soft output limit for too long.
     */
    public void closeOverdue() {
        long timeoutNanos = TimeUnit.SECONDS.toNanos(config.get(Settings.TIMEOUT));
        for (Client client : clients.all()) {
            boolean waitsForServer = client.isHeld() || client.isMonitor() || client.type() != ClientType.NORMAL;
            if (timeoutNanos > 0 && !waitsForServer && client.connection().idleNanos() > timeoutNanos) {
                log.log(
                        Level.DEBUG,
                        () -> "Closing idle client " + client.peer().address());
                client.connection().close();
            } else if (client.connection().outputBytes() > 0) {
                checkOutput(client);
            }
        }
    }

    /** Closes the clients that hold most, until all together are within the limits of {@link ClientMemory}. */
    public void enforceMemoryLimits() {
        memory.updateLimits();
        while (memory.isOverHeapLimit() && evictLargest(true)) {
            memory.updateLimits();
        }
        while (memory.isOverConfiguredLimit() && evictLargest(false)) {
            memory.updateLimits();
        }
    }

    /** Starts the recent peaks that INFO shows again, from what the clients hold now. */
    public void resetPeaks() {
        memory.resetPeaks();
        clients.all().forEach(client -> notePeaks(client.connection()));
    }

    long maxArgumentLength() {
        return config.maxStringLength();
    }

    /** Returns whether a client may hold this much input. If not, it has been closed. */
    boolean checkInput(Client client, long bytes) {
        long limit = client.needsAuthentication()
                ? MAX_UNAUTHENTICATED_BYTES
                : config.get(Settings.CLIENT_QUERY_BUFFER_LIMIT);
        if (bytes > limit) {
            drop(client, Counter.INPUT_LIMIT_DISCONNECTIONS, "its query buffer passed " + limit + " bytes");
        }
        return bytes <= limit;
    }

    /** Closes a client whose unsent output is past its limit. As in Redis, the first block is never held against it. */
    void checkOutput(Client client) {
        ClientConnection connection = client.connection();
        long owed = connection.owedBytes();
        if (owed > ClientConnection.OUTPUT_BLOCK
                && (connection.outputLimitCheck().isOverLimit(owed, client.type(), config, clock.nanos())
                        || (owed > MAX_UNAUTHENTICATED_BYTES && client.needsAuthentication()))) {
            drop(client, Counter.OUTPUT_LIMIT_DISCONNECTIONS, "its output buffer passed its limit");
        }
    }

    /** Counts a change in what one connection holds. Growth may close any client, including that one. */
    void onFootprintChanged(ClientConnection connection, long growth, long exemptGrowth) {
        memory.add(growth, exemptGrowth);
        if (growth > 0) {
            notePeaks(connection);
            if (memory.isOverHeapLimit() || memory.isOverConfiguredLimit()) {
                enforceMemoryLimits();
            }
        }
    }

    /** Closes a client that has passed a limit, and counts and logs that. */
    void drop(Client client, Counter counter, String reason) {
        String description = client.describe();
        client.connection().close();
        statistics.add(counter, 1);
        log.log(Level.WARNING, "Closed a client because " + reason + ": " + description);
    }

    private void notePeaks(ClientConnection connection) {
        memory.notePeaks(connection.inputBytes(), connection.outputBytes());
    }

    /** CLIENT NO-EVICT exempts a client from {@code maxmemory-clients}, but not from the limit that the heap sets. */
    private boolean evictLargest(boolean heapIsShort) {
        Client largest = null;
        long largestBytes = 0;
        for (Client client : clients.all()) {
            if ((heapIsShort || !client.isExemptFromEviction())
                    && client.connection().footprint() > largestBytes) {
                largest = client;
                largestBytes = client.connection().footprint();
            }
        }
        if (largest == null) {
            return false;
        }
        String limit = heapIsShort ? "what the heap can spare" : "maxmemory-clients";
        drop(largest, Counter.EVICTED_CLIENTS, "clients' buffers passed " + limit);
        return true;
    }
}
