package io.aevum.server.internal.persistence;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.List;

/** Where a {@link Snapshotter} puts a snapshot's bytes. */
public interface SnapshotTarget {
    /** For the background thread. The last chunks end with the checksum. */
    void write(List<ByteBuffer> chunks, boolean isLast) throws IOException;

    /** Whether it uses chunks after {@link #write} has returned. Then they never change; otherwise they are reused. */
    default boolean keepsChunks() {
        return true;
    }

    /** For the background thread, after the last write or after a failure. */
    default void cleanUp() throws IOException {}

    /** Whether it needs turns of the loop to get on, so that whoever blocks the loop cannot wait for it. */
    default boolean needsLoop() {
        return false;
    }

    /** For the loop: whether the walk should wait until {@link Snapshotter#resume}. */
    default boolean isFull() {
        return false;
    }
}
