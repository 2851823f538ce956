package io.aevum.server.internal.keyspace;

import java.util.ArrayDeque;
import java.util.List;
import java.util.function.LongConsumer;

/**
 * The keyspace as it was at one instant, delivered while writes go on and without {@code fork}.
 *
 * <p>The loop walks the tables a slice at a time. A write that is about to touch a key which the walk has not reached
 * delivers the old value first. Each key thus arrives exactly once, in no set order, and nothing is copied meanwhile.
 */
public final class Snapshot {
    /** Takes the keys. It must be done with an entry when it returns, unless it begins a {@code Walk} over the value, and must not touch the keyspace. */
    @FunctionalInterface
    public interface Sink {
        void accept(int databaseIndex, Entry entry);
    }

    private final ArrayDeque<Dataset> unfinished = new ArrayDeque<>();

    Snapshot(List<Database> databases, Entry view, Sink sink) {
        // All that can fail for want of memory comes before the first table is marked.
        LongConsumer[] receivers = new LongConsumer[databases.size()];
        for (Database database : databases) {
            receivers[database.index()] = record -> sink.accept(database.index(), view.point(record));
            unfinished.add(database.dataset());
        }
        for (int index = 0; index < receivers.length; index++) {
            databases.get(index).dataset().all.beginWalk(receivers[index]);
        }
    }

    /** Walks over about {@code count} more keys. */
    public void advance(int count) {
        Dataset dataset = unfinished.peek();
        if (dataset != null && dataset.advanceSnapshot(count)) {
            unfinished.remove();
        }
    }

    public boolean isComplete() {
        return unfinished.isEmpty();
    }
}
