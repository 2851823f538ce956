package io.aevum.server.internal.structures.sortedset;

import io.aevum.server.internal.bytes.Slice;
import io.aevum.server.internal.structures.HashTable;
import io.aevum.server.internal.structures.PackedList;
import io.aevum.server.internal.structures.sortedset.SortedSet.Member;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.Consumer;
import java.util.function.ObjDoubleConsumer;

/**
 * A small sorted set: names and scores by turns in a {@link PackedList}, in order. A score is the bytes of its double
 * without the zeros at their end, so a small integer takes two or three.
 */
final class PackedScores implements ScoreOrder {
    private static final int PAIR = 2;

    private final PackedList pairs;

    PackedScores(PackedList pairs) {
        this.pairs = pairs;
    }

    /** As {@link PackedList#isOutgrown}. */
    boolean isOutgrown() {
        return pairs.isOutgrown();
    }

    void markOutgrown() {
        pairs.markOutgrown();
    }

    Slice bytes() {
        return pairs.bytes();
    }

    @Override
    public int size() {
        return pairs.size() / PAIR;
    }

    @Override
    public double score(Slice name) {
        int position = pairs.find(name, PAIR);
        return position == PackedList.NOT_FOUND ? SortedSet.NO_SCORE : scoreAt(position);
    }

    @Override
    public boolean put(Slice name, double score) {
        boolean isNew = !remove(name);
        ScoreBound bound = ScoreBound.of(name, score);
        int position = PackedList.FIRST;
        while (isBefore(position, bound)) {
            position = pairs.skip(position, PAIR);
        }
        pairs.splicePair(position, 0, name, encode(score));
        return isNew;
    }

    /** Adds a member that comes after all others. */
    void append(Slice name, double score) {
        pairs.splicePair(pairs.end(), 0, name, encode(score));
    }

    @Override
    public boolean remove(Slice name) {
        int position = pairs.find(name, PAIR);
        if (position != PackedList.NOT_FOUND) {
            pairs.splice(position, PAIR);
        }
        return position != PackedList.NOT_FOUND;
    }

    @Override
    public int countBefore(ScoreBound bound) {
        int count = 0;
        for (int position = PackedList.FIRST; isBefore(position, bound); position = pairs.skip(position, PAIR)) {
            count++;
        }
        return count;
    }

    @Override
    public void walk(int start, int count, boolean descending, ObjDoubleConsumer<Slice> visitor) {
        int[] positions = new int[count];
        int position = positionOf(start);
        for (int i = 0; i < count; i++) {
            positions[descending ? count - 1 - i : i] = position;
            position = pairs.skip(position, PAIR);
        }
        for (int visited : positions) {
            visitor.accept(pairs.get(visited), scoreAt(visited));
        }
    }

    @Override
    public void removeRange(int start, int count) {
        pairs.splice(positionOf(start), PAIR * count);
    }

    @Override
    public long scan(long cursor, long count, Consumer<? super Member> visitor) {
        walk(0, size(), false, (name, score) -> visitor.accept(new Member(name, score)));
        return HashTable.SCAN_START;
    }

    @Override
    public Member random() {
        int position = positionOf(ThreadLocalRandom.current().nextInt(size()));
        return new Member(pairs.get(position), scoreAt(position));
    }

    private int positionOf(int rank) {
        return pairs.skip(PackedList.FIRST, PAIR * rank);
    }

    private boolean isBefore(int position, ScoreBound bound) {
        return position < pairs.end() && bound.follows(scoreAt(position), pairs.get(position));
    }

    private double scoreAt(int namePosition) {
        Slice bytes = pairs.get(pairs.next(namePosition));
        long bits = 0;
        for (int i = 0; i < bytes.length(); i++) {
            bits |= Byte.toUnsignedLong(bytes.byteAt(i)) << shiftOf(i);
        }
        return Double.longBitsToDouble(bits);
    }

    /** As in Redis, the small form drops the sign of a zero, and the large form keeps it. */
    private Slice encode(double score) {
        long bits = score == 0 && !isOutgrown() ? 0 : Double.doubleToRawLongBits(score);
        byte[] bytes = new byte[Long.BYTES - Long.numberOfTrailingZeros(bits) / Byte.SIZE];
        for (int i = 0; i < bytes.length; i++) {
            bytes[i] = (byte) (bits >>> shiftOf(i));
        }
        return Slice.of(bytes);
    }

    private static int shiftOf(int byteIndex) {
        return Long.SIZE - Byte.SIZE * (byteIndex + 1);
    }
}
