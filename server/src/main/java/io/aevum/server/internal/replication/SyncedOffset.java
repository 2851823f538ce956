package io.aevum.server.internal.replication;

/**
 * Works out, on a replica, up to which offset of its primary's stream the append-only file has been synced. The file
 * counts in a measure of its own, so both offsets are noted at one moment, and that mark is waited for.
 */
final class SyncedOffset {
    static final long NONE = -1;

    private final ReplicationStorage storage;
    private final ReplicationHistory history;
    private long synced = NONE;
    private long syncedLogOffset = NONE;
    private long markedOffset;
    private long markedLogOffset;

    SyncedOffset(ReplicationStorage storage, ReplicationHistory history) {
        this.storage = storage;
        this.history = history;
        mark();
    }

    /** The offset, or {@link #NONE}. */
    long get() {
        advance();
        return synced;
    }

    /** Returns whether more writes have been synced since the last call. */
    boolean advance() {
        long before = syncedLogOffset;
        // The second round is for a log that has also synced all that came after the mark.
        for (int round = 0; round < 2 && storage.hasSynced(markedLogOffset); round++) {
            synced = markedOffset;
            syncedLogOffset = markedLogOffset;
            mark();
        }
        return syncedLogOffset != before;
    }

    private void mark() {
        markedOffset = history.offset();
        markedLogOffset = storage.offset();
    }
}
