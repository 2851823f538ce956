package io.aevum.server.internal.structures.sortedset;

import io.aevum.server.internal.bytes.Slice;
import io.aevum.server.internal.memory.Footprint;
import io.aevum.server.internal.structures.HashTable;
import io.aevum.server.internal.structures.sortedset.SortedSet.Member;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import java.util.function.Consumer;
import java.util.function.ObjDoubleConsumer;

/**
 * A large sorted set. Each member is one array, its score and then its name, which a {@link HashTable} finds by name
 * and a {@link RankTree} keeps in order.
 */
final class IndexedScores implements ScoreOrder {
    /** Where the name begins in a member's array. */
    static final int NAME = Double.BYTES;

    private static final VarHandle SCORE =
            MethodHandles.byteArrayViewVarHandle(double[].class, ByteOrder.nativeOrder());

    private final Table table = new Table();
    private final RankTree tree = new RankTree();
    private long elementBytes;

    long footprint() {
        return Footprint.ofObject(2, Long.BYTES) + table.footprint() + tree.footprint() + elementBytes;
    }

    @Override
    public int size() {
        return table.size();
    }

    @Override
    public double score(Slice name) {
        byte[] element = table.get(name);
        return element == null ? SortedSet.NO_SCORE : scoreOf(element);
    }

    @Override
    public boolean put(Slice name, double score) {
        byte[] element = table.get(name);
        if (element == null) {
            add(name, score);
        } else if (scoreOf(element) != score) {
            // Only the insertion can run out of heap, so it goes first.
            tree.insert(ScoreBound.of(name, score), element);
            unlink(name, element);
            SCORE.set(element, 0, score);
        }
        return element == null;
    }

    /** Adds a member that is not there yet. */
    void add(Slice name, double score) {
        byte[] element = new byte[NAME + name.length()];
        SCORE.set(element, 0, score);
        name.copyTo(element, NAME);
        tree.insert(ScoreBound.of(name, score), element);
        try {
            table.put(name, element);
        } catch (OutOfMemoryError e) {
            unlink(name, element);
            throw e;
        }
        elementBytes += Footprint.ofArray(element.length);
    }

    @Override
    public boolean remove(Slice name) {
        byte[] element = table.get(name);
        if (element != null) {
            unlink(name, element);
            forget(name);
        }
        return element != null;
    }

    @Override
    public int countBefore(ScoreBound place) {
        return tree.countBefore(place);
    }

    @Override
    public void walk(int start, int count, boolean descending, ObjDoubleConsumer<Slice> visitor) {
        tree.walk(start, count, descending, visitor);
    }

    @Override
    public void removeRange(int start, int count) {
        tree.walk(start, count, false, (name, score) -> forget(name));
        tree.remove(start, count);
    }

    @Override
    public long scan(long cursor, long count, Consumer<? super Member> visitor) {
        return table.scan(cursor, count, element -> visitor.accept(open(element)));
    }

    @Override
    public Member random() {
        return open(table.random());
    }

    static Slice nameOf(byte[] element) {
        return Slice.of(element, NAME, element.length - NAME);
    }

    private void unlink(Slice name, byte[] element) {
        tree.remove(tree.countBefore(ScoreBound.of(name, scoreOf(element))), 1);
    }

    private void forget(Slice name) {
        table.remove(name);
        elementBytes -= Footprint.ofArray(NAME + (long) name.length());
    }

    private static double scoreOf(byte[] element) {
        return (double) SCORE.get(element, 0);
    }

    private static Member open(byte[] element) {
        return new Member(nameOf(element), scoreOf(element));
    }

    private static final class Table extends HashTable<byte[]> {
        @Override
        protected boolean hasKey(byte[] element, Slice name) {
            return name.matches(element, NAME, element.length - NAME);
        }
    }
}
