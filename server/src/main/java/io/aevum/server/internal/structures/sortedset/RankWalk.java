package io.aevum.server.internal.structures.sortedset;

import io.aevum.server.internal.memory.Account;
import io.aevum.server.internal.structures.HashTable;
import org.jspecify.annotations.Nullable;

/**
 * A {@link Walk} over {@link IndexedScores} in the order of the scores, since a sorted set loads much faster in that
 * order than in its table's. It is told of each member that comes or goes, and a change of score counts as both.
 */
final class RankWalk {
    private static final int MAX_MEMBERS_PER_STEP = 64;
    private static final int STEP_BYTES = 64 * 1024;

    private final RankTree tree;
    private final RankTree.Visitor receiver;
    /** The members ahead of the walk that it must pass over, because they came after it began. */
    private final HashTable newcomers;

    private final int membersPerStep;

    private int nextRank;
    private int undelivered;
    private boolean ended;
    private @Nullable OutOfMemoryError failure;

    /** The set has {@code size} members, which take the bytes of {@code owner}. */
    RankWalk(Account owner, RankTree tree, int size, RankTree.Visitor receiver) {
        this.tree = tree;
        this.receiver = receiver;
        // The table is no part of the data, so it has an account of its own.
        this.newcomers = new HashTable(new Account(owner.allocator()), IndexedScores.NAME);
        this.membersPerStep = (int) Math.min(1 + (long) STEP_BYTES * size / owner.bytes(), MAX_MEMBERS_PER_STEP);
        this.undelivered = size;
    }

    /** Delivers some members of a set that now has this size, and returns whether none is left to deliver. */
    boolean advance(int size) {
        if (isActive()) {
            int count = Math.min(size - nextRank, membersPerStep);
            tree.walk(nextRank, count, false, this::pass);
            nextRank += count;
        }
        return !isActive();
    }

    /** Frees its memory, and throws if it lost track of a change. A second call does nothing. */
    void end() {
        if (ended) {
            return;
        }
        ended = true;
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
        try {
            receiver.visit(member, score);
        } catch (OutOfMemoryError e) {
            failure = e; // The set may be in the middle of a change.
        }
    }
}
