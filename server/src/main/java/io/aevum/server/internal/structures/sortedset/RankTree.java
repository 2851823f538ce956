package io.aevum.server.internal.structures.sortedset;

import static io.aevum.server.internal.memory.Allocator.NONE;
import static io.aevum.server.internal.structures.sortedset.TreeNodes.CAPACITY;

import io.aevum.server.internal.memory.Account;
import java.util.function.LongUnaryOperator;

/**
 * The order of {@link IndexedScores}: a B+-tree whose branches count what is below each child, so that ranks and bounds
 * are both found in O(log n). It holds the members' handles and scores; {@link TreeNodes} has the layout.
 */
final class RankTree {
    /** A node with fewer slots in use merges with a neighbour, or takes some of its slots. */
    private static final int MIN_USED = CAPACITY / 4;

    /** Takes a member's handle and its score. */
    @FunctionalInterface
    interface Visitor {
        void visit(long member, double score);
    }

    private final TreeNodes nodes;
    private long root = NONE;

    RankTree(Account account) {
        this.nodes = new TreeNodes(account);
    }

    int countBefore(ScoreBound bound) {
        if (root == NONE) {
            return 0;
        }
        int count = 0;
        long node = root;
        while (nodes.isBranch(node)) {
            int slot = childFor(node, bound);
            count += nodes.countBelow(node, slot);
            node = nodes.child(node, slot);
        }
        return count + nodes.slotsBefore(node, bound);
    }

    /** Full nodes are split on the way down, so running out of memory leaves a whole tree without the member. */
    void insert(ScoreBound bound, long member) {
        if (root == NONE) {
            root = nodes.allocate(false);
        } else if (nodes.used(root) == CAPACITY) {
            long top = nodes.allocate(true);
            adopt(top, 0, root);
            try {
                split(top, 0, bound);
            } catch (OutOfMemoryError e) {
                nodes.free(top);
                throw e;
            }
            root = top;
        }
        insert(root, bound, member);
    }

    /** Removes {@code count} members from a rank on, a leaf's worth at a time. It allocates nothing. */
    void remove(int start, int count) {
        for (int left = count; left > 0; ) {
            left -= removeFromOneLeaf(root, start, left);
            if (nodes.isBranch(root) && nodes.used(root) == 1) {
                long only = nodes.child(root, 0);
                nodes.free(root);
                root = only;
            }
        }
    }

    void walk(int start, int count, boolean descending, Visitor visitor) {
        for (int done = 0; done < count; ) {
            int slot = descending ? start + count - 1 - done : start + done;
            long node = root;
            while (nodes.isBranch(node)) {
                int child = nodes.slotOfRank(node, slot);
                slot -= nodes.countBelow(node, child);
                node = nodes.child(node, child);
            }
            for (int used = nodes.used(node); done < count && slot >= 0 && slot < used; slot += descending ? -1 : 1) {
                visitor.visit(nodes.member(node, slot), nodes.score(node, slot));
                done++;
            }
        }
    }

    /**
     * Lets compaction move the nodes on the way to a rank, and the members of the leaf there.
     *
     * @param mover takes a member, and returns its handle from now on
     * @return the first rank after that leaf
     */
    int compact(int rank, LongUnaryOperator mover) {
        root = nodes.relocate(root);
        return compact(root, rank, mover);
    }

    /** Frees the last branch above the leaves with its leaves, but not the members. Returns whether no node is left. */
    boolean freeSome() {
        if (root != NONE && freeLast(root)) {
            root = NONE;
        }
        return root == NONE;
    }

    private void insert(long node, ScoreBound bound, long member) {
        if (!nodes.isBranch(node)) {
            int slot = nodes.slotsBeforeNew(node, bound);
            nodes.open(node, slot, 1);
            nodes.set(node, slot, bound.score(), member);
            return;
        }
        int slot = Math.max(nodes.slotsBeforeNew(node, bound) - 1, 0);
        if (nodes.used(nodes.child(node, slot)) == CAPACITY) {
            split(node, slot, bound);
            slot = childFor(node, bound);
        }
        insert(nodes.child(node, slot), bound, member);
        nodes.setCount(node, slot, nodes.count(node, slot) + 1);
        if (!(bound.score() > nodes.score(node, slot))) {
            copyFirstOfChild(node, slot);
        }
    }

    /** Scores often only rise, as times do. A node that is split by a new last member keeps more than half. */
    private void split(long parent, int slot, ScoreBound cause) {
        long full = nodes.child(parent, slot);
        long upper = nodes.allocate(nodes.isBranch(full));
        int moved = nodes.slotsBefore(full, cause) == CAPACITY ? MIN_USED : CAPACITY / 2;
        nodes.move(full, CAPACITY - moved, moved, upper, 0);
        describe(parent, slot);
        adopt(parent, slot + 1, upper);
    }

    /** Returns how many it removed. */
    private int removeFromOneLeaf(long node, int start, int limit) {
        if (!nodes.isBranch(node)) {
            int removed = Math.min(limit, nodes.used(node) - start);
            nodes.close(node, start, removed);
            return removed;
        }
        int slot = nodes.slotOfRank(node, start);
        long child = nodes.child(node, slot);
        int removed = removeFromOneLeaf(child, start - nodes.countBelow(node, slot), limit);
        if (nodes.used(child) < MIN_USED) {
            rebalance(node, Math.max(slot - 1, 0));
        } else {
            nodes.setCount(node, slot, nodes.count(node, slot) - removed);
            copyFirstOfChild(node, slot);
        }
        return removed;
    }

    /** Merges the children at a slot and the next, or evens them out if one node would be nearly full. */
    private void rebalance(long parent, int slot) {
        long left = nodes.child(parent, slot);
        long right = nodes.child(parent, slot + 1);
        int inLeft = nodes.used(left);
        int total = inLeft + nodes.used(right);
        if (total <= CAPACITY - MIN_USED) {
            nodes.move(right, 0, total - inLeft, left, inLeft);
            nodes.close(parent, slot + 1, 1);
            nodes.free(right);
        } else {
            if (inLeft < total / 2) {
                nodes.move(right, 0, total / 2 - inLeft, left, inLeft);
            } else {
                nodes.move(left, total / 2, inLeft - total / 2, right, 0);
            }
            describe(parent, slot + 1);
        }
        describe(parent, slot);
    }

    private int compact(long node, int rank, LongUnaryOperator mover) {
        if (!nodes.isBranch(node)) {
            for (int slot = 0; slot < nodes.used(node); slot++) {
                nodes.set(node, slot, nodes.score(node, slot), mover.applyAsLong(nodes.member(node, slot)));
            }
            return nodes.used(node);
        }
        int slot = nodes.slotOfRank(node, rank);
        int before = nodes.countBelow(node, slot);
        nodes.setChild(node, slot, nodes.relocate(nodes.child(node, slot)));
        int end = before + compact(nodes.child(node, slot), rank - before, mover);
        copyFirstOfChild(node, slot);
        return end;
    }

    /** Returns whether the node itself has been freed. */
    private boolean freeLast(long node) {
        if (nodes.isBranch(node)) {
            boolean hasLeaves = !nodes.isBranch(nodes.child(node, 0));
            do {
                int last = nodes.used(node) - 1;
                if (freeLast(nodes.child(node, last))) {
                    nodes.close(node, last, 1);
                }
            } while (hasLeaves && nodes.used(node) > 0);
            if (nodes.used(node) > 0) {
                return false;
            }
        }
        nodes.free(node);
        return true;
    }

    private int childFor(long branch, ScoreBound bound) {
        return Math.max(nodes.slotsBefore(branch, bound) - 1, 0);
    }

    private void adopt(long branch, int slot, long child) {
        nodes.open(branch, slot, 1);
        nodes.setChild(branch, slot, child);
        describe(branch, slot);
    }

    /** Works out again all that a branch's entry says of its child. */
    private void describe(long branch, int slot) {
        long child = nodes.child(branch, slot);
        int used = nodes.used(child);
        nodes.setCount(branch, slot, nodes.isBranch(child) ? nodes.countBelow(child, used) : used);
        copyFirstOfChild(branch, slot);
    }

    private void copyFirstOfChild(long branch, int slot) {
        long child = nodes.child(branch, slot);
        nodes.set(branch, slot, nodes.score(child, 0), nodes.member(child, 0));
    }
}
