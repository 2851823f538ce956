package io.aevum.server.internal.structures.hash;

import static io.aevum.server.internal.memory.Allocator.NONE;

import io.aevum.server.internal.bytes.Slice;
import io.aevum.server.internal.memory.Account;
import io.aevum.server.internal.memory.Allocator;
import io.aevum.server.internal.memory.UndoLog;
import io.aevum.server.internal.structures.HashTable;
import io.aevum.server.internal.structures.Varints;
import io.aevum.server.internal.structures.Walk;
import io.aevum.server.internal.structures.hash.Hash.Field;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * A large hash: a {@link HashTable} with one block for each field.
 *
 * <pre>
 * | flags (1) | name length | name | value length | value |
 * </pre>
 *
 * No flag is defined. The byte leaves room for saying that more follows the value, such as an expiry time.
 */
final class FieldTable implements UndoLog.Undoable {
    private static final int NAME = 1;

    private final Account account;
    private final Allocator allocator;
    private final HashTable table;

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

    /** Returns whether the field is new. A value that needs a block of the same size is overwritten in place. */
    boolean put(Slice name, Slice value) {
        long length = NAME + Varints.sizeOf(name) + Varints.sizeOf(value);
        long old = table.get(name);
        if (old != NONE
                && length <= Integer.MAX_VALUE
                && allocator.isRightSize(old, (int) length)
                && !allocator.undoLog().isRecording()) {
            table.beforeChange(name, old);
            Varints.writeString(allocator.array(old), valueOffset(old), value);
            return false;
        }
        if (old == NONE) {
            table.makeRoom(name.keyedHash());
        }
        long field = account.allocate(length);
        byte[] array = allocator.array(field);
        array[Allocator.offset(field)] = 0;
        Varints.writeString(array, Varints.writeString(array, Allocator.offset(field) + NAME, name), value);
        if (old == NONE) {
            table.add(name.keyedHash(), field);
        } else {
            table.replace(name.keyedHash(), old, field);
            account.free(old);
        }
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
        }
        account.freeNow(field);
    }

    boolean remove(Slice name) {
        long field = table.get(name);
        if (field != NONE) {
            table.remove(name.keyedHash(), field);
            account.free(field);
        }
        return field != NONE;
    }

    long scan(long cursor, long count, Consumer<? super Field> visitor) {
        return table.scan(cursor, count, field -> visitor.accept(open(field)));
    }

    Walk beginWalk(Consumer<? super Field> receiver) {
        return table.walk(field -> receiver.accept(open(field)));
    }

    Field random() {
        return open(table.random());
    }

    long compact(long cursor) {
        return table.compact(cursor, allocator::relocate);
    }

    boolean freeSome() {
        return table.freeSome(account::freeNow);
    }

    private Field open(long field) {
        return new Field(table.keyOf(field, new Slice()), valueOf(field));
    }

    private Slice valueOf(long field) {
        return Varints.readString(allocator.array(field), valueOffset(field), new Slice());
    }

    private int valueOffset(long field) {
        return Varints.skipString(allocator.array(field), Allocator.offset(field) + NAME);
    }
}
