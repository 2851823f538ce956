package io.aevum.server.internal.replication;

import io.aevum.server.internal.client.ClientConnection;
import io.aevum.server.internal.rdb.encoding.RdbOutput;
import java.nio.charset.StandardCharsets;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;

/**
 * The most recent part of a stream of bytes, which several replicas are sent from. Each replica has only an offset into
 * it. A byte never changes once it is written, so connections are given the blocks themselves and no copies.
 */
final class SharedStreamBuffer implements RdbOutput.Drain {
    private static final int BLOCK = 16 * 1024;

    /** The most that is queued in one connection. The rest stays here, where all replicas share one copy. */
    private static final int SEND_WINDOW = 256 * 1024;

    /** Keyed by the offset of their first byte, divided by {@link #BLOCK}. */
    private final Map<Long, byte[]> blocks = new HashMap<>();

    private byte[] last = new byte[BLOCK];
    private long start;
    private long end;

    SharedStreamBuffer(long offset) {
        start = offset;
        end = offset;
        blocks.put(offset / BLOCK, last);
    }

    /** The offset of the oldest byte that is still here. */
    long start() {
        return start;
    }

    long end() {
        return end;
    }

    long size() {
        return end - start;
    }

    long footprint() {
        return (long) blocks.size() * BLOCK;
    }

    @Override
    public void write(byte[] bytes, int offset, int length) {
        for (int done = 0; done < length; ) {
            int position = (int) (end % BLOCK);
            int step = Math.min(length - done, BLOCK - position);
            System.arraycopy(bytes, offset + done, last, position, step);
            done += step;
            end += step;
            if (position + step == BLOCK) {
                last = new byte[BLOCK];
                blocks.put(end / BLOCK, last);
            }
        }
    }

    void write(String text) {
        write(text.getBytes(StandardCharsets.ISO_8859_1), 0, text.length());
    }

    /** Whether {@link #send} would send anything. */
    boolean canSend(long offset, ClientConnection connection) {
        return offset < end && connection.isOpen() && connection.outputBytes() < SEND_WINDOW;
    }

    /** Sends what a connection has room for, from an offset on. Returns the offset to go on from. */
    long send(long from, ClientConnection connection) {
        long offset = from;
        while (canSend(offset, connection)) {
            int position = (int) (offset % BLOCK);
            int length = (int) Math.min(end - offset, BLOCK - position);
            connection.sendToReplica(Objects.requireNonNull(blocks.get(offset / BLOCK)), position, length);
            offset += length;
        }
        return offset;
    }

    /** Lets go of the blocks that end at or before an offset. */
    void trimTo(long offset) {
        while (start / BLOCK < offset / BLOCK) {
            blocks.remove(start / BLOCK);
            start = (start / BLOCK + 1) * BLOCK;
        }
    }
}
