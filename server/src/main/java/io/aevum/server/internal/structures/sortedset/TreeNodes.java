package io.aevum.server.internal.structures.sortedset;

import io.aevum.server.internal.memory.Account;
import io.aevum.server.internal.memory.Allocator;
import io.aevum.server.internal.memory.Binary;

/**
 * The layout of a {@link RankTree}'s nodes, each one block of 64 entries.
 *
 * <pre>
 * a node:            | entries used (1) | bytes in an entry (1) | entries ... |
 * a leaf's entry:    | score (8) | member (5) |
 * a branch's entry:  | score (8) | member (5) | child (5) | members below the child (4) |
 * </pre>
 *
 * A branch's score and member are the first of that entry's child.
 */
final class TreeNodes {
    static final int CAPACITY = 64;

    private static final int USED = 0;
    private static final int WIDTH = 1;
    private static final int HEADER = 2;
    private static final int MEMBER = Double.BYTES;
    private static final int LEAF_WIDTH = MEMBER + Binary.HANDLE_BYTES;
    private static final int CHILD = LEAF_WIDTH;
    private static final int COUNT = CHILD + Binary.HANDLE_BYTES;
    private static final int BRANCH_WIDTH = COUNT + Integer.BYTES;

    private final Account account;
    private final Allocator allocator;

    TreeNodes(Account account) {
        this.account = account;
        this.allocator = account.allocator();
    }

    long allocate(boolean isBranch) {
        int width = isBranch ? BRANCH_WIDTH : LEAF_WIDTH;
        long node = account.allocate(HEADER + CAPACITY * width);
        allocator.array(node)[Allocator.offset(node) + WIDTH] = (byte) width;
        setUsed(node, 0);
        return node;
    }

    void free(long node) {
        account.freeNow(node);
    }

    long relocate(long node) {
        return allocator.relocate(node);
    }

    boolean isBranch(long node) {
        return width(node) == BRANCH_WIDTH;
    }

    int used(long node) {
        return allocator.array(node)[Allocator.offset(node) + USED];
    }

    double score(long node, int slot) {
        return Binary.getDouble(allocator.array(node), entry(node, slot));
    }

    long member(long node, int slot) {
        return Binary.getHandle(allocator.array(node), entry(node, slot) + MEMBER);
    }

    long child(long branch, int slot) {
        return Binary.getHandle(allocator.array(branch), branchEntry(branch, slot) + CHILD);
    }

    int count(long branch, int slot) {
        return Binary.getInt(allocator.array(branch), branchEntry(branch, slot) + COUNT);
    }

    void set(long node, int slot, double score, long member) {
        Binary.setDouble(allocator.array(node), entry(node, slot), score);
        Binary.setHandle(allocator.array(node), entry(node, slot) + MEMBER, member);
    }

    void setChild(long branch, int slot, long child) {
        Binary.setHandle(allocator.array(branch), branchEntry(branch, slot) + CHILD, child);
    }

    void setCount(long branch, int slot, int count) {
        Binary.setInt(allocator.array(branch), branchEntry(branch, slot) + COUNT, count);
    }

    /** The number of members below a branch's first {@code slots} entries. */
    int countBelow(long branch, int slots) {
        byte[] array = allocator.array(branch);
        int total = 0;
        for (int slot = 0; slot < slots; slot++) {
            total += Binary.getInt(array, branchEntry(branch, slot) + COUNT);
        }
        return total;
    }

    /** The slot of the child that holds the member with a rank among those below a branch. */
    int slotOfRank(long branch, int rank) {
        int slot = 0;
        for (int through = count(branch, 0); through <= rank; through += count(branch, slot)) {
            slot++;
        }
        return slot;
    }

    /** The number of entries that come before a bound. A member's name is read only if the scores tie. */
    int slotsBefore(long node, ScoreBound bound) {
        byte[] array = allocator.array(node);
        int first = Allocator.offset(node) + HEADER;
        int width = width(node);
        int low = 0;
        int high = used(node);
        while (low < high) {
            int middle = (low + high) >>> 1;
            double score = Binary.getDouble(array, first + middle * width);
            boolean isBefore = score < bound.score();
            if (!isBefore && !(score > bound.score())) {
                long member = Binary.getHandle(array, first + middle * width + MEMBER);
                isBefore = bound.followsName(allocator.array(member), Allocator.offset(member) + IndexedScores.NAME);
            }
            if (isBefore) {
                low = middle + 1;
            } else {
                high = middle;
            }
        }
        return low;
    }

    /** Like {@link #slotsBefore}, and quick at either end, which is where a file and rising scores add their members. */
    int slotsBeforeNew(long node, ScoreBound bound) {
        int used = used(node);
        if (used == 0 || bound.score() > score(node, used - 1)) {
            return used;
        }
        return bound.score() < score(node, 0) ? 0 : slotsBefore(node, bound);
    }

    /** Makes room for entries at a slot. */
    void open(long node, int slot, int count) {
        copy(node, slot, used(node) - slot, node, slot + count);
        setUsed(node, used(node) + count);
    }

    /** Removes entries from a slot on. */
    void close(long node, int slot, int count) {
        copy(node, slot + count, used(node) - slot - count, node, slot);
        setUsed(node, used(node) - count);
    }

    void move(long source, int slot, int count, long target, int targetSlot) {
        open(target, targetSlot, count);
        copy(source, slot, count, target, targetSlot);
        close(source, slot, count);
    }

    private void copy(long source, int slot, int count, long target, int targetSlot) {
        System.arraycopy(
                allocator.array(source),
                entry(source, slot),
                allocator.array(target),
                entry(target, targetSlot),
                count * width(source));
    }

    private void setUsed(long node, int used) {
        allocator.array(node)[Allocator.offset(node) + USED] = (byte) used;
    }

    private int width(long node) {
        return allocator.array(node)[Allocator.offset(node) + WIDTH];
    }

    private int entry(long node, int slot) {
        return Allocator.offset(node) + HEADER + slot * width(node);
    }

    private static int branchEntry(long branch, int slot) {
        return Allocator.offset(branch) + HEADER + slot * BRANCH_WIDTH;
    }
}
