package io.aevum.core.internal.buffer;

import java.nio.ByteBuffer;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The bytes that a connection has yet to send: a list of 16 KB blocks, with none at all while it is empty. */
public final class OutputQueue {
    private static final int BLOCK_SIZE = 16 * 1024;

    /** What a result that has yet to come counts as, towards the water marks. */
    private static final int AWAITED_WEIGHT = 1024;

    private final Pool pool;
    private @Nullable Block head;
    private @Nullable Block tail;
    private long size;
    private int awaited;

    public OutputQueue(Pool pool) {
        this.pool = pool;
    }

    public long size() {
        return size;
    }

    /** The size, with something for each result that is awaited. */
    public long weight() {
        return size + (long) awaited * AWAITED_WEIGHT;
    }

    public boolean isEmpty() {
        return head == null;
    }

    /** Whether there is something at the front that can be sent. */
    public boolean isReady() {
        return head != null && !head.awaited;
    }

    public void add(byte[] source, int offset, int length) {
        for (int done = 0; done < length; ) {
            Block block = tailWithRoom();
            int count = Math.min(length - done, BLOCK_SIZE - block.end);
            System.arraycopy(source, offset + done, block.bytes, block.end, count);
            block.end += count;
            size += count;
            done += count;
        }
    }

    public void add(ByteBuffer source) {
        while (source.hasRemaining()) {
            Block block = tailWithRoom();
            int count = Math.min(source.remaining(), BLOCK_SIZE - block.end);
            source.get(block.bytes, block.end, count);
            block.end += count;
            size += count;
        }
    }

    /** Adds a range of the caller's array without copying it. */
    public void addShared(byte[] source, int offset, int length) {
        Block block = new Block(source, false);
        block.start = offset;
        block.end = offset + length;
        link(block);
        size += length;
    }

    /** Keeps a place that holds back all behind it. Returns what to call, once, with its bytes. */
    public Consumer<byte[]> addAwaited() {
        Block place = link(new Block(new byte[0], false));
        place.awaited = true;
        awaited++;
        return bytes -> {
            place.bytes = bytes;
            place.end = bytes.length;
            place.awaited = false;
            awaited--;
            size += bytes.length;
        };
    }

    /** Copies what is ready at the front of the queue until that or the target runs out, and removes nothing. */
    public void peek(ByteBuffer target) {
        for (Block block = head; block != null && !block.awaited && target.hasRemaining(); block = block.next) {
            target.put(block.bytes, block.start, Math.min(block.end - block.start, target.remaining()));
        }
    }

    public void remove(long count) {
        size -= count;
        long left = count;
        Block block = head;
        while (block != null && !block.awaited && left >= block.end - block.start) {
            left -= block.end - block.start;
            Block next = block.next;
            pool.give(block);
            block = next;
        }
        head = block;
        if (block == null) {
            tail = null;
        } else {
            block.start += (int) left;
        }
    }

    public void clear() {
        for (Block block = head; block != null; block = block.next) {
            block.awaited = false;
        }
        awaited = 0;
        remove(size);
    }

    private Block tailWithRoom() {
        Block block = tail;
        return block != null && block.pooled && block.end < BLOCK_SIZE ? block : link(pool.take());
    }

    private Block link(Block block) {
        if (tail == null) {
            head = block;
        } else {
            tail.next = block;
        }
        tail = block;
        return block;
    }

    /** A loop's spare blocks. The last one returned goes out first, while it is still in the cache. */
    public static final class Pool {
        /**
         * A block for each descriptor of a full batch: 16 MB, and only after a turn that needed as much. A small heap
         * cannot spare that, and keeps at most a 64th of itself here.
         */
        private static final long CAPACITY = Math.min(1024, Runtime.getRuntime().maxMemory() / 64 / BLOCK_SIZE);

        private @Nullable Block top;
        private int count;

        /** Makes one that has no block yet. */
        public Pool() {}

        private Block take() {
            Block block = top;
            if (block == null) {
                return new Block(new byte[BLOCK_SIZE], true);
            }
            top = block.next;
            count--;
            block.next = null;
            block.start = 0;
            block.end = 0;
            return block;
        }

        private void give(Block block) {
            if (block.pooled && count < CAPACITY) {
                block.next = top;
                top = block;
                count++;
            }
        }
    }

    private static final class Block {
        final boolean pooled;
        byte[] bytes;
        boolean awaited;
        int start;
        int end;

        @Nullable
        Block next;

        Block(byte[] bytes, boolean pooled) {
            this.bytes = bytes;
            this.pooled = pooled;
        }
    }
}
