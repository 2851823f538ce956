package io.aevum.server.internal.replication;

import io.aevum.server.internal.bytes.RandomId;
import io.aevum.server.internal.persistence.SnapshotTarget;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import org.jspecify.annotations.Nullable;

/**
 * One snapshot on its way to the replicas that were waiting when it began. It goes at the pace of the slowest.
 *
 * <p>A diskless one is sent as it is made, and ends with a random mark. The other form starts with its length, so it
 * goes to a file first, which frees the snapshotter sooner.
 */
final class OutgoingFullSync implements SnapshotTarget {
    private static final long MAX_UNSENT = 2 * 1024 * 1024;
    private static final int READ_SIZE = 64 * 1024;

    final SharedStreamBuffer bytes = new SharedStreamBuffer(0);

    private final @Nullable SpoolFile spool;
    private final boolean isForValkey;
    private final String mark = RandomId.next();
    private final Queue<ByteBuffer> pendingChunks = new ConcurrentLinkedQueue<>();
    private @Nullable InputStream file;
    private boolean snapshotEnded;
    private boolean complete;
    private volatile boolean unwanted;

    /** Without a spool, it is diskless. */
    OutgoingFullSync(@Nullable SpoolFile spool, boolean isForValkey) {
        this.isForValkey = isForValkey;
        this.spool = spool;
        if (spool == null) {
            bytes.write("$EOF:" + mark + "\r\n");
        }
    }

    @Override
    public boolean isForValkey() {
        return isForValkey;
    }

    boolean isDiskless() {
        return spool == null;
    }

    /** Whether the end of the snapshot has been added to {@link #bytes}. */
    boolean isComplete() {
        return complete;
    }

    @Override
    public void write(List<ByteBuffer> chunks, boolean isLast) throws IOException {
        if (unwanted) {
            throw new IOException("its replicas have gone");
        }
        for (ByteBuffer chunk : chunks) {
            if (spool == null) {
                pendingChunks.add(chunk);
            } else {
                spool.write(chunk.duplicate());
            }
        }
    }

    @Override
    public boolean needsLoop() {
        return isDiskless();
    }

    @Override
    public boolean isFull() {
        return !unwanted && bytes.size() >= MAX_UNSENT;
    }

    /** The snapshotter has written all of it. */
    void onSnapshotEnded() throws IOException {
        snapshotEnded = true;
        if (spool != null) {
            bytes.write("$" + spool.size() + "\r\n");
            file = spool.read();
        }
    }

    /** Drops what every replica has been sent, and takes in more. */
    @SuppressWarnings("ByteBufferBackingArray") // The snapshotter's chunks are backed by arrays.
    void refill(long sentToAll) throws IOException {
        bytes.trimTo(sentToAll);
        for (ByteBuffer chunk = pendingChunks.poll(); chunk != null; chunk = pendingChunks.poll()) {
            bytes.write(chunk.array(), chunk.arrayOffset() + chunk.position(), chunk.remaining());
        }
        while (file != null && !complete && !isFull()) {
            byte[] piece = file.readNBytes(READ_SIZE);
            bytes.write(piece, 0, piece.length);
            complete = piece.length < READ_SIZE;
        }
        if (isDiskless() && snapshotEnded && !complete) {
            bytes.write(mark);
            complete = true;
        }
    }

    /** Nobody needs any more of it. A snapshot that is still being made fails. */
    void close() {
        unwanted = true;
        if (spool != null) {
            spool.close();
        }
    }
}
