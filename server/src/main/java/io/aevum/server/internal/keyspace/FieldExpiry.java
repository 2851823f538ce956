package io.aevum.server.internal.keyspace;

import static io.aevum.server.internal.memory.Allocator.NONE;

import io.aevum.server.internal.bytes.Slice;
import io.aevum.server.internal.protocol.Request;
import io.aevum.server.internal.structures.DeadlineQueue;
import io.aevum.server.internal.structures.hash.Hash;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The expiry of hash fields in one database. No command sees a field whose time has passed. Opening a hash deletes a
 * batch of such fields. If more are left, or if this server may not delete them, a reader gets a view that hides them,
 * and a writer deletes those that it names. Each deletion is announced as {@link Event#HEXPIRED}.
 */
public final class FieldExpiry {
    /** The most fields that are deleted in one go, which bounds a command's wait and the length of the HDEL. */
    private static final int BATCH = 256;

    private final Database database;
    private final Records records;
    private final Changes changes;
    private final KeyspaceStatistics statistics;

    FieldExpiry(Database database, Records records, Changes changes, KeyspaceStatistics statistics) {
        this.database = database;
        this.records = records;
        this.changes = changes;
        this.statistics = statistics;
    }

    /** Fields with a time before this one have expired. None has while a log or a primary's stream is replayed. */
    public long cutoff() {
        return changes.isReplaying() ? Long.MIN_VALUE : database.now();
    }

    /**
     * Like {@link Database#lookUpForWriteOrEmpty}, for a hash.
     *
     * @param names includes every field that the command will use
     */
    public Hash lookUpForWriteOrEmpty(Slice key, List<Slice> names) {
        Hash hash = database.lookUpForWriteOrEmpty(key, Hash.CODEC);
        return hash.nextExpiry() >= cutoff() ? hash : withoutExpired(key, hash, names);
    }

    /** Like {@link #lookUpForWriteOrEmpty(Slice, List)}, for a request whose key comes first, and whose other words include the fields. */
    public Hash lookUpForWriteOrEmpty(Request request) {
        Hash hash = database.lookUpForWriteOrEmpty(request.get(1), Hash.CODEC);
        return hash.nextExpiry() >= cutoff()
                ? hash
                : withoutExpired(request.get(1), hash, request.words(2, request.count()));
    }

    private Hash withoutExpired(Slice key, Hash hash, List<Slice> names) {
        long cutoff = cutoff();
        List<Slice> deleted = new ArrayList<>();
        if (!changes.keepsExpiredKeys()) {
            deleted.addAll(hash.removeExpired(cutoff, BATCH));
        }
        for (Slice name : names) {
            long expireAt = hash.expireAt(name);
            if (expireAt != Hash.NO_FIELD && expireAt < cutoff && hash.remove(name)) {
                deleted.add(name);
            }
        }
        commit(key, hash, deleted);
        return hash.isExhausted() ? database.empty(Hash.CODEC) : hash;
    }

    /**
     * Lets the fields of an opened hash be given times. Call it before the first change: it may run out of memory, and
     * it changes nothing that a client can read but the name of the encoding.
     */
    public void allowExpiry(Slice key, Hash hash) {
        hash.allowExpiry();
        long record = database.dataset().all.get(key);
        if (record != NONE && hash.size() > 0 && !records.isTimed(record)) {
            database.moveToNewRecord(key, record, hash);
        }
    }

    /** What a reader may see of a stored hash, or null if its last field has now been deleted. */
    @Nullable
    Hash visiblePart(Slice key, long record, Hash hash) {
        long cutoff = cutoff();
        if (hash.nextExpiry() < cutoff && !changes.keepsExpiredKeys()) {
            deleteBatch(key, record, hash);
        }
        return hash.isExhausted() ? null : hash.asOf(cutoff);
    }

    /** For active expiry: deletes a batch of the fields that expired first, and returns whether there were any. */
    boolean deleteNextBatch() {
        DeadlineQueue hashes = database.dataset().features.timedHashes;
        if (hashes.firstDeadline() >= cutoff()) {
            return false;
        }
        long record = hashes.firstElement();
        if (!database.deleteIfExpired(record)) {
            statistics.activelyExpiredFields += deleteBatch(records.key(record), record, records.hash(record));
        }
        return true;
    }

    int deleteBatch(Slice key, long record, Hash hash) {
        database.dataset().preserve(key, record);
        List<Slice> deleted = hash.removeExpired(cutoff(), BATCH);
        commit(key, hash, deleted);
        return deleted.size();
    }

    private void commit(Slice key, Hash hash, List<Slice> deleted) {
        if (!deleted.isEmpty()) {
            statistics.expiredFields += deleted.size();
            database.commit(key, hash, Event.HEXPIRED, deleted);
        }
    }
}
