package io.aevum.server.internal.keyspace;

import io.aevum.server.internal.config.Config;
import io.aevum.server.internal.config.Settings;
import io.aevum.server.internal.memory.Account;
import io.aevum.server.internal.memory.Allocator;
import io.aevum.server.internal.memory.Layout;
import io.aevum.server.internal.protocol.CommandException;
import io.aevum.server.internal.structures.StoredFeature;
import io.aevum.server.internal.structures.ValueStore;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** All the databases of one server. */
public final class Keyspace {
    private final Changes changes = new Changes();
    private final KeyspaceStatistics statistics = new KeyspaceStatistics();
    private final ServerClock clock;
    private final ValueStore store;
    private final Records records;
    private final Usage usage;
    private final Account account;
    private final List<Database> databases;
    private final Housekeeping housekeeping;
    private long timesEmptied;
    private @Nullable Snapshot snapshot;

    /** Makes one with an allocator of its own that suits this JVM's heap. */
    public Keyspace(Config config, ServerClock clock) {
        this(
                new ValueStore(
                        config,
                        new Allocator(Layout.forHeap(Runtime.getRuntime().maxMemory()))),
                clock);
    }

    /** Makes one in a given store. Keyspaces that share one can {@link #takeOver} each other's data. */
    public Keyspace(ValueStore store, ServerClock clock) {
        this.clock = clock;
        this.store = store;
        this.records = new Records(store);
        this.usage = new Usage(store.config(), clock, records);
        this.account = new Account(store.allocator());
        databases = IntStream.range(0, store.config().get(Settings.DATABASES))
                .mapToObj(index -> new Database(index, newDataset(), store, clock, changes, statistics, usage))
                .toList();
        housekeeping = new Housekeeping(store, databases);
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

    public ValueStore store() {
        return store;
    }

    public Housekeeping housekeeping() {
        return housekeeping;
    }

    /** The heap that the keys, the values and their tables take. What has been deleted does not count. */
    public long footprint() {
        return account.bytes();
    }

    /** The newest feature that any key holds. */
    public StoredFeature newestFeature() {
        StoredFeature newest = StoredFeature.NONE;
        for (StoredFeature feature : StoredFeature.values()) {
            if (databases.stream().anyMatch(database -> database.countHolding(feature) > 0)) {
                newest = feature;
            }
        }
        return newest;
    }

    /** Drops every key of some databases in O(1). They are freed in slices afterwards. */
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

    /** Drops every key, and takes those of another keyspace in the same store in their place, in O(1). */
    public void takeOver(Keyspace source) {
        changes.announceFlush(databases);
        for (Database database : databases) {
            Dataset taken = source.database(database.index()).replaceDataset(source.newDataset());
            taken.account.moveTo(account);
            database.replaceDataset(taken).discard();
            changes.announceSwap(database, database); // For those who wait on a key that has now come.
        }
    }

    /** Starts a snapshot of this instant. The one before it must be complete. */
    public Snapshot snapshot(Snapshot.Sink sink) {
        if (snapshot != null && !snapshot.isComplete()) {
            throw new IllegalStateException("a snapshot is in progress");
        }
        snapshot = new Snapshot(databases, new Entry(store, records, usage), sink);
        return snapshot;
    }

    /** Lets go of all the data at once, for a server that has stopped. Nothing may use the keyspace afterwards. */
    public void close() {
        databases.forEach(database -> database.replaceDataset(newDataset()));
        snapshot = null;
        housekeeping.close();
        store.close();
    }

    Records records() {
        return records;
    }

    Usage usage() {
        return usage;
    }

    private Dataset newDataset() {
        return new Dataset(store, records, account);
    }
}
