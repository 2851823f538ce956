package io.aevum.server.internal.keyspace;

import static io.aevum.server.internal.keyspace.Database.KEEP_EXPIRY;
import static io.aevum.server.internal.keyspace.Database.NO_EXPIRY;
import static io.aevum.server.internal.memory.Allocator.NONE;

import io.aevum.server.internal.bytes.Slice;
import io.aevum.server.internal.keyspace.Records.StringForm;
import io.aevum.server.internal.structures.LargeString;
import io.aevum.server.internal.structures.Type;
import java.util.function.Consumer;

/** The ways to store and change the strings of one {@link Database}. Each change is announced. */
public final class StringWrites {
    private final Database db;
    private final Records records;
    private final Changes changes;
    private final Usage usage;

    StringWrites(Database db, Records records, Changes changes, Usage usage) {
        this.db = db;
        this.records = records;
        this.changes = changes;
        this.usage = usage;
    }

    /**
     * Makes a key a string, whatever it was.
     *
     * @param expireAt Unix milliseconds, {@link Database#NO_EXPIRY} or {@link Database#KEEP_EXPIRY}
     */
    public void put(Slice key, Slice value, long expireAt, Event event) {
        long old = db.live(key);
        if (old != NONE && event == Event.SET) { // Any other has looked the key up already.
            usage.touch(old);
        }
        Type replacedType = event == Event.SET ? db.typeOfRecord(old) : null;
        long oldExpireAt = db.expireAtOf(old);
        long newExpireAt = expireAt == KEEP_EXPIRY ? oldExpireAt : expireAt;
        long record = old;
        if (old != NONE
                && (oldExpireAt == NO_EXPIRY) == (newExpireAt == NO_EXPIRY)
                && !records.needsHead(value.length())
                && !records.isTimed(old)
                && records.isRightSizeFor(old, value.length())
                && db.mayOverwrite()) {
            db.overwrite(key, old, Type.STRING, value);
            if (newExpireAt != oldExpireAt) {
                records.setExpireAt(old, newExpireAt);
            }
        } else {
            record = records.create(db.dataset().account, key, newExpireAt, value);
            db.put(key, record, old);
        }
        if (event == Event.INCRBYFLOAT) {
            records.setForm(record, StringForm.FLOAT);
        }
        db.announceOverwrite(key, replacedType, Type.STRING);
        changes.announce(db, key, event);
        if (expireAt >= 0) {
            changes.announce(db, key, Event.EXPIRE);
        }
    }

    /**
     * Changes a string in place, after making it or lengthening it with zeros as needed.
     *
     * @param firstChanged the editor changes no byte before this one
     * @param minLength unless this is 0, the editor changes no byte from here on
     * @param editor gets the whole string, and writes to its array; it must not use the database
     * @return the string's new length
     */
    public int edit(Slice key, int firstChanged, int minLength, Consumer<Slice> editor, Event event) {
        long record = db.live(key);
        Slice before = record == NONE ? new Slice() : db.entryOf(record).string();
        boolean isLonger = minLength > before.length();
        if (record != NONE && records.head(record) instanceof LargeString large) {
            db.dataset().preserve(key, record);
            large.prepareEdit(firstChanged, minLength);
        } else if (record != NONE && (!isLonger || records.hasRoomFor(record, minLength))) {
            db.dataset().preserve(key, record);
            records.pad(record, Math.max(minLength, before.length()));
        } else {
            long old = record;
            record = records.createPadded(db.dataset().account, key, db.expireAtOf(old), before, minLength);
            db.put(key, record, old);
        }
        records.setForm(record, StringForm.EDITED);
        Slice string = db.entryOf(record).string();
        editor.accept(string);
        changes.announce(db, key, event);
        return string.length();
    }

    /** Writes into a string at an offset, as {@link #edit} does. */
    public int write(Slice key, int offset, Slice bytes, Event event) {
        Consumer<Slice> editor = string -> bytes.copyTo(string.array(), string.offset() + offset);
        return edit(key, offset, offset + bytes.length(), editor, event);
    }
}
