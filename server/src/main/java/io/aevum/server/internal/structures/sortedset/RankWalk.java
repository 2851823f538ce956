package io.aevum.server.internal.structures.sortedset;

import io.aevum.server.internal.memory.Account;
import io.aevum.server.internal.structures.HashTable;
import org.jspecify.annotations.Nullable;

/**
 * A {@link Walk} over {@link IndexedScores} in the order of the scores, since a sorted set loads much faster in that
 * order than in its table's. It is told of each member that comes or goes, and a change of score counts as both.
 */
final class RankWalk {
    private static final int MEMBERS_PER_STEP = 32;

    private final RankTree tree;
    private final RankTree.Visitor receiver;
    /** The members ahead of the walk that it must pass over, because they came after it began. */
    private final HashTable newcomers;

    private int nextRank;
    private int undelivered;
    private @Nullable OutOfMemoryError failure;

    RankWalk(Account account, RankTree tree, int size, RankTree.Visitor receiver) {
        this.tree = tree;
        this.receiver = receiver;
        this.newcomers = new HashTable(account, IndexedScores.NAME);
        this.undelivered = size;
    }

    /** Delivers some members of a set that now has this size, and returns whether none is left to deliver. */
    boolean advance(int size) {
        if (isActive()) {
            int count = Math.min(size - nextRank, MEMBERS_PER_STEP);
            tree.walk(nextRank, count, false, this::pass);
            nextRank += count;
        }
        return !isActive();
    }

    /** Frees its memory, and throws if it lost track of a change. */
    void end() {
        boolean freed = false;
        while (!freed) {
            freed = newcomers.freeSome(member -> {});
        }
        if (failure != null) {
            throw failure;
        }
    }

    void onAdded(int rank, long member) {
        if (rank < nextRank) {
            nextRank++;
        } else if (isActive()) {
            try {
                newcomers.add(newcomers.keyedHashOf(member), member);
            } catch (OutOfMemoryError e) {
                failure = e;
            }
        }
    }

    /** The member's block must still hold its name. */
    void onRemoved(int rank, long member, double score) {
        if (rank < nextRank) {
            nextRank--;
        } else if (isActive()) {
            pass(member, score);
        }
    }

    private boolean isActive() {
        return undelivered > 0 && failure == null;
    }

    private void pass(long member, double score) {
        if (newcomers.size() > 0) {
            long hash = newcomers.keyedHashOf(member);
            if (newcomers.contains(hash, member)) {
                newcomers.remove(hash, member);
                return;
            }
        }
        undelivered--;
        receiver.visit(member, score);
    }
}
