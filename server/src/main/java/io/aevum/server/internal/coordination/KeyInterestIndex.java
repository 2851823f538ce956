package io.aevum.server.internal.coordination;

import io.aevum.server.internal.bytes.Slice;
import io.aevum.server.internal.keyspace.Changes;
import io.aevum.server.internal.keyspace.Database;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;

/**
 * An {@link InterestIndex} of keys for each database. It subscribes its listener to changes only while it is not empty,
 * so that writes cost nothing extra otherwise.
 */
final class KeyInterestIndex<T> {
    private final Changes changes;
    private final Changes.Listener listener;
    private final Map<Database, InterestIndex<T>> byDatabase = new HashMap<>();
    private final InterestIndex<T> none = new InterestIndex<>();

    KeyInterestIndex(Changes changes, Changes.Listener listener) {
        this.changes = changes;
        this.listener = listener;
    }

    int keyCount() {
        return byDatabase.values().stream()
                .mapToInt(index -> index.names().size())
                .sum();
    }

    Set<Slice> keys(Database database) {
        return byDatabase.getOrDefault(database, none).names();
    }

    Set<T> of(Database database, Slice key) {
        return byDatabase.getOrDefault(database, none).of(key);
    }

    void add(Database database, Slice key, T party) {
        byDatabase.computeIfAbsent(database, ignored -> new InterestIndex<>()).add(key, party);
        changes.setListening(listener, true);
    }

    void remove(Database database, Slice key, T party) {
        InterestIndex<T> interests = byDatabase.getOrDefault(database, none);
        interests.remove(key, party);
        if (interests.isEmpty()) {
            byDatabase.remove(database);
            changes.setListening(listener, !byDatabase.isEmpty());
        }
    }
}
