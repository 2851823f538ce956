package io.aevum.server.internal.keyspace;

import io.aevum.server.internal.config.Config;
import io.aevum.server.internal.config.Settings;
import io.aevum.server.internal.protocol.CommandException;
import io.aevum.server.internal.structures.HashTable;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** All the databases of one server. */
public final class Keyspace {
    private static final int MAX_SHRINK_STEPS = 16;

    private final Changes changes = new Changes();
    private final KeyspaceStatistics statistics = new KeyspaceStatistics();
    private final Config config;
    private final ServerClock clock;
    private final List<Database> databases;
    private final Usage usage;
    private long footprint;
    private long timesEmptied;
    private @Nullable Snapshot snapshot;

    public Keyspace(Config config, ServerClock clock) {
        this.config = config;
        this.clock = clock;
        this.usage = new Usage(config, clock);
        databases = IntStream.range(0, config.get(Settings.DATABASES))
                .mapToObj(index -> new Database(index, config, this))
                .toList();
    }

    public List<Database> databases() {
        return databases;
    }

    /** The database that a client asked for by number. */
    public Database database(int index) {
        if (index < 0 || index >= databases.size()) {
            throw new CommandException("ERR DB index is out of range");
        }
        return databases.get(index);
    }

    public ServerClock clock() {
        return clock;
    }

    public Changes changes() {
        return changes;
    }

    public KeyspaceStatistics statistics() {
        return statistics;
    }

    /** The heap that the keys, the values and their tables take. */
    public long footprint() {
        return footprint;
    }

    /** Drops every key of some databases in O(1). The collector frees them. */
    public void flush(List<Database> flushed) {
        changes.announceFlush(flushed);
        flushed.forEach(database -> database.replaceDataset(newDataset()).discard());
        timesEmptied += flushed.size() == databases.size() ? 1 : 0;
    }

    /** How often all of the databases have been flushed at once. */
    public long timesEmptied() {
        return timesEmptied;
    }

    /** Trades the contents of two databases. Clients stay with their numbers. */
    public void swap(Database first, Database second) {
        second.replaceDataset(first.replaceDataset(second.dataset()));
        if (!first.equals(second)) {
            changes.announceSwap(first, second);
        }
    }

    /** Drops every key, and takes those of another keyspace in their place, in O(1). */
    public void takeOver(Keyspace source) {
        changes.announceFlush(databases);
        for (Database database : databases) {
            Dataset taken = source.database(database.index()).replaceDataset(source.newDataset());
            taken.reportTo(this::grow);
            database.replaceDataset(taken).discard();
            changes.announceSwap(database, database); // For those who wait on a key that has now come.
        }
    }

    /** Starts a snapshot of this instant. The one before it must be complete. */
    public Snapshot snapshot(Snapshot.Sink sink) {
        if (snapshot != null && !snapshot.isComplete()) {
            throw new IllegalStateException("a snapshot is in progress");
        }
        snapshot = new Snapshot(databases, new Entry(config, usage), sink);
        return snapshot;
    }

    /** Gives back some of the memory that deleted keys have left behind, in bounded time. */
    public void shrinkTables() {
        for (Database database : databases) {
            shrink(database.dataset().all);
            shrink(database.dataset().expiring);
            database.dataset().settle();
            database.releaseView();
        }
    }

    Usage usage() {
        return usage;
    }

    Dataset newDataset() {
        return new Dataset(this::grow);
    }

    private void grow(long bytes) {
        footprint += bytes;
    }

    private static void shrink(HashTable<Object> table) {
        int steps = 0;
        while (steps < MAX_SHRINK_STEPS && table.shrinkStep()) {
            steps++;
        }
    }
}
