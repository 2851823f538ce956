package io.aevum.server.internal.persistence;

import io.aevum.server.internal.rdb.encoding.Crc64;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.List;

/** The background thread's side of a snapshot: sums the bytes on their way to the target. */
final class ChecksummedTarget {
    private final SnapshotTarget target;
    private final boolean summed;
    private long checksum;

    /** Set by a failure, since work that was queued behind it must not go on to finish a snapshot with a gap. */
    private volatile boolean abandoned;

    private volatile boolean complete;

    ChecksummedTarget(SnapshotTarget target, boolean summed) {
        this.target = target;
        this.summed = summed;
    }

    /** Whether the target has taken the last byte, and has returned. Nothing less counts as success. */
    boolean isComplete() {
        return complete;
    }

    boolean isAbandoned() {
        return abandoned;
    }

    /** Any thread may call it. It makes the writes still to come do nothing. */
    void abandon() {
        abandoned = true;
    }

    @SuppressWarnings("ByteBufferBackingArray") // RdbOutput's chunks are backed by arrays.
    void write(List<ByteBuffer> chunks, boolean isLast) throws IOException {
        if (abandoned) {
            return;
        }
        try {
            for (int i = 0; summed && i < chunks.size(); i++) {
                ByteBuffer chunk = chunks.get(i);
                checksum = Crc64.update(
                        checksum, chunk.array(), chunk.arrayOffset() + chunk.position(), chunk.remaining());
            }
            target.write(chunks, false);
            if (isLast) {
                ByteBuffer sum = ByteBuffer.allocate(Long.BYTES).order(ByteOrder.LITTLE_ENDIAN);
                target.write(List.of(sum.putLong(0, checksum)), true);
                complete = true;
            }
        } catch (IOException | RuntimeException | Error e) {
            abandon();
            throw e;
        }
    }
}
