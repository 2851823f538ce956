package io.aevum.server.internal.rdb;

import io.aevum.server.internal.rdb.encoding.RdbOutput;

/**
 * Where an {@link RdbWriter} puts a snapshot. A file has each value in one piece, so while a large value is being
 * written, whatever a command makes the snapshot take early has to be set aside until its turn.
 */
public interface SnapshotOutput {
    /** Bytes that wait for their place in the file. */
    interface Aside {
        /** Adds what an action writes to {@link #staging}. */
        void fill(Runnable writing);

        /** Adds all its bytes to {@link #main}. It is of no use afterwards. */
        void moveToMain();
    }

    /** The end of the file. */
    RdbOutput main();

    /** It may be written to only during {@link Aside#fill}. */
    RdbOutput staging();

    Aside newAside();

    /** Gives the snapshot up. */
    void fail(Throwable cause);

    /** Whether the snapshot has been given up, so that encoding more would be wasted. */
    boolean hasFailed();
}
