package io.aevum.server.internal.keyspace;

import io.aevum.server.internal.bytes.Slice;
import io.aevum.server.internal.structures.Value;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Stores the keys of a file in one database, a batch at a time. Finding a new key's slot waits for memory, which would
 * be half the cost of loading; a batch's waits overlap.
 */
public final class BulkLoad {
    private static final int BATCH = 32;

    private final Database database;
    private final @Nullable Object[] waiting = new Object[BATCH];
    private final long[] keyHashes = new long[BATCH];
    private final Slice waitingKey = new Slice();
    private int count;

    public BulkLoad(Database database) {
        this.database = database;
    }

    /** Makes room for keys that are to come. */
    public void expect(int keys) {
        database.dataset().all.reserve(keys);
        database.dataset().settle();
    }

    /** Like {@link Database#restore}, but the key may not be there until {@link #flush}. */
    public void add(
            Slice key,
            @Nullable Slice string,
            @Nullable Value collection,
            long expireAt,
            long idleSeconds,
            long frequency) {
        waiting[count] = database.restored(key, string, collection, expireAt, idleSeconds, frequency);
        keyHashes[count++] = key.keyedHash();
        if (count == BATCH) {
            flush();
        }
    }

    public void flush() {
        database.prefetch(keyHashes, count);
        for (int i = 0; i < count; i++) {
            Object stored = Objects.requireNonNull(waiting[i]);
            Records.key(Records.of(stored), waitingKey).rememberHash(keyHashes[i]);
            database.admit(waitingKey, stored);
        }
        count = 0;
    }
}
