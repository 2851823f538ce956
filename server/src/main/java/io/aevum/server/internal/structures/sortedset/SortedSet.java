package io.aevum.server.internal.structures.sortedset;

import io.aevum.server.internal.bytes.Slice;
import io.aevum.server.internal.config.Settings;
import io.aevum.server.internal.structures.HashTable;
import io.aevum.server.internal.structures.Members;
import io.aevum.server.internal.structures.PackedList;
import io.aevum.server.internal.structures.Type;
import io.aevum.server.internal.structures.ValueCodec;
import io.aevum.server.internal.structures.ValueStore;
import io.aevum.server.internal.structures.Walk;
import java.util.List;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.function.ObjDoubleConsumer;
import org.jspecify.annotations.Nullable;

/**
 * A sorted set: distinct names in the order of their scores, and of their bytes where scores are equal. It is {@link
 * PackedScores} until it passes {@code zset-max-listpack-entries} or {@code -value}, and from then on {@link
 * IndexedScores}, where a score is found in O(1) and a rank in O(log n).
 *
 * <p>A rank counts from 0 at the lowest score. No score is NaN. A name that this gives out is a view that is good until
 * the set next changes, and a visitor must not change the set.
 */
public final class SortedSet extends Members<SortedSet.Member> {
    public static final ValueCodec<SortedSet> CODEC = new ValueCodec<>(
            Type.ZSET,
            SortedSet.class,
            store -> new SortedSet(store, new PackedList(store.scratch())),
            (store, bytes) -> new SortedSet(store, new PackedList(store.scratch(), bytes)));

    /** The score of a name that is not there. Test for it with {@link Double#isNaN}. */
    public static final double NO_SCORE = Double.NaN;
    /** The rank of a name that is not there. */
    public static final int NO_RANK = -1;

    /** The most that a packed member takes beside its name: two lengths and a score. */
    private static final int PACKING_OVERHEAD = 14;

    /** A name and its score, which compare in the set's order. */
    public record Member(Slice name, double score) implements Comparable<Member> {
        @Override
        public int compareTo(Member other) {
            return score == other.score ? name.compareTo(other.name) : Double.compare(score, other.score);
        }
    }

    private ScoreOrder order;

    /** The large form, from when its filling begins. */
    private @Nullable IndexedScores indexed;

    private SortedSet(ValueStore store, PackedList packed) {
        super(store);
        this.order = new PackedScores(packed);
    }

    @Override
    public int size() {
        return order.size();
    }

    /** The score, or {@link #NO_SCORE}. */
    public double score(Slice name) {
        return order.score(name);
    }

    /** Adds a copy of a name or changes its score, and returns whether it is new. */
    public boolean put(Slice name, double score) {
        if (order instanceof PackedScores packed) {
            boolean outgrown = packed.isOutgrown() || isTooLongToPack(name.length());
            boolean fits = fitsPacked(size() + 1, outgrown, packed.bytes().length() + packedLength(name));
            if ((!fits || outgrown) && Double.isNaN(score(name))) {
                if (fits) {
                    packed.markOutgrown();
                } else {
                    fillIndexFrom(this);
                }
            }
        }
        return order.put(name, score);
    }

    /** Leaves the packed form at once if this many members would not fit it. */
    public void expect(int members) {
        if (order instanceof PackedScores && !fitsPacked(members, false, 0)) {
            fillIndexFrom(this);
        }
    }

    /** Fills an empty set with copies of distinct members, given in order. It never has to search the packed form. */
    public void fill(List<Member> members) {
        int longestName = 0;
        long bytes = 0;
        for (Member member : members) {
            longestName = Math.max(longestName, member.name.length());
            bytes += packedLength(member.name);
        }
        boolean outgrown = isTooLongToPack(longestName);
        if (order instanceof PackedScores packed && fitsPacked(members.size(), outgrown, bytes)) {
            if (outgrown) {
                packed.markOutgrown();
            }
            members.forEach(member -> packed.append(member.name, member.score));
        } else {
            fillIndexFrom(this);
            members.forEach(member -> indexed().add(member.name, member.score));
        }
    }

    /** Returns whether it was there. */
    public boolean remove(Slice name) {
        return order.remove(name);
    }

    /** The rank, or {@link #NO_RANK}. */
    public int rank(Slice name) {
        double score = score(name);
        return Double.isNaN(score) ? NO_RANK : order.countBefore(ScoreBound.of(name, score));
    }

    /** Counts the members with a lower score, which is also the rank of the first of the others. */
    public int countBelow(double score, boolean orEqual) {
        return order.countBefore(new ScoreBound(score, null, orEqual));
    }

    /** Counts the members with a lower name, if all scores are equal. If not, it is just some rank. */
    public int countBelow(Slice name, boolean orEqual) {
        return order.countBefore(new ScoreBound(ScoreBound.ANY_SCORE, name, orEqual));
    }

    /** Visits the {@code count} members from rank {@code start} up, which must exist; the last first if descending. */
    public void walk(int start, int count, boolean descending, ObjDoubleConsumer<Slice> visitor) {
        order.walk(start, count, descending, visitor);
    }

    /** Removes the {@code count} members from rank {@code start} up, which must exist. Views of them end at once. */
    public void removeRange(int start, int count) {
        order.removeRange(start, count);
    }

    /** Visits the members in order. */
    @Override
    public void forEach(Consumer<? super Member> visitor) {
        walk(0, size(), false, (name, score) -> visitor.accept(new Member(name, score)));
    }

    @Override
    public long scan(long cursor, long count, Consumer<? super Member> visitor) {
        return order.scan(cursor, count, visitor);
    }

    @Override
    public @Nullable HashTable tableOfMembers() {
        return indexed == null ? null : indexed.byName();
    }

    @Override
    public Walk beginWalk(Consumer<? super Member> receiver) {
        return indexed().beginWalk(receiver);
    }

    @Override
    public Member random() {
        return order.random();
    }

    @Override
    public Type type() {
        return Type.ZSET;
    }

    @Override
    public String encoding() {
        return order instanceof PackedScores packed && !packed.isOutgrown() ? "listpack" : "skiplist";
    }

    @Override
    public @Nullable Slice packed() {
        return order instanceof PackedScores packed ? packed.bytes() : null;
    }

    @Override
    public SortedSet duplicate() {
        Slice bytes = packed();
        if (bytes != null) {
            return CODEC.unpack().apply(store(), bytes.copy());
        }
        SortedSet copy = CODEC.empty().apply(store());
        copy.fillIndexFrom(this);
        return copy;
    }

    @Override
    public long compact(long cursor) {
        return indexed().compact(cursor);
    }

    @Override
    protected boolean freeSomeBlocks() {
        return indexed == null || indexed.freeSome();
    }

    private boolean isTooLongToPack(int nameLength) {
        return nameLength > config().get(Settings.ZSET_MAX_LISTPACK_VALUE);
    }

    private boolean fitsPacked(int members, boolean outgrown, long bytes) {
        return members <= config().get(Settings.ZSET_MAX_LISTPACK_ENTRIES)
                && bytes < (outgrown ? MAX_PACKED_BYTES_WITH_LONG_ELEMENTS : PackedList.MAX_BYTES);
    }

    private static long packedLength(Slice name) {
        return (long) name.length() + PACKING_OVERHEAD;
    }

    /** If this fails, the set is still packed, and the index is freed with the head. */
    private void fillIndexFrom(SortedSet source) {
        IndexedScores filled = indexed == null ? new IndexedScores(account()) : indexed;
        indexed = filled;
        source.walk(0, source.size(), false, filled::put);
        order = filled;
    }

    private IndexedScores indexed() {
        return Objects.requireNonNull(indexed);
    }
}
