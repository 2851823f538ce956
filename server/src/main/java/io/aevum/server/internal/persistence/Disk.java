package io.aevum.server.internal.persistence;

import java.io.Closeable;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.List;

/**
 * Every way in which persistence changes the file system, so that a test can fail each step, and forget what a power cut
 * would. Any thread may call it.
 */
public interface Disk {
    /** Opens a file at its end, making it if need be. */
    File append(Path path) throws IOException;

    /** Renames atomically, over whatever is there. It lasts only once the folder has been synced. */
    void rename(Path from, Path to) throws IOException;

    void deleteIfExists(Path path) throws IOException;

    void createFolder(Path folder) throws IOException;

    /** Makes the folder's list of names last. */
    void syncFolder(Path folder) throws IOException;

    /** A file that is open for writing. One thread may sync it while another writes. */
    interface File extends Closeable {
        /** Writes all of the bytes, or fails after any part of them. It leaves the buffers' positions alone. */
        void write(List<ByteBuffer> chunks) throws IOException;

        /** Makes what has been written last. After a failure there is no telling what does, whatever a later sync says. */
        void sync() throws IOException;

        void truncate(long size) throws IOException;
    }
}
