package io.aevum.server.internal.keyspace;

import io.aevum.server.internal.bytes.Slice;

/**
 * Hears of each key at the moment that it enters or leaves a database's table, also when a change is undone. That suits
 * an index, whereas {@link Changes} tells what commands have done. It must not fail or use the keyspace, and a key is good
 * only during the call.
 */
public interface MembershipListener {
    void onAdded(Slice key);

    void onRemoved(Slice key);

    /** The database has dropped all its keys at once. */
    void onEmptied();
}
