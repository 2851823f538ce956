package io.aevum.server.internal.structures;

import io.aevum.server.internal.config.Config;
import io.aevum.server.internal.memory.Allocator;
import io.aevum.server.internal.memory.Layout;

/** Stores with tiny pages and poison, in which a little data takes every path of the allocator. */
public final class TestStores {
    public static final Layout TINY = new Layout(8192, 1024, 1L << 30, true);

    private TestStores() {}

    public static ValueStore of(Config config) {
        return new ValueStore(config, new Allocator(TINY));
    }

    /** Frees all that no key holds, and returns the number of blocks that are left. */
    public static long blocksAfterFreeing(ValueStore store) {
        store.endCommand();
        while (store.reclaimer().pending() > 0) {
            store.reclaimer().freeSome();
        }
        return store.allocator().blockCount();
    }

    /** Moves each of a large value's blocks that lies in a sparse page. */
    public static void compact(ValueStore store, Value value) {
        store.allocator().releaseDeferred();
        store.allocator().beginEvacuation();
        long cursor = Value.COMPACTION_START;
        do {
            cursor = value.packed() == null ? value.compact(cursor) : cursor;
        } while (cursor != Value.COMPACTION_START);
        store.allocator().endEvacuation();
    }
}
