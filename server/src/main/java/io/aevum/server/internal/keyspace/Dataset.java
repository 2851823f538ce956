package io.aevum.server.internal.keyspace;

import static io.aevum.server.internal.memory.Allocator.NONE;

import io.aevum.server.internal.bytes.Slice;
import io.aevum.server.internal.memory.Account;
import io.aevum.server.internal.memory.Reclaimable;
import io.aevum.server.internal.memory.UndoLog;
import io.aevum.server.internal.structures.HashTable;
import io.aevum.server.internal.structures.ValueStore;
import org.jspecify.annotations.Nullable;

/**
 * The contents of a database: its {@link Records}, in a table of them all and a table of those that expire. A flush
 * swaps in a new one, and this one is then freed in slices, once any snapshot has finished with it.
 */
final class Dataset extends Reclaimable implements UndoLog.Undoable {
    /** About what an empty one takes on the heap, with its two tables. */
    private static final int OBJECT_BYTES = 480;

    /** Counts the records, the tables and the large values. */
    final Account account;

    final HashTable all;

    /** The same records again, for those with an expiry time. */
    final HashTable expiring;

    final FeatureIndex features;

    /** Where active expiry goes on from. */
    long expiryCursor = HashTable.SCAN_START;

    /** Active expiry's estimate of the mean time to live, in milliseconds. */
    long averageTtl;

    /** Null except on a replica that its own clients have given expiry times. */
    @Nullable
    LocalDeadlines localDeadlines;

    @Nullable
    MembershipListener listener;

    private final Slice keyView = new Slice();
    private final ValueStore store;
    private final Records records;
    private boolean discarded;

    Dataset(ValueStore store, Records records, Account parent) {
        this.store = store;
        this.records = records;
        this.account = new Account(store.allocator());
        this.all = new HashTable(account, Records.KEY);
        this.expiring = new HashTable(account, Records.KEY);
        this.features = new FeatureIndex(account, records);
        account.charge(OBJECT_BYTES);
        account.moveTo(parent);
    }

    /** Takes its bytes out of the count, and has them freed. */
    void discard() {
        discarded = true;
        account.moveTo(store.garbage());
        store.reclaimer().suspect(this);
    }

    /** Stores a new record of a key, in place of {@code old} if there is one. If that fails, it frees the new one. */
    void put(Slice key, long record, long old) {
        link(key.keyedHash(), record, old);
        if (old != NONE) {
            records.free(account, old);
        }
        store.allocator().undoLog().add(this, record, old);
    }

    void remove(long keyedHash, long record) {
        unlink(keyedHash, record);
        records.free(account, record);
        store.allocator().undoLog().add(this, NONE, record);
    }

    @Override
    public void undo(long record, long old) {
        if (old == NONE) {
            unlink(all.keyedHashOf(record), record);
        } else {
            records.revive(account, old);
            link(all.keyedHashOf(old), old, record);
        }
        if (record != NONE) {
            records.freeNow(account, record);
        }
    }

    private void link(long hash, long record, long old) {
        boolean expires = records.expires(record);
        boolean expired = old != NONE && records.expires(old);
        try {
            if (old == NONE) {
                all.makeRoom(hash);
            }
            features.makeRoom(old, record);
            if (expires && !expired) {
                expiring.add(hash, record);
            }
        } catch (OutOfMemoryError e) {
            records.free(account, record);
            throw e;
        }
        features.replace(old, record);
        if (old == NONE) {
            all.add(hash, record);
            if (listener != null) {
                listener.onAdded(records.key(record, keyView));
                keyView.clear();
            }
            return;
        }
        all.replace(hash, old, record);
        if (expired && expires) {
            expiring.replace(hash, old, record);
        } else if (expired) {
            expiring.remove(hash, old);
        }
    }

    private void unlink(long keyedHash, long record) {
        if (records.expires(record)) {
            expiring.remove(keyedHash, record);
        }
        all.remove(keyedHash, record);
        features.replace(record, NONE);
        if (listener != null) {
            listener.onRemoved(records.key(record, keyView));
            keyView.clear();
        }
    }

    void addLocalDeadline(Slice key) {
        localDeadlines = localDeadlines == null ? new LocalDeadlines(account) : localDeadlines;
        localDeadlines.add(key);
    }

    /** Call this before changing anything in place: a running snapshot gets the old value while it is still there. */
    void preserve(Slice key, long record) {
        all.beforeChange(key, record);
    }

    /** Takes a running snapshot past some more slots, and returns whether it has had every record. */
    boolean advanceSnapshot(int slots) {
        all.advanceWalk(slots);
        if (isGarbage()) {
            store.reclaimer().suspect(this);
        }
        return !all.isWalking();
    }

    /** Lets compaction move a slice of the records, and returns the cursor to go on from. */
    long compactRecords(long cursor) {
        return all.compact(cursor, record -> {
            long moved = store.allocator().relocate(record);
            if (moved != record && records.expires(moved)) {
                expiring.follow(record, moved);
            }
            if (moved != record) {
                features.follow(moved);
            }
            return moved;
        });
    }

    @Override
    protected boolean isGarbage() {
        return discarded && !all.isWalking();
    }

    @Override
    protected boolean freeSome() {
        if (localDeadlines != null) {
            localDeadlines = localDeadlines.freeSome() ? null : localDeadlines;
            return false;
        }
        boolean done = features.timedHashes.freeSome()
                && expiring.freeSome(record -> {})
                && all.freeSome(record -> records.freeNow(account, record));
        if (done) {
            account.moveTo(null);
        }
        return done;
    }
}
