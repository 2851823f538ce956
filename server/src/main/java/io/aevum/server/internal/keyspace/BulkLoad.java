package io.aevum.server.internal.keyspace;

import io.aevum.server.internal.bytes.Slice;
import io.aevum.server.internal.structures.Prefetcher;
import io.aevum.server.internal.structures.Value;
import org.jspecify.annotations.Nullable;

/**
 * Stores the keys of a file in one database, a batch at a time. Finding a new key's slot waits for memory, which would
 * be half the cost of loading; a batch's waits overlap. It must end with {@link #flush} or {@link #abandon}.
 */
public final class BulkLoad {
    private static final int BATCH = 32;

    private final Database database;
    private final Prefetcher prefetcher = new Prefetcher();
    private final long[] waiting = new long[BATCH];
    private final long[] keyHashes = new long[BATCH];
    private int count;

    /** How many of the waiting records have been handed to the database. */
    private int admitted;

    public BulkLoad(Database database) {
        this.database = database;
    }

    /** Makes room for keys that are to come. */
    public void expect(int keys, int expiringKeys) {
        database.dataset().all.reserve(keys);
        database.dataset().expiring.reserve(expiringKeys);
    }

    /** Like {@link KeyTransfers#restore}, but the key may not be there until {@link #flush}. */
    public void add(
            Slice key,
            @Nullable Slice string,
            @Nullable Value collection,
            long expireAt,
            long idleSeconds,
            long frequency) {
        waiting[count] = database.transfers().restored(key, string, collection, expireAt, idleSeconds, frequency);
        keyHashes[count++] = key.keyedHash();
        if (count == BATCH) {
            flush();
        }
    }

    /** Gives back the room that was made for keys that never came. */
    public static void trimReservation(Database database) {
        database.dataset().all.trimReservation();
        database.dataset().expiring.trimReservation();
    }

    /** Frees the keys that are waiting. Those that have been stored stay. */
    public void abandon() {
        while (admitted < count) {
            database.records().free(database.dataset().account, waiting[admitted++]);
        }
    }

    /** Stores the keys that are waiting. */
    public void flush() {
        for (int i = 0; i < count; i++) {
            prefetcher.add(database.dataset().all, keyHashes[i]);
        }
        prefetcher.fetch();
        while (admitted < count) {
            long record = waiting[admitted];
            Slice key = database.records().key(record);
            key.rememberHash(keyHashes[admitted++]);
            database.transfers().admit(key, record);
        }
        count = 0;
        admitted = 0;
    }
}
