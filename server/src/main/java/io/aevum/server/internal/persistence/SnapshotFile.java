package io.aevum.server.internal.persistence;

import io.aevum.server.internal.rdb.Crc64;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The background thread's side of a snapshot: sums the bytes, writes them, and puts the file in place. */
final class SnapshotFile {
    /** Syncing as it goes spares the disk one burst at the end, which would stall the append-only file's syncs. */
    private static final long SYNC_INTERVAL = 4 * 1024 * 1024;

    private final Disk disk;
    private final Path target;
    private final boolean summed;
    private final boolean syncsAsItGoes;
    private @Nullable Replacement replacement;
    private long checksum;
    private long unsynced;
    /** Set by a failure, since work that was queued behind it must not go on to put a file with a gap in place. */
    private volatile boolean abandoned;

    SnapshotFile(Disk disk, Path target, boolean summed, boolean syncsAsItGoes) {
        this.disk = disk;
        this.target = target;
        this.summed = summed;
        this.syncsAsItGoes = syncsAsItGoes;
    }

    /** For any thread: makes the steps still to come do nothing. */
    void abandon() {
        abandoned = true;
    }

    void write(List<ByteBuffer> chunks, boolean isLast) throws IOException {
        if (abandoned) {
            return;
        }
        try {
            if (replacement == null) {
                replacement = new Replacement(disk, target);
            }
            replacement.file().write(chunks);
            chunks.forEach(this::account);
            if (isLast) {
                replacement
                        .file()
                        .write(List.of(ByteBuffer.allocate(Long.BYTES)
                                .order(ByteOrder.LITTLE_ENDIAN)
                                .putLong(0, checksum)));
                replacement.commit();
            } else if (syncsAsItGoes && unsynced >= SYNC_INTERVAL) {
                replacement.file().sync();
                unsynced = 0;
            }
        } catch (IOException | RuntimeException | Error e) {
            abandon();
            throw e;
        }
    }

    /** Removes the temporary file, if it is still there. */
    void cleanUp() throws IOException {
        if (replacement != null) {
            replacement.close();
        }
    }

    private void account(ByteBuffer chunk) {
        unsynced += chunk.remaining();
        if (summed) {
            checksum = Crc64.update(checksum, chunk.array(), chunk.arrayOffset() + chunk.position(), chunk.remaining());
        }
    }
}
