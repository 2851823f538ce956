package io.aevum.server.internal.replication;

import io.aevum.server.internal.dispatch.PersistenceState;
import io.aevum.server.internal.persistence.Snapshotter;
import io.aevum.server.internal.rdb.LibraryStore;

/** What replication needs from persistence: the snapshotter, the function libraries, and notice of a full sync. */
public interface ReplicationStorage extends PersistenceState {
    Snapshotter snapshotter();

    LibraryStore libraries();

    /** How far the append-only file has got, in a measure of its own. */
    long offset();

    /** Whether the append-only file is on, and has synced all the data up to an {@link #offset}. */
    boolean hasSynced(long offset);

    /** The data is about to be dropped. Until {@link #afterReplacement}, it is loading, and nothing is saved. */
    void beforeEmptying();

    /** The data has been replaced by a primary's snapshot, so the files on the disk must be written again. */
    void afterReplacement();
}
