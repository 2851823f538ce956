package io.aevum.server.internal.keyspace;

import io.aevum.server.internal.memory.Allocator;
import io.aevum.server.internal.structures.HashTable;
import io.aevum.server.internal.structures.Value;
import io.aevum.server.internal.structures.ValueStore;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.function.LongUnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * Empties sparse pages, so that they can serve another size or go back to the JVM. A block does not know who refers to
 * it, so a pass goes through the owners in bounded steps: the databases' slots, their records, then the large values.
 * It reads only the blocks that move, and ends as soon as the chosen pages are empty.
 *
 * <p>It must run between commands, when no view of a block is left.
 */
final class Compactor {
    /** A pass starts when it could free this share of the bytes in use, and at least {@link #LEAST_PAGES}. */
    private static final int WORTHWHILE_SHARE = 40;

    private static final int LEAST_PAGES = 2;

    /** Takes a cursor through some blocks, and returns the next, or the starting cursor when there are no more. */
    private final Deque<LongUnaryOperator> stages = new ArrayDeque<>();

    private final ValueStore store;
    private final Allocator allocator;
    private final List<Database> databases;
    private long cursor;
    private int nextValue;
    private @Nullable Value currentValue;
    private boolean running;

    /** What the last pass could not free. Only waste beyond it is worth another, or passes would run without end. */
    private long leftOverBytes;

    Compactor(ValueStore store, List<Database> databases) {
        this.store = store;
        this.allocator = store.allocator();
        this.databases = databases;
    }

    boolean isRunning() {
        return running;
    }

    /** Starts a pass if there is enough to gain. */
    void startIfWorthwhile() {
        if (!running) {
            long bytes = allocator.compactableBytes();
            leftOverBytes = Math.min(leftOverBytes, bytes);
            long least = (long) LEAST_PAGES * allocator.layout().pageBytes();
            if (bytes - leftOverBytes > Math.max(allocator.allocatedBytes() / WORTHWHILE_SHARE, least)) {
                start();
            }
        }
    }

    /** Lets a later pass try again what the last one could not move. */
    void forgetSomeOfLastPass() {
        leftOverBytes /= 2;
    }

    /** Starts a pass, in place of any that is running. */
    void start() {
        finish();
        running = true;
        allocator.beginEvacuation();
        for (Database database : databases) {
            if (database.size() > 0) {
                stages.addFirst(from -> database.dataset().all.compactSlots(from));
                stages.addFirst(from -> database.dataset().expiring.compactSlots(from));
                stages.addFirst(from -> database.dataset().features.timedHashes.compact(from));
                stages.addLast(from -> database.dataset().compactRecords(from));
            }
        }
    }

    /** Takes a running pass one step on. */
    void step() {
        if (!allocator.isEvacuating() || (stages.isEmpty() && nextValue >= store.numberLimit())) {
            finish();
        } else if (!stages.isEmpty()) {
            cursor = stages.getFirst().applyAsLong(cursor);
            if (cursor == HashTable.SCAN_START) {
                stages.removeFirst();
            }
        } else {
            stepThroughValue();
        }
    }

    /** A value may be freed between two steps, and its number given to another, to which the cursor means nothing. */
    private void stepThroughValue() {
        Value value = store.heldValue(nextValue);
        if (value == null || !value.equals(currentValue)) {
            cursor = Value.COMPACTION_START;
        }
        if (value != null) {
            cursor = value.compact(cursor);
        }
        currentValue = cursor == Value.COMPACTION_START ? null : value;
        nextValue += cursor == Value.COMPACTION_START ? 1 : 0;
    }

    /** Ends the pass that is running, if any. */
    void finish() {
        allocator.endEvacuation();
        stages.clear();
        cursor = HashTable.SCAN_START;
        nextValue = 0;
        currentValue = null;
        running = false;
        leftOverBytes = allocator.compactableBytes();
    }
}
