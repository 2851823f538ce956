package io.aevum.server.internal.structures.set;

import static io.aevum.server.internal.memory.Allocator.NONE;

import io.aevum.server.internal.bytes.Slice;
import io.aevum.server.internal.memory.Account;
import io.aevum.server.internal.memory.Allocator;
import io.aevum.server.internal.memory.UndoLog;
import io.aevum.server.internal.structures.HashTable;
import io.aevum.server.internal.structures.Varints;
import io.aevum.server.internal.structures.Walk;
import java.util.function.Consumer;

/** A large set: a {@link HashTable} with one block for each member, which holds its length and its bytes. */
final class MemberTable implements UndoLog.Undoable {
    private final Account account;
    private final HashTable table;

    MemberTable(Account account) {
        this.account = account;
        this.table = new HashTable(account, 0);
    }

    int size() {
        return table.size();
    }

    boolean contains(Slice member) {
        return table.get(member) != NONE;
    }

    boolean add(Slice member) {
        if (contains(member)) {
            return false;
        }
        table.makeRoom(member.keyedHash());
        long element = account.allocate(Varints.sizeOf(member));
        Varints.writeString(account.allocator().array(element), Allocator.offset(element), member);
        table.add(member.keyedHash(), element);
        account.allocator().undoLog().add(this, element, NONE);
        return true;
    }

    @Override
    public void undo(long element, long none) {
        table.remove(table.keyedHashOf(element), element);
        account.freeNow(element);
    }

    boolean remove(Slice member) {
        long element = table.get(member);
        if (element != NONE) {
            table.remove(member.keyedHash(), element);
            account.free(element);
        }
        return element != NONE;
    }

    long scan(long cursor, long count, Consumer<? super Slice> visitor) {
        return table.scan(cursor, count, element -> visitor.accept(table.keyOf(element, new Slice())));
    }

    HashTable byName() {
        return table;
    }

    Walk beginWalk(Consumer<? super Slice> receiver) {
        return table.walk(element -> receiver.accept(table.keyOf(element, new Slice())));
    }

    Slice random() {
        return table.keyOf(table.random(), new Slice());
    }

    long compact(long cursor) {
        return table.compact(cursor, account.allocator()::relocate);
    }

    boolean freeSome() {
        return table.freeSome(account::freeNow);
    }
}
