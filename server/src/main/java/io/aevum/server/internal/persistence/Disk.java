package io.aevum.server.internal.persistence;

import java.io.Closeable;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.List;

/**
 * Every operation by which persistence changes the file system. Tests replace it, to make any step fail and to lose
 * unsynced data as a power cut would. Any thread may call it.
 */
public interface Disk {
    /** Opens a file at its end, making it if need be. */
    File append(Path path) throws IOException;

    /**
     * Renames atomically, replacing any file of that name. The rename is durable only once the folder has been synced.
     */
    void rename(Path from, Path to) throws IOException;

    void deleteIfExists(Path path) throws IOException;

    void createFolder(Path folder) throws IOException;

    /** Makes the creation, renaming and deletion of the folder's files durable. */
    void syncFolder(Path folder) throws IOException;

    /** A file that is open for writing. One thread may sync it while another writes. */
    interface File extends Closeable {
        /** Writes all of the bytes, or fails after any part of them. It leaves the buffers' positions alone. */
        void write(List<ByteBuffer> chunks) throws IOException;

        /**
         * Makes what has been written durable. After a failure any unsynced data may be lost, even if a later sync
         * succeeds.
         */
        void sync() throws IOException;

        void truncate(long size) throws IOException;
    }
}
