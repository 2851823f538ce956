package io.aevum.server.internal.replication;

import io.aevum.server.internal.dispatch.PersistenceState;
import io.aevum.server.internal.persistence.Snapshotter;
import io.aevum.server.internal.rdb.LibraryStore;

/** What replication needs of the server's files, which are kept above this package. */
public interface ReplicationStorage extends PersistenceState {
    Snapshotter snapshotter();

    LibraryStore libraries();

    /** The data is about to be dropped. Until {@link #afterReplacement}, it is loading, and nothing is saved. */
    void beforeEmptying();

    /** The data is now a primary's, which the files must be made to say. */
    void afterReplacement();
}
