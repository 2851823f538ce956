package io.aevum.server.internal.keyspace;

import io.aevum.server.internal.memory.Allocator;
import io.aevum.server.internal.structures.HashTable;
import io.aevum.server.internal.structures.ValueStore;
import java.util.List;

/**
 * The work on memory that is done between commands, in short slices: freeing what was deleted, compacting sparse pages,
 * shrinking tables, and giving the JVM back what has lain unused.
 */
public final class Housekeeping {
    /** What a turn of the loop spends on it, and so about what it adds to a request's wait. */
    private static final long SLICE_NANOS = 200_000;

    /** What it spends for each megabyte that the allocator takes from the JVM while memory is waiting to be reused. */
    private static final long NANOS_PER_MEGABYTE_OF_GROWTH = 1_000_000;

    private static final long MEGABYTE = 1 << 20;
    private static final int MAX_SHRINK_STEPS = 16;

    private final ValueStore store;
    private final Allocator allocator;
    private final List<Database> databases;
    private final Compactor compactor;
    private long bytesEverMade;

    Housekeeping(ValueStore store, List<Database> databases) {
        this.store = store;
        this.allocator = store.allocator();
        this.databases = databases;
        this.compactor = new Compactor(store, databases);
    }

    /** Whether the loop should go on calling {@link #runSlice} rather than sleep. */
    public boolean hasWork() {
        return store.reclaimer().pending() > 0 || compactor.isRunning();
    }

    public boolean isCompacting() {
        return compactor.isRunning();
    }

    /** For beforeSleep. */
    public void runSlice() {
        store.endCommand();
        work(SLICE_NANOS);
    }

    /**
     * Called before each command. If the allocator has grown, freeing and compacting catch up at once: a long pipeline
     * would otherwise take new pages faster than the loop's turns could reuse the old ones.
     */
    void keepUpWithGrowth() {
        long grown = allocator.bytesEverMade() - bytesEverMade;
        if (grown > 0) {
            bytesEverMade += grown;
            store.endCommand();
            startCompactionIfWorthwhile();
            work(Math.min(grown, MEGABYTE) * NANOS_PER_MEGABYTE_OF_GROWTH / MEGABYTE);
        }
    }

    /** For serverCron, ten times a second. */
    public void tidy() {
        for (Database database : databases) {
            shrink(database.dataset().all);
            shrink(database.dataset().expiring);
            database.releaseView();
        }
        startCompactionIfWorthwhile();
    }

    /** For serverCron, once a second. */
    public void trim() {
        allocator.trim();
        store.trim();
        compactor.forgetSomeOfLastPass();
    }

    /** Does all of the work now, however long that takes, and gives the JVM back every page that is not in use. */
    public void purge() {
        store.endCommand();
        work(Long.MAX_VALUE / 2);
        compactor.start();
        work(Long.MAX_VALUE / 2);
        allocator.purge();
        store.trim();
    }

    void close() {
        compactor.finish();
    }

    /** Garbage cannot be moved, and the holes that freeing it leaves are soon whole pages. */
    private void startCompactionIfWorthwhile() {
        if (store.reclaimer().pending() == 0) {
            compactor.startIfWorthwhile();
        }
    }

    private void work(long budgetNanos) {
        if (hasWork()) {
            long start = System.nanoTime();
            do {
                if (!store.reclaimer().freeSome()) {
                    compactor.step();
                }
            } while (hasWork() && System.nanoTime() - start < budgetNanos);
        }
    }

    private static void shrink(HashTable table) {
        int steps = 0;
        while (steps < MAX_SHRINK_STEPS && table.shrinkStep()) {
            steps++;
        }
    }
}
