package io.aevum.server.internal.keyspace;

import static io.aevum.server.internal.keyspace.Database.NOT_GIVEN;

import io.aevum.server.internal.bytes.Slice;
import io.aevum.server.internal.structures.Type;
import io.aevum.server.internal.structures.Value;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Brings whole keys into one {@link Database}, or out of it: from another key, from a file or from RESTORE. */
public final class KeyTransfers {
    private final Database db;
    private final Records records;
    private final Changes changes;
    private final Usage usage;

    KeyTransfers(Database db, Records records, Changes changes, Usage usage) {
        this.db = db;
        this.records = records;
        this.changes = changes;
        this.usage = usage;
    }

    /** Moves an existing key, with its expiry time, to another name or database, replacing what is there. */
    public void move(Slice from, Database target, Slice to) {
        long record = db.existing(from);
        Type replacedType = target.typeOf(to);
        long moved = records.relabel(target.dataset().account, record, to, db.expireAtOf(record));
        try {
            target.transfers().replace(to, moved);
        } catch (OutOfMemoryError e) {
            Value head = records.head(record);
            if (head != null) {
                db.valueStore().returnTo(head, db.dataset().account);
            }
            throw e;
        }
        records.setUsage(moved, records.usage(record));
        db.dataset().remove(from.keyedHash(), record);
        changes.announce(db, from, db.equals(target) ? Event.RENAME_FROM : Event.MOVE_FROM);
        changes.announce(target, to, db.equals(target) ? Event.RENAME_TO : Event.MOVE_TO);
        target.announceOverwrite(to, replacedType, records.type(moved));
    }

    /** Like {@link #move}, but the key stays here too. */
    public void copy(Slice from, Database target, Slice to) {
        long record = db.existing(from);
        Type replacedType = target.typeOf(to);
        Value head = records.head(record);
        target.transfers()
                .replace(
                        to,
                        head != null
                                ? records.create(target.dataset().account, to, db.expireAtOf(record), head.duplicate())
                                : records.relabel(target.dataset().account, record, to, db.expireAtOf(record)));
        changes.announce(target, to, Event.COPY_TO);
        target.announceOverwrite(to, replacedType, records.type(record));
    }

    /** Stores a string or else a collection that comes from a file or from RESTORE, with what is known of its use. */
    public void restore(
            Slice key,
            @Nullable Slice string,
            @Nullable Value collection,
            long expireAt,
            long idleSeconds,
            long frequency) {
        admit(key, restored(key, string, collection, expireAt, idleSeconds, frequency));
        if (changes.isFollowing()) {
            db.noteNewDeadline(key);
        }
    }

    /** The record for {@link #restore}. */
    long restored(
            Slice key,
            @Nullable Slice string,
            @Nullable Value collection,
            long expireAt,
            long idleSeconds,
            long frequency) {
        long record = collection != null
                ? records.create(db.dataset().account, key, expireAt, collection)
                : records.create(db.dataset().account, key, expireAt, Objects.requireNonNull(string));
        usage.start(record, idleSeconds, frequency);
        return record;
    }

    /** Stores what has been {@link #restored}. */
    void admit(Slice key, long record) {
        long old = db.live(key);
        Type replacedType = db.typeOfRecord(old);
        db.insert(key, record, old);
        changes.announce(db, key, Event.NEW);
        changes.announce(db, key, Event.RESTORE);
        db.announceOverwrite(key, replacedType, records.type(record));
    }

    /** Stores a key as a new one, even where it takes the place of another. */
    private void replace(Slice key, long record) {
        db.insert(key, record, db.live(key));
        usage.start(record, NOT_GIVEN, NOT_GIVEN);
        changes.announce(db, key, Event.NEW);
    }
}
