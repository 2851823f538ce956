package io.aevum.server.internal.persistence;

import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Objects;

/** A file's next contents, which take its place all at once or not at all: temporary file, sync, rename, sync. */
final class FileReplacement implements Closeable {
    private final Disk disk;
    private final Path target;
    private final Path temporary;
    private final Disk.File file;

    /**
     * Opens the temporary file. Its name is always the same, which the lock on the target makes safe, so a file that a
     * crash left behind is replaced the next time.
     */
    FileReplacement(Disk disk, Path target) throws IOException {
        this.disk = disk;
        this.target = target;
        this.temporary = target.resolveSibling("temp-" + target.getFileName());
        disk.deleteIfExists(temporary);
        this.file = disk.append(temporary);
    }

    Disk.File file() {
        return file;
    }

    void commit() throws IOException {
        file.sync();
        file.close();
        disk.rename(temporary, target);
        disk.syncFolder(Objects.requireNonNull(target.getParent()));
    }

    /** Gives it up, unless it has been committed. */
    @Override
    public void close() throws IOException {
        try {
            file.close();
        } finally {
            disk.deleteIfExists(temporary);
        }
    }
}
