package io.aevum.server.internal.keyspace;

import io.aevum.server.internal.bytes.Slice;
import io.aevum.server.internal.structures.HashTable;
import java.util.function.Consumer;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;

/**
 * The contents of a database, in the stored forms of {@link Records}. It keeps three things true through every change:
 * the index of keys that expire, the byte count, and the view of a running snapshot. A flush swaps in a new one.
 */
final class Dataset {
    final HashTable<Object> all = new Table();
    /** The same stored forms again, for those with an expiry time. */
    final HashTable<Object> expiring = new Table();

    /** Where active expiry goes on from. */
    long expiryCursor = HashTable.SCAN_START;
    /** Active expiry's estimate of the mean time to live, in milliseconds. */
    long averageTtl;

    private LongConsumer onGrowth;
    private long reportedBytes;
    private long storedBytes;
    /** Every record bears this epoch, except those that a running snapshot has yet to save. */
    private boolean epoch;

    private @Nullable Consumer<Object> snapshot;

    /** Room for {@link HashTable#prefetch} to work in, and after that its result. */
    private int[] prefetched = {};

    Dataset(LongConsumer onGrowth) {
        this.onGrowth = onGrowth;
        settle();
    }

    /** Takes its bytes out of the count, because it is being dropped. */
    void discard() {
        onGrowth.accept(-reportedBytes);
    }

    /** Moves its bytes to another count. */
    void reportTo(LongConsumer other) {
        discard();
        onGrowth = other;
        onGrowth.accept(reportedBytes);
    }

    /** Reports how much it has grown or shrunk, so that the total is there to be read before each command. */
    void settle() {
        long bytes = storedBytes + all.footprint() + expiring.footprint();
        onGrowth.accept(bytes - reportedBytes);
        reportedBytes = bytes;
    }

    void prefetch(long[] keyedHashes, int count) {
        if (prefetched.length <= count) {
            prefetched = new int[keyedHashes.length + 1];
        }
        prefetched[count] = all.prefetch(keyedHashes, count, prefetched);
    }

    /** Stores a new form of a key, in place of {@code old} if there is one. */
    void put(Slice key, Object stored, @Nullable Object old) {
        if (old != null) {
            preserve(old);
        }
        byte[] record = Records.of(stored);
        Records.setEpoch(record, epoch);
        all.put(key, stored);
        storedBytes += Records.footprint(stored) - (old == null ? 0 : Records.footprint(old));
        if (Records.expires(record)) {
            expiring.put(key, stored);
        } else if (old != null && Records.expires(Records.of(old))) {
            expiring.remove(key);
        }
        settle();
    }

    void remove(Slice key, Object stored) {
        preserve(stored);
        storedBytes -= Records.footprint(stored);
        if (Records.expires(Records.of(stored))) {
            expiring.remove(key);
        }
        all.remove(key);
        settle();
    }

    /** Accounts for a value that has grown or shrunk in place. */
    void recount(Records.Boxed boxed) {
        long bytes = boxed.value.footprint();
        storedBytes += bytes - boxed.valueBytes;
        boxed.valueBytes = bytes;
        settle();
    }

    /** Call this before changing anything in place: a running snapshot gets the old value while it is still there. */
    void preserve(Object stored) {
        if (snapshot != null && Records.epoch(Records.of(stored)) != epoch) {
            snapshot.accept(stored);
            Records.setEpoch(Records.of(stored), epoch);
        }
    }

    /** Marks everything as yet to be saved, in O(1). */
    void beginSnapshot(Consumer<Object> saver) {
        snapshot = saver;
        epoch = !epoch;
    }

    void endSnapshot() {
        snapshot = null;
    }

    private static final class Table extends HashTable<Object> {
        /** Less an array's header. Few records start where a line does, so this far in is the second line. */
        private static final int CACHE_LINE = 48;

        @Override
        protected boolean hasKey(Object stored, Slice key) {
            return Records.hasKey(Records.of(stored), key);
        }

        @Override
        protected int touch(Object stored) {
            byte[] record = Records.of(stored);
            return record[Math.min(record.length - 1, CACHE_LINE)];
        }
    }
}
