package io.aevum.server.internal.persistence;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.List;

/** Where a {@link Snapshotter} puts a snapshot's bytes. */
public interface SnapshotTarget {
    /** Called on the background thread, and never waits for the loop. The last chunks end with the checksum. */
    void write(List<ByteBuffer> chunks, boolean isLast) throws IOException;

    /** Whether it uses chunks after {@link #write} has returned. Then they never change; otherwise they are reused. */
    default boolean keepsChunks() {
        return true;
    }

    /** Called on the background thread, after the last write or after a failure. */
    default void cleanUp() throws IOException {}

    /**
     * Whether it makes progress only while the loop runs. Code that blocks the loop must then cancel the snapshot
     * instead of waiting for it.
     */
    default boolean needsLoop() {
        return false;
    }

    /** Whether the snapshot is for a Valkey that has its own layout for expiring fields. */
    default boolean isForValkey() {
        return false;
    }

    /** Called on the loop: whether the walk should wait until {@link Snapshotter#resume}. More may come all the same. */
    default boolean isFull() {
        return false;
    }
}
