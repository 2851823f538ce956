package io.aevum.server.internal.structures.hash;

import static io.aevum.server.internal.memory.Allocator.NONE;
import static io.aevum.server.internal.structures.DeadlineQueue.NEVER;

import io.aevum.server.internal.bytes.Slice;
import io.aevum.server.internal.memory.Account;
import io.aevum.server.internal.memory.Allocator;
import io.aevum.server.internal.memory.Binary;
import io.aevum.server.internal.memory.UndoLog;
import io.aevum.server.internal.structures.DeadlineQueue;
import io.aevum.server.internal.structures.HashTable;
import io.aevum.server.internal.structures.Value;
import io.aevum.server.internal.structures.Varints;
import io.aevum.server.internal.structures.Walk;
import io.aevum.server.internal.structures.hash.Hash.Field;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * A large hash: a {@link HashTable} with one block for each field.
 *
 * <pre>
 * | flags (1) | name length | name | value length | value | position in the queue (4, if flagged) |
 * </pre>
 *
 * A field that expires is flagged, and is in a {@link DeadlineQueue}, which holds its time.
 */
final class FieldTable implements UndoLog.Undoable {
    private static final int NAME = 1;
    private static final byte EXPIRES = 1;
    private static final int NOT_QUEUED = -1;

    /** A cursor of compaction from here up is the queue's. One below it is the table's. */
    private static final long QUEUE_CURSOR = 1L << Integer.SIZE;

    private final Account account;
    private final Allocator allocator;
    private final HashTable table;

    /** Null until the fields may expire. */
    private @Nullable DeadlineQueue deadlines;

    FieldTable(Account account) {
        this.account = account;
        this.allocator = account.allocator();
        this.table = new HashTable(account, NAME);
    }

    int size() {
        return table.size();
    }

    @Nullable
    Slice get(Slice name) {
        long field = table.get(name);
        return field == NONE ? null : valueOf(field);
    }

    boolean isTimed() {
        return deadlines != null;
    }

    void allowExpiry() {
        if (deadlines == null) {
            deadlines = new DeadlineQueue(account, this::setPosition);
        }
    }

    long expireAt(Slice name) {
        long field = table.get(name);
        return field == NONE ? Hash.NO_FIELD : expireAtOf(field);
    }

    long nextExpiry() {
        return deadlines == null ? NEVER : deadlines.firstDeadline();
    }

    /** Visits the names of the fields with a time before the cutoff, for as long as the visitor says true. */
    void forEachExpired(long cutoff, Predicate<Slice> visitor) {
        deadlines().forEachBefore(cutoff, field -> visitor.test(table.keyOf(field, new Slice())));
    }

    /** Returns whether the field is new. A value that needs a block of the same size is overwritten in place. */
    boolean put(Slice name, Slice value, long expireAt) {
        long length = NAME
                + Varints.sizeOf(name)
                + Varints.sizeOf(value)
                + (expireAt == NEVER ? 0 : DeadlineQueue.POSITION_BYTES);
        long old = table.get(name);
        int position = positionOf(old);
        if (position == NOT_QUEUED && expireAt != NEVER) {
            deadlines().makeRoom();
        }
        noteTimeForUndo(old);
        if (old != NONE
                && length <= Integer.MAX_VALUE
                && allocator.isRightSize(old, (int) length)
                && !allocator.undoLog().isRecording()) {
            table.beforeChange(name, old);
            Varints.writeString(allocator.array(old), valueOffset(old), value);
            requeue(position, old, expireAt);
            return false;
        }
        if (old == NONE) {
            table.makeRoom(name.keyedHash());
        }
        long field = account.allocate(length);
        byte[] array = allocator.array(field);
        Varints.writeString(array, Varints.writeString(array, Allocator.offset(field) + NAME, name), value);
        if (old == NONE) {
            table.add(name.keyedHash(), field);
        } else {
            table.replace(name.keyedHash(), old, field);
            account.free(old);
        }
        requeue(position, field, expireAt);
        allocator.undoLog().add(this, field, old);
        return old == NONE;
    }

    @Override
    public void undo(long field, long old) {
        if (old == NONE) {
            table.remove(table.keyedHashOf(field), field);
        } else {
            account.revive(old);
            table.replace(table.keyedHashOf(field), field, old);
            requeue(NOT_QUEUED, old, NEVER); // If it had a time, the step that is undone next restores that.
        }
        requeue(positionOf(field), field, NEVER);
        account.freeNow(field);
    }

    /** Changes the time of a field that is there. Only giving it a first one can run out of memory. */
    void setExpireAt(Slice name, long expireAt) {
        long field = table.get(name);
        if (expires(field)) {
            noteTimeForUndo(field);
            table.beforeChange(name, field);
            requeue(positionOf(field), field, expireAt);
        } else if (expireAt != NEVER) {
            put(name, valueOf(field), expireAt);
        }
    }

    boolean remove(Slice name) {
        long field = table.get(name);
        if (field != NONE) {
            table.remove(name.keyedHash(), field);
            requeue(positionOf(field), field, NEVER);
            account.free(field);
        }
        return field != NONE;
    }

    long scan(long cursor, long count, Consumer<? super Field> visitor) {
        return table.scan(cursor, count, field -> visitor.accept(open(field)));
    }

    HashTable byName() {
        return table;
    }

    Walk beginWalk(Consumer<? super Field> receiver) {
        return table.walk(field -> receiver.accept(open(field)));
    }

    Field random() {
        return open(table.random());
    }

    long compact(long cursor) {
        if (cursor >= QUEUE_CURSOR) {
            long next = deadlines().compact(cursor - QUEUE_CURSOR);
            return next == Value.COMPACTION_START ? next : QUEUE_CURSOR + next;
        }
        long next = table.compact(cursor, this::relocate);
        return next == HashTable.SCAN_START && deadlines != null ? QUEUE_CURSOR : next;
    }

    boolean freeSome() {
        return (deadlines == null || deadlines.freeSome()) && table.freeSome(account::freeNow);
    }

    private void noteTimeForUndo(long field) {
        if (field != NONE && expires(field) && allocator.undoLog().isRecording()) {
            allocator.undoLog().add(this::restoreTime, field, expireAtOf(field));
        }
    }

    private void restoreTime(long field, long expireAt) {
        if (!expires(field)) {
            deadlines().makeRoom();
        }
        requeue(positionOf(field), field, expireAt);
    }

    private long relocate(long field) {
        long moved = allocator.relocate(field);
        if (moved != field && expires(moved)) {
            deadlines().follow(positionOf(moved), moved);
        }
        return moved;
    }

    /** Makes the queue and a field's flag agree with its new time. The field was at the given position, if at any. */
    private void requeue(int position, long field, long expireAt) {
        allocator.array(field)[Allocator.offset(field)] = expireAt == NEVER ? 0 : EXPIRES;
        if (position != NOT_QUEUED && expireAt != NEVER) {
            deadlines().replace(position, field, expireAt);
        } else if (position != NOT_QUEUED) {
            deadlines().remove(position);
        } else if (expireAt != NEVER) {
            deadlines().add(field, expireAt);
        }
    }

    private DeadlineQueue deadlines() {
        return Objects.requireNonNull(deadlines);
    }

    private boolean expires(long field) {
        return allocator.array(field)[Allocator.offset(field)] == EXPIRES;
    }

    private long expireAtOf(long field) {
        return expires(field) ? deadlines().deadlineAt(positionOf(field)) : NEVER;
    }

    private int positionOf(long field) {
        return field != NONE && expires(field) ? Binary.getInt(allocator.array(field), valueEnd(field)) : NOT_QUEUED;
    }

    private void setPosition(long field, int position) {
        Binary.setInt(allocator.array(field), valueEnd(field), position);
    }

    private int valueEnd(long field) {
        return Varints.skipString(allocator.array(field), valueOffset(field));
    }

    private Field open(long field) {
        return new Field(table.keyOf(field, new Slice()), valueOf(field), expireAtOf(field));
    }

    private Slice valueOf(long field) {
        return Varints.readString(allocator.array(field), valueOffset(field), new Slice());
    }

    private int valueOffset(long field) {
        return Varints.skipString(allocator.array(field), Allocator.offset(field) + NAME);
    }
}
