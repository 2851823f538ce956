package io.aevum.server.internal.structures.sortedset;

import io.aevum.server.internal.bytes.Slice;
import io.aevum.server.internal.config.Config;
import io.aevum.server.internal.config.Settings;
import io.aevum.server.internal.memory.Footprint;
import io.aevum.server.internal.structures.Members;
import io.aevum.server.internal.structures.PackedList;
import io.aevum.server.internal.structures.Type;
import io.aevum.server.internal.structures.ValueCodec;
import java.util.List;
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
public final class SortedSet implements Members<SortedSet.Member> {
    public static final ValueCodec<SortedSet> CODEC = new ValueCodec<>(
            Type.ZSET,
            SortedSet.class,
            config -> new SortedSet(config, new PackedScores(new PackedList())),
            (config, bytes) -> new SortedSet(config, new PackedScores(new PackedList(bytes))));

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

    private final Config config;
    private ScoreOrder order;

    private SortedSet(Config config, ScoreOrder order) {
        this.config = config;
        this.order = order;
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
        if (order instanceof PackedScores packed
                && !fitsPacked(size() + 1, name.length(), packed.bytes().length() + packedLength(name))
                && Double.isNaN(score(name))) {
            order = toIndexed();
        }
        return order.put(name, score);
    }

    /** Leaves the packed form at once if this many members would not fit it. */
    public void expect(int members) {
        if (order instanceof PackedScores && !fitsPacked(members, 0, 0)) {
            order = toIndexed();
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
        if (fitsPacked(members.size(), longestName, bytes)) {
            PackedScores packed = new PackedScores(new PackedList());
            members.forEach(member -> packed.append(member.name, member.score));
            order = packed;
        } else {
            IndexedScores indexed = new IndexedScores();
            members.forEach(member -> indexed.add(member.name, member.score));
            order = indexed;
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

    /** Removes the {@code count} members from rank {@code start} up, which must exist. */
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
    public Member random() {
        return order.random();
    }

    @Override
    public Type type() {
        return Type.ZSET;
    }

    @Override
    public String encoding() {
        return order instanceof PackedScores ? "listpack" : "skiplist";
    }

    @Override
    public @Nullable Slice packed() {
        return order instanceof PackedScores packed ? packed.bytes() : null;
    }

    @Override
    public long footprint() {
        return Footprint.ofObject(2, 0) + (order instanceof IndexedScores indexed ? indexed.footprint() : 0);
    }

    @Override
    public SortedSet duplicate() {
        Slice bytes = packed();
        return new SortedSet(config, bytes == null ? toIndexed() : new PackedScores(new PackedList(bytes.copy())));
    }

    private boolean fitsPacked(int members, int nameLength, long bytes) {
        return members <= config.get(Settings.ZSET_MAX_LISTPACK_ENTRIES)
                && nameLength <= config.get(Settings.ZSET_MAX_LISTPACK_VALUE)
                && bytes < PackedList.MAX_BYTES;
    }

    private static long packedLength(Slice name) {
        return (long) name.length() + PACKING_OVERHEAD;
    }

    private IndexedScores toIndexed() {
        IndexedScores indexed = new IndexedScores();
        walk(0, size(), false, indexed::add);
        return indexed;
    }
}
