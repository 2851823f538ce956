package io.aevum.server.internal.replication;

import io.aevum.server.internal.dispatch.PersistenceState;
import io.aevum.server.internal.persistence.Snapshotter;
import io.aevum.server.internal.rdb.LibraryStore;

/** What replication needs from persistence: the snapshotter, the function libraries, and notice of a full sync. */
public interface ReplicationStorage extends PersistenceState {
    Snapshotter snapshotter();

    LibraryStore libraries();

    /** The data is about to be dropped. Until {@link #afterReplacement}, it is loading, and nothing is saved. */
    void beforeEmptying();

    /** The data has been replaced by a primary's snapshot, so the files on the disk must be written again. */
    void afterReplacement();
}
