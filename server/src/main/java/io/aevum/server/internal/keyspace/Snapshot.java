package io.aevum.server.internal.keyspace;

import java.util.ArrayDeque;
import java.util.List;

/**
 * The keyspace as it was at one instant, delivered while writes go on and without {@code fork}.
 *
 * <p>The loop walks the tables a slice at a time. A write that is about to touch a key which the walk has not reached
 * delivers the old value first. Each key thus arrives exactly once, in no set order, and nothing is copied meanwhile.
 */
public final class Snapshot {
    /** Takes the keys. It must be done with an entry when it returns, and must not touch the keyspace. */
    @FunctionalInterface
    public interface Sink {
        void accept(int databaseIndex, Entry entry);
    }

    private final ArrayDeque<Dataset> unfinished = new ArrayDeque<>();

    Snapshot(List<Database> databases, Entry view, Sink sink) {
        for (Database database : databases) {
            Dataset dataset = database.dataset();
            dataset.all.beginWalk(record -> sink.accept(database.index(), view.point(record)));
            unfinished.add(dataset);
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
