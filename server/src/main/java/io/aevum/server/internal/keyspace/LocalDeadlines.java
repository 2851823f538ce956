package io.aevum.server.internal.keyspace;

import static io.aevum.server.internal.memory.Allocator.NONE;

import io.aevum.server.internal.bytes.Slice;
import io.aevum.server.internal.memory.Account;
import io.aevum.server.internal.memory.Allocator;
import io.aevum.server.internal.structures.HashTable;
import io.aevum.server.internal.structures.Varints;
import java.util.function.Predicate;
import java.util.stream.LongStream;

/**
 * The names of the keys that got their expiry times from a writable replica's own clients. No primary is going to send
 * a DEL for these, so the replica deletes them itself.
 */
final class LocalDeadlines {
    private final Account account;
    private final HashTable names;
    private long cursor = HashTable.SCAN_START;

    LocalDeadlines(Account account) {
        this.account = account;
        this.names = new HashTable(account, 0);
    }

    void add(Slice key) {
        try {
            if (names.get(key) == NONE) {
                names.makeRoom(key.keyedHash());
                long name = account.allocate(Varints.sizeOf(key));
                Varints.writeString(account.allocator().array(name), Allocator.offset(name), key);
                names.add(key.keyedHash(), name);
            }
        } catch (OutOfMemoryError noRoom) {
            // The key is still hidden on time. It only keeps its memory for longer.
        }
    }

    void remove(Slice key) {
        long name = names.get(key);
        if (name != NONE) {
            names.remove(key.keyedHash(), name);
            account.free(name);
        }
    }

    /** Visits the next few names, forgets those that the visitor is done with, and returns how many those were. */
    int sweep(int count, Predicate<Slice> isDone) {
        LongStream.Builder found = LongStream.builder();
        cursor = names.scan(cursor, count, found);
        int before = names.size();
        found.build()
                .mapToObj(name -> names.keyOf(name, new Slice()))
                .filter(isDone)
                .forEach(this::remove);
        return before - names.size();
    }

    boolean freeSome() {
        return names.freeSome(account::freeNow);
    }
}
