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
    private final KeyInterestIndex<Client> watchers;
    private final Map<Client, List<Watched>> byClient = new HashMap<>();

    private record Watched(Database database, Slice key, boolean existed) {}

    public WatchedKeys(Changes changes) {
        this.watchers = new KeyInterestIndex<>(changes, this);
    }

    public int clientCount() {
        return byClient.size();
    }

    public int keyCount() {
        return watchers.keyCount();
    }

    public void watch(Client client, Slice key) {
        Database database = client.db();
        // This comes first, so that a key which has expired already is not taken to change later.
        boolean exists = database.typeOf(key) != null;

        if (!watchers.of(database, key).contains(client)) {
            Slice kept = key.copy();
            List<Watched> keys = byClient.computeIfAbsent(client, ignored -> new ArrayList<>());
            keys.add(new Watched(database, kept, exists));
            client.setWatchedKeyCount(keys.size());
            watchers.add(database, kept, client);
            client.connection().retain(ClientConnection.footprintOfName(kept));
        }
    }

    /** Whether a key that it watches has changed, or has expired even if nothing has noticed yet. */
    public boolean isTouched(Client client) {
        return client.isWatchBroken()
                || byClient.getOrDefault(client, List.of()).stream()
                        .anyMatch(key -> key.existed && key.database.typeOf(key.key) == null);
    }

    /** Ends a client's transaction, if it has one, and with it the watching of keys. */
    public void endTransaction(Client client) {
        client.endTransaction();
        unwatchAll(client);
    }

    public void unwatchAll(Client client) {
        List<Watched> keys = byClient.remove(client);
        if (keys != null) {
            client.setWatchBroken(false);
            client.setWatchedKeyCount(0);
            for (Watched watched : keys) {
                watchers.remove(watched.database, watched.key, client);
                client.connection().retain(-ClientConnection.footprintOfName(watched.key));
            }
        }
    }

    @Override
    public void onChange(Database database, Slice key, Event event) {
        // An expiry needs no mark. isTouched notices that the key has gone, and creating it again would be a change
        // that does leave a mark.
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
        for (Client watcher : watchers.of(database, key)) {
            watcher.setWatchBroken(true);
        }
    }
}
