package io.aevum.server.internal.replication;

import io.aevum.server.internal.bytes.RandomId;
import io.aevum.server.internal.persistence.SnapshotLimits;
import io.aevum.server.internal.persistence.SnapshotTarget;
import io.aevum.server.internal.persistence.SpoolFile;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/**
 * One snapshot on its way to the replicas that were waiting when it began. It goes at the pace of the slowest.
 *
 * <p>A diskless one is sent as it is made, and ends with a random mark. If writes force more into it than the heap
 * should hold for a slow replica, the rest goes through a temporary file. The other form starts with its length, so all
 * of it goes to the file first, which frees the snapshotter sooner.
 */
final class OutgoingFullSync implements SnapshotTarget {
    private static final int READ_SIZE = 64 * 1024;

    final SharedStreamBuffer bytes = new SharedStreamBuffer(0);
    private final boolean diskless;
    private final Path folder;
    private final boolean isForValkey;
    private final String mark = RandomId.next();
    private final Queue<ByteBuffer> pendingChunks = new ConcurrentLinkedQueue<>();
    private final AtomicLong pendingBytes = new AtomicLong();
    /** Once there is one, it has all the bytes that come after the pending chunks. */
    private volatile @Nullable SpoolFile spool;

    private long spoolOffset;
    private boolean snapshotEnded;
    private boolean complete;
    private volatile boolean unwanted;

    OutgoingFullSync(boolean diskless, Path folder, boolean isForValkey) throws IOException {
        this.isForValkey = isForValkey;
        this.diskless = diskless;
        this.folder = folder;
        if (diskless) {
            bytes.write("$EOF:" + mark + "\r\n");
        } else {
            spool = new SpoolFile(folder);
        }
    }

    @Override
    public boolean isForValkey() {
        return isForValkey;
    }

    boolean isDiskless() {
        return diskless;
    }

    /** Whether the end of the snapshot has been added to {@link #bytes}. */
    boolean isComplete() {
        return complete;
    }

    @Override
    public void write(List<ByteBuffer> chunks, boolean isLast) throws IOException {
        SpoolFile file = spoolIfNeeded();
        for (ByteBuffer chunk : chunks) {
            if (file == null) {
                pendingBytes.addAndGet(chunk.remaining());
                pendingChunks.add(chunk);
            } else {
                file.write(chunk.duplicate());
            }
        }
    }

    @Override
    public boolean needsLoop() {
        return spool == null;
    }

    @Override
    public boolean isFull() {
        return !unwanted && spool == null && bytes.size() + pendingBytes.get() >= SnapshotLimits.UNSENT;
    }

    /** The snapshotter has written all of it. */
    void onSnapshotEnded() {
        snapshotEnded = true;
        if (!diskless) {
            bytes.write("$" + Objects.requireNonNull(spool).size() + "\r\n");
        }
    }

    /** Drops what every replica has been sent, and takes in more. */
    void refill(long sentToAll) throws IOException {
        bytes.trimTo(sentToAll);
        while (!complete && (diskless || snapshotEnded) && bytes.size() < SnapshotLimits.UNSENT) {
            if (!takeMore()) {
                if (snapshotEnded) {
                    bytes.write(diskless ? mark : "");
                    complete = true;
                }
                return;
            }
        }
    }

    /** Nobody needs any more of it. A snapshot that is still being made fails. */
    synchronized void close() {
        unwanted = true;
        pendingChunks.clear();
        SpoolFile file = spool;
        if (file != null) {
            file.close();
        }
    }

    private synchronized @Nullable SpoolFile spoolIfNeeded() throws IOException {
        if (unwanted) {
            throw new IOException("its replicas have gone");
        }
        if (spool == null && pendingBytes.get() > SnapshotLimits.UNSENT_ON_HEAP) {
            spool = new SpoolFile(folder);
        }
        return spool;
    }

    /** Adds the next bytes to {@link #bytes}, and returns whether there were any. */
    @SuppressWarnings("ByteBufferBackingArray") // The snapshotter's chunks are backed by arrays.
    private boolean takeMore() throws IOException {
        SpoolFile file = spool; // Read first: if it is there, no chunk is still to be queued.
        ByteBuffer chunk = pendingChunks.poll();
        if (chunk != null) {
            pendingBytes.addAndGet(-chunk.remaining());
            bytes.write(chunk.array(), chunk.arrayOffset() + chunk.position(), chunk.remaining());
            return true;
        }
        if (file == null || spoolOffset == file.size()) {
            return false;
        }
        byte[] piece = file.read(spoolOffset, (int) Math.min(file.size() - spoolOffset, READ_SIZE));
        spoolOffset += piece.length;
        bytes.write(piece, 0, piece.length);
        return true;
    }
}
