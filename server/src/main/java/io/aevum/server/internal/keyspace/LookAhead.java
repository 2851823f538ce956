package io.aevum.server.internal.keyspace;

import static io.aevum.server.internal.memory.Allocator.NONE;

import io.aevum.server.internal.bytes.Slice;
import io.aevum.server.internal.structures.HashTable;
import io.aevum.server.internal.structures.Members;
import io.aevum.server.internal.structures.Prefetcher;
import org.jspecify.annotations.Nullable;

/**
 * Hears which keys and members the next few commands will look up, and has a {@link Prefetcher} fetch them from memory
 * together. These are only hints: it changes and counts nothing, so a wrong one costs a little time and no more.
 */
public final class LookAhead {
    private final Prefetcher prefetcher = new Prefetcher();

    /** Whether a database has so many keys that {@link #addKey} pays. */
    public static boolean paysForKeys(Database database) {
        return Prefetcher.paysFor(database.dataset().all);
    }

    /**
     * The table in which a key's collection finds its members, if it has so many that {@link #addMember} pays. This
     * reads the key's record, so {@link #fetch} the keys first.
     */
    public static @Nullable HashTable largeTableOf(Database database, Slice key) {
        long record = database.dataset().all.firstWithHash(key.keyedHash());
        HashTable table = record != NONE && database.records().head(record) instanceof Members<?> collection
                ? collection.tableOfMembers()
                : null;
        return table != null && Prefetcher.paysFor(table) ? table : null;
    }

    /** Notes a key. A write may also need the key's slot in the table of expiring keys. */
    public void addKey(Database database, Slice key, boolean isWritten) {
        Dataset dataset = database.dataset();
        prefetcher.add(dataset.all, key.keyedHash());
        if (isWritten && Prefetcher.paysFor(dataset.expiring)) {
            prefetcher.add(dataset.expiring, key.keyedHash());
        }
    }

    /** Notes a member of a table from {@link #largeTableOf}. */
    public void addMember(HashTable table, Slice member) {
        prefetcher.add(table, member.keyedHash());
    }

    /** Fetches all that has been noted. */
    public void fetch() {
        prefetcher.fetch();
    }
}
