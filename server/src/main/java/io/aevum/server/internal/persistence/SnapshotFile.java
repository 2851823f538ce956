package io.aevum.server.internal.persistence;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Writes a snapshot to a temporary file, and puts that in place. */
final class SnapshotFile implements SnapshotTarget {
    /** Syncing as it goes spares the disk one burst at the end, which would stall the append-only file's syncs. */
    private static final long SYNC_INTERVAL = 4 * 1024 * 1024;

    private final Disk disk;
    private final Path target;
    private final boolean syncsAsItGoes;
    private @Nullable FileReplacement replacement;
    private long unsynced;

    SnapshotFile(Disk disk, Path target, boolean syncsAsItGoes) {
        this.disk = disk;
        this.target = target;
        this.syncsAsItGoes = syncsAsItGoes;
    }

    @Override
    public void write(List<ByteBuffer> chunks, boolean isLast) throws IOException {
        if (replacement == null) {
            replacement = new FileReplacement(disk, target);
        }
        replacement.file().write(chunks);
        chunks.forEach(chunk -> unsynced += chunk.remaining());
        if (isLast) {
            replacement.commit();
        } else if (syncsAsItGoes && unsynced >= SYNC_INTERVAL) {
            replacement.file().sync();
            unsynced = 0;
        }
    }

    @Override
    public boolean keepsChunks() {
        return false;
    }

    /** Removes the temporary file, if it is still there. */
    @Override
    public void cleanUp() throws IOException {
        if (replacement != null) {
            replacement.close();
        }
    }
}
