package io.aevum.server.internal.keyspace;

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
    private final ServerClock clock;
    private final List<Database> databases;
    private @Nullable Snapshot snapshot;

    public Keyspace(int databaseCount, ServerClock clock) {
        this.clock = clock;
        databases = IntStream.range(0, databaseCount)
                .mapToObj(index -> new Database(index, clock, changes, statistics))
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
        long bytes = 0;
        for (int i = 0; i < databases.size(); i++) {
            bytes += databases.get(i).dataset().footprint();
        }
        return bytes;
    }

    /** Starts a snapshot of this instant. The one before it must be complete. */
    public Snapshot snapshot(Snapshot.Sink sink) {
        if (snapshot != null && !snapshot.isComplete()) {
            throw new IllegalStateException("a snapshot is in progress");
        }
        snapshot = new Snapshot(databases, sink);
        return snapshot;
    }

    /** Gives back some of the memory that deleted keys have left behind, in bounded time. */
    public void shrinkTables() {
        for (Database database : databases) {
            shrink(database.dataset().all);
            shrink(database.dataset().expiring);
            database.releaseView();
        }
    }

    private static void shrink(HashTable<Object> table) {
        int steps = 0;
        while (steps < MAX_SHRINK_STEPS && table.shrinkStep()) {
            steps++;
        }
    }
}
