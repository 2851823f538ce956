package io.aevum.server.internal.coordination;

import io.aevum.server.internal.bytes.Slice;
import io.aevum.server.internal.client.Client;
import io.aevum.server.internal.client.ClientConnection;
import io.aevum.server.internal.keyspace.Changes;
import io.aevum.server.internal.keyspace.Database;
import io.aevum.server.internal.keyspace.Event;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** WATCH: which clients have seen a key change under them. */
public final class WatchedKeys implements Changes.Listener {
    private final KeyInterestIndex<Watcher> watchers;
    private final Map<Client, Watcher> byClient = new HashMap<>();

    private record Watched(Database database, Slice key, boolean existed) {}

    private static final class Watcher {
        final List<Watched> keys = new ArrayList<>();
        boolean touched;
    }

    public WatchedKeys(Changes changes) {
        this.watchers = new KeyInterestIndex<>(changes, this);
    }

    public void watch(Client client, Slice key) {
        Database database = client.db();
        // This comes first, so that a key which has expired already is not taken to change later.
        boolean exists = database.typeOf(key) != null;
        Watcher watcher = byClient.computeIfAbsent(client, ignored -> new Watcher());
        if (!watchers.of(database, key).contains(watcher)) {
            Slice kept = key.copy();
            watcher.keys.add(new Watched(database, kept, exists));
            watchers.add(database, kept, watcher);
            client.connection().retain(ClientConnection.footprintOfName(kept));
        }
    }

    /** Whether a key that it watches has changed, or has expired even if nothing has noticed yet. */
    public boolean isTouched(Client client) {
        Watcher watcher = byClient.get(client);
        return watcher != null
                && (watcher.touched
                        || watcher.keys.stream().anyMatch(key -> key.existed && key.database.typeOf(key.key) == null));
    }

    /** Like {@link #isTouched}, without looking at any key. */
    public boolean isMarked(Client client) {
        Watcher watcher = byClient.get(client);
        return watcher != null && watcher.touched;
    }

    public void unwatchAll(Client client) {
        Watcher watcher = byClient.remove(client);
        if (watcher != null) {
            for (Watched watched : watcher.keys) {
                watchers.remove(watched.database, watched.key, watcher);
                client.connection().retain(-ClientConnection.footprintOfName(watched.key));
            }
        }
    }

    @Override
    public void onChange(Database database, Slice key, Event event) {
        // Expiry needs no mark: isTouched sees that the key has gone, and a new one would be a change of its own.
        if (event.invalidates() && event != Event.EXPIRED) {
            touch(database, key);
        }
    }

    @Override
    public void beforeFlush(List<Database> databases) {
        databases.forEach(database -> touchThoseIn(database, database));
    }

    @Override
    public void afterSwap(Database first, Database second) {
        for (Database watched : List.of(first, second)) {
            touchThoseIn(watched, first);
            touchThoseIn(watched, second);
        }
    }

    private void touchThoseIn(Database watched, Database contents) {
        watchers.keys(watched).stream().filter(contents::contains).forEach(key -> touch(watched, key));
    }

    private void touch(Database database, Slice key) {
        for (Watcher watcher : watchers.of(database, key)) {
            watcher.touched = true;
        }
    }
}
