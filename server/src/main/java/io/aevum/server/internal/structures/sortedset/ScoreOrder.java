package io.aevum.server.internal.structures.sortedset;

import io.aevum.server.internal.bytes.Slice;
import java.util.function.Consumer;
import java.util.function.ObjDoubleConsumer;

/** One form of a {@link SortedSet}, which documents these methods. */
interface ScoreOrder {
    int size();

    double score(Slice name);

    boolean put(Slice name, double score);

    boolean remove(Slice name);

    int countBefore(ScoreBound bound);

    void walk(int start, int count, boolean descending, ObjDoubleConsumer<Slice> visitor);

    void removeRange(int start, int count);

    long scan(long cursor, long count, Consumer<? super SortedSet.Member> visitor);

    SortedSet.Member random();
}
