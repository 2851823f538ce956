package io.aevum.server.internal.keyspace;

import io.aevum.server.internal.bytes.Slice;
import java.util.ArrayList;
import java.util.List;

/**
 * The one place where changes to the keyspace are announced. A {@link Database} does so for each change that it makes,
 * so no handler can forget to, and whatever depends on changes listens here.
 */
public final class Changes {
    /** Hears of changes right after they are made, in the middle of a command. It must not change the keyspace. */
    public interface Listener {
        /** The key is good only during the call. */
        void onChange(Database database, Slice key, Event event);

        /** A database is about to lose all its keys. */
        void beforeFlush(Database database);
    }

    private final List<Listener> listeners = new ArrayList<>();
    private long count;
    private boolean suspended;

    public void subscribe(Listener listener) {
        listeners.add(listener);
    }

    /** While suspended, the keyspace makes no change of its own: an expired key is hidden, but stays. */
    public void setSuspended(boolean suspended) {
        this.suspended = suspended;
    }

    boolean isSuspended() {
        return suspended;
    }

    /** The number of changes that commands have made since the start. */
    public long count() {
        return count;
    }

    void announce(Database database, Slice key, Event event) {
        if (event != Event.EXPIRED) {
            count++;
        }
        for (int i = 0; i < listeners.size(); i++) {
            listeners.get(i).onChange(database, key, event);
        }
    }

    void announceFlush(Database database) {
        count += database.size();
        listeners.forEach(listener -> listener.beforeFlush(database));
    }
}
