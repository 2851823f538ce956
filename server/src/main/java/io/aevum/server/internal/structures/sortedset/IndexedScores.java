package io.aevum.server.internal.structures.sortedset;

import static io.aevum.server.internal.memory.Allocator.NONE;

import io.aevum.server.internal.bytes.Slice;
import io.aevum.server.internal.memory.Account;
import io.aevum.server.internal.memory.Allocator;
import io.aevum.server.internal.memory.Binary;
import io.aevum.server.internal.memory.UndoLog;
import io.aevum.server.internal.structures.HashTable;
import io.aevum.server.internal.structures.Prefetcher;
import io.aevum.server.internal.structures.Value;
import io.aevum.server.internal.structures.Varints;
import io.aevum.server.internal.structures.Walk;
import io.aevum.server.internal.structures.sortedset.SortedSet.Member;
import java.nio.LongBuffer;
import java.util.function.Consumer;
import java.util.function.ObjDoubleConsumer;
import org.jspecify.annotations.Nullable;

/**
 * A large sorted set. Each member is one block, which a {@link HashTable} finds by name and a {@link RankTree} keeps in
 * order.
 *
 * <pre>
 * | score (8) | name length | name |
 * </pre>
 */
final class IndexedScores implements ScoreOrder, UndoLog.Undoable {
    /** Where the name's length is in a member's block. */
    static final int NAME = Double.BYTES;

    /** A cursor of compaction from here up is a rank. One below it is a cursor of the table. */
    private static final long RANK_CURSOR = 1L << Integer.SIZE;

    /** Once in so many pops, the members for the next ones are fetched from memory together. */
    private static final int POPS_AHEAD = 16;

    private final Account account;
    private final Allocator allocator;
    private final HashTable table;
    private final RankTree tree;
    private @Nullable RankWalk walk;

    IndexedScores(Account account) {
        this.account = account;
        this.allocator = account.allocator();
        this.table = new HashTable(account, NAME);
        this.tree = new RankTree(account);
    }

    @Override
    public int size() {
        return table.size();
    }

    @Override
    public double score(Slice name) {
        long member = table.get(name);
        return member == NONE ? SortedSet.NO_SCORE : scoreOf(member);
    }

    @Override
    public boolean put(Slice name, double score) {
        long member = table.get(name);
        if (member == NONE) {
            add(name, score);
        } else if (scoreOf(member) != score) {
            double previous = scoreOf(member);
            // Only the insertion can run out of memory, so it goes first.
            tree.insert(ScoreBound.of(name, score), member);
            unlink(name, member, score < scoreOf(member) ? 1 : 0);
            Binary.setDouble(allocator.array(member), Allocator.offset(member), score);
            afterLinking(name, score, member);
            allocator.undoLog().add(this, member, Double.doubleToRawLongBits(previous));
        }
        return member == NONE;
    }

    @Override
    public void undo(long member, long previousScore) {
        double previous = Double.longBitsToDouble(previousScore);
        if (Double.isNaN(previous)) {
            remove(nameOf(member));
        } else {
            put(nameOf(member), previous);
        }
    }

    /** Adds a member that is not there yet. */
    void add(Slice name, double score) {
        table.makeRoom(name.keyedHash());
        long member = account.allocate(NAME + Varints.sizeOf(name));
        Binary.setDouble(allocator.array(member), Allocator.offset(member), score);
        Varints.writeString(allocator.array(member), Allocator.offset(member) + NAME, name);
        try {
            tree.insert(ScoreBound.of(name, score), member);
        } catch (OutOfMemoryError e) {
            account.freeNow(member);
            throw e;
        }
        table.add(name.keyedHash(), member);
        afterLinking(name, score, member);
        allocator.undoLog().add(this, member, Double.doubleToRawLongBits(SortedSet.NO_SCORE));
    }

    @Override
    public boolean remove(Slice name) {
        long member = table.get(name);
        if (member != NONE) {
            unlink(name, member, 0);
            table.remove(name.keyedHash(), member);
            account.free(member);
        }
        return member != NONE;
    }

    @Override
    public int countBefore(ScoreBound bound) {
        return tree.countBefore(bound);
    }

    @Override
    public void walk(int start, int count, boolean descending, ObjDoubleConsumer<Slice> visitor) {
        tree.walk(start, count, descending, (member, score) -> visitor.accept(nameOf(member), score));
    }

    /** The members are freed at once, since there may be millions. Removal by rank reads none of them in the tree. */
    @Override
    public void removeRange(int start, int count) {
        tree.walk(start, count, false, (member, score) -> {
            if (walk != null) {
                walk.onRemoved(start, member, score);
            }
            table.remove(table.keyedHashOf(member), member);
            account.freeNow(member);
        });
        tree.remove(start, count);
        if (count == 1 && (start == 0 || start == size()) && size() % POPS_AHEAD == 0 && Prefetcher.paysFor(table)) {
            prefetchForPops(start == 0 ? 0 : size() - POPS_AHEAD);
        }
    }

    @Override
    public long scan(long cursor, long count, Consumer<? super Member> visitor) {
        return table.scan(cursor, count, member -> visitor.accept(open(member)));
    }

    @Override
    public Member random() {
        return open(table.random());
    }

    HashTable byName() {
        return table;
    }

    Walk beginWalk(Consumer<? super Member> receiver) {

        RankWalk begun = new RankWalk(
                account, tree, size(), (member, score) -> receiver.accept(new Member(nameOf(member), score)));
        Walk untilEnd = () -> {
            if (begun.advance(size())) {
                walk = null;
                begun.end();
            }
            return walk == null;
        };
        walk = begun;
        return untilEnd;
    }

    /** Goes through the table's slots, and then through the tree with the members. */
    long compact(long cursor) {
        if (walk != null) {
            return Value.COMPACTION_START; // The walk knows members by their handles.
        }
        if (cursor < RANK_CURSOR) {
            long next = table.compactSlots(cursor);
            return next == HashTable.SCAN_START ? RANK_CURSOR : next;
        }
        long rank = cursor - RANK_CURSOR;
        return rank < size() ? RANK_CURSOR + tree.compact((int) rank, this::relocate) : Value.COMPACTION_START;
    }

    boolean freeSome() {
        return tree.freeSome() && table.freeSome(account::freeNow);
    }

    /** Neighbours in the order lie far apart in memory, so each pop would wait for its member and then for its slot. */
    private void prefetchForPops(int firstRank) {
        LongBuffer members = LongBuffer.allocate(POPS_AHEAD);
        tree.walk(firstRank, POPS_AHEAD, false, (member, score) -> members.put(member));
        table.prefetchForRemoval(members.array());
    }

    private long relocate(long member) {
        long moved = allocator.relocate(member);
        if (moved != member) {
            table.follow(member, moved);
        }
        return moved;
    }

    /** A member whose score has fallen is in the tree twice for a moment, so one of those before it is its double. */
    private void unlink(Slice name, long member, int doublesBefore) {
        int rank = tree.countBefore(ScoreBound.of(name, scoreOf(member)));
        tree.remove(rank, 1);
        if (walk != null) {
            walk.onRemoved(rank - doublesBefore, member, scoreOf(member));
        }
    }

    private void afterLinking(Slice name, double score, long member) {
        if (walk != null) {
            walk.onAdded(tree.countBefore(ScoreBound.of(name, score)), member);
        }
    }

    private double scoreOf(long member) {
        return Binary.getDouble(allocator.array(member), Allocator.offset(member));
    }

    private Slice nameOf(long member) {
        return table.keyOf(member, new Slice());
    }

    private Member open(long member) {
        return new Member(nameOf(member), scoreOf(member));
    }
}
