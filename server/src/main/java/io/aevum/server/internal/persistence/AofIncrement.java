package io.aevum.server.internal.persistence;

import io.aevum.server.internal.persistence.AofManifest.Part;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The incremental file that commands are being appended to, with the commands that have not been written to it yet. */
final class AofIncrement {
    final Part part;
    final PropagationEncoder commands = new PropagationEncoder();

    private final Disk.File file;
    private final List<ByteBuffer> unwritten = new ArrayList<>();
    private long unwrittenBytes;
    private long size;
    private long syncedSize;
    private boolean syncing;
    /** Why the file can no longer be trusted to hold all that was added to it. */
    private @Nullable IOException loss;

    AofIncrement(Part part, Disk.File file, long size) {
        this.part = part;
        this.file = file;
        this.size = size;
        this.syncedSize = size;
    }

    long size() {
        return size;
    }

    long pendingBytes() {
        return unwrittenBytes + commands.pendingBytes();
    }

    boolean needsSync() {
        return syncedSize < size;
    }

    boolean isSyncing() {
        return syncing;
    }

    @Nullable
    IOException loss() {
        return loss;
    }

    void markLost(IOException cause) {
        loss = loss == null ? cause : loss;
    }

    /**
     * Writes the units that have ended. After a failure the file is as it was before, and they wait for another try.
     */
    void write() throws IOException {
        if (unwrittenBytes + commands.size() == 0) {
            return;
        }
        unwrittenBytes += commands.size();
        unwritten.addAll(commands.take());
        try {
            file.write(unwritten);
        } catch (IOException e) {
            try {
                file.truncate(size);
            } catch (IOException halfACommandStays) {
                markLost(e);
            }
            throw e;
        }
        size += unwrittenBytes;
        unwrittenBytes = 0;
        unwritten.clear();
    }

    /**
     * Syncs the file. A failure marks it as lost, because the kernel may drop the pages that it could not write and
     * then report the next sync as a success.
     */
    void sync() throws IOException {
        try {
            if (needsSync()) {
                file.sync();
                syncedSize = size;
            }
        } catch (IOException e) {
            markLost(e);
            throw e;
        }
    }

    void syncIn(BackgroundThread background, Runnable onSynced) {
        long covered = size;
        syncing = true;
        background.submit(file::sync, failure -> {
            syncing = false;
            if (failure == null) {
                syncedSize = Math.max(syncedSize, covered);
                onSynced.run();
            } else {
                markLost(failure);
            }
        });
    }

    /**
     * Closes after any sync in progress. By now it has been synced or given up, so a failure to close loses nothing.
     */
    void closeIn(BackgroundThread background) {
        background.submit(file::close, ignored -> {});
    }
}
