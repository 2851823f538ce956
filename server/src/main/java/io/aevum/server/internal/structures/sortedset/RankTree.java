package io.aevum.server.internal.structures.sortedset;

import io.aevum.server.internal.bytes.Slice;
import io.aevum.server.internal.memory.Footprint;
import java.util.Arrays;
import java.util.function.ObjDoubleConsumer;

/**
 * The order of {@link IndexedScores}: a B+-tree whose branches count what is below each child, so that ranks and places
 * are both found in O(log n). A node keeps its scores side by side, and a search reads a name only to break a tie.
 */
final class RankTree {
    private static final int CAPACITY = 64;
    /** A node with fewer slots in use merges with a neighbour, or takes some of its slots. */
    private static final int MIN_USED = CAPACITY / 4;

    private static final long LEAF_BYTES = Footprint.ofObject(2, Integer.BYTES)
            + Footprint.ofArray((long) CAPACITY * Double.BYTES)
            + Footprint.ofArray((long) CAPACITY * Footprint.REFERENCE);
    private static final long BRANCH_BYTES = LEAF_BYTES
            + Footprint.ofArray((long) CAPACITY * Integer.BYTES)
            + Footprint.ofArray((long) CAPACITY * Footprint.REFERENCE);

    private Node root = new Node();
    private long nodeBytes = LEAF_BYTES;

    /** The heap that the tree takes, without its elements. */
    long footprint() {
        return Footprint.ofObject(1, Long.BYTES) + nodeBytes;
    }

    int countBefore(ScoreBound place) {
        int count = 0;
        Node node = root;
        while (node instanceof Branch branch) {
            int slot = branch.childFor(place);
            for (int i = 0; i < slot; i++) {
                count += branch.counts[i];
            }
            node = branch.children[slot];
        }
        return count + node.slotsBefore(place);
    }

    /** Full nodes are split on the way down, so running out of heap leaves a whole tree without the element. */
    void insert(ScoreBound place, byte[] element) {
        if (root.used == CAPACITY) {
            Branch top = new Branch();
            top.adopt(0, root);
            split(top, 0);
            root = top;
            nodeBytes += BRANCH_BYTES;
        }
        insert(root, place, element);
    }

    /** Removes {@code count} elements from a rank on, a leaf's worth at a time. It allocates nothing. */
    void remove(int start, int count) {
        for (int left = count; left > 0; ) {
            left -= removeFromOneLeaf(root, start, left);
            if (root instanceof Branch branch && branch.used == 1) {
                root = branch.children[0];
                nodeBytes -= BRANCH_BYTES;
            }
        }
    }

    void walk(int start, int count, boolean descending, ObjDoubleConsumer<Slice> visitor) {
        for (int done = 0; done < count; ) {
            int slot = descending ? start + count - 1 - done : start + done;
            Node node = root;
            while (node instanceof Branch branch) {
                int child = 0;
                while (slot >= branch.counts[child]) {
                    slot -= branch.counts[child++];
                }
                node = branch.children[child];
            }
            for (; done < count && slot >= 0 && slot < node.used; slot += descending ? -1 : 1) {
                visitor.accept(IndexedScores.nameOf(node.elements[slot]), node.scores[slot]);
                done++;
            }
        }
    }

    private void insert(Node node, ScoreBound place, byte[] element) {
        if (!(node instanceof Branch branch)) {
            int slot = node.slotsBefore(place);
            node.open(slot, 1);
            node.scores[slot] = place.score();
            node.elements[slot] = element;
            return;
        }
        int slot = branch.childFor(place);
        if (branch.children[slot].used == CAPACITY) {
            split(branch, slot);
            slot = branch.childFor(place);
        }
        insert(branch.children[slot], place, element);
        branch.counts[slot]++;
        branch.copyFirstOf(slot);
    }

    private void split(Branch parent, int slot) {
        Node full = parent.children[slot];
        Node upper = full instanceof Branch ? new Branch() : new Node();
        nodeBytes += upper.footprint();
        full.moveTo(CAPACITY / 2, CAPACITY / 2, upper, 0);
        parent.describe(slot);
        parent.adopt(slot + 1, upper);
    }

    /** Returns how many it removed. */
    private int removeFromOneLeaf(Node node, int start, int limit) {
        if (!(node instanceof Branch branch)) {
            int removed = Math.min(limit, node.used - start);
            node.close(start, removed);
            return removed;
        }
        int slot = 0;
        int rank = start;
        while (rank >= branch.counts[slot]) {
            rank -= branch.counts[slot++];
        }
        int removed = removeFromOneLeaf(branch.children[slot], rank, limit);
        if (branch.children[slot].used < MIN_USED) {
            rebalance(branch, Math.max(slot - 1, 0));
        } else {
            branch.counts[slot] -= removed;
            branch.copyFirstOf(slot);
        }
        return removed;
    }

    /** Merges the children at a slot and the next, or evens them out if one node would be nearly full. */
    private void rebalance(Branch parent, int slot) {
        Node left = parent.children[slot];
        Node right = parent.children[slot + 1];
        int total = left.used + right.used;
        if (total <= CAPACITY - MIN_USED) {
            right.moveTo(0, right.used, left, left.used);
            parent.close(slot + 1, 1);
            nodeBytes -= right.footprint();
        } else {
            if (left.used < right.used) {
                right.moveTo(0, total / 2 - left.used, left, left.used);
            } else {
                left.moveTo(total / 2, left.used - total / 2, right, 0);
            }
            parent.describe(slot + 1);
        }
        parent.describe(slot);
    }

    /** A leaf, unless it is a {@link Branch}. */
    private static class Node {
        final double[] scores = new double[CAPACITY];
        final byte[][] elements = new byte[CAPACITY][];
        int used;

        final int slotsBefore(ScoreBound place) {
            int low = 0;
            int high = used;
            while (low < high) {
                int middle = (low + high) >>> 1;
                if (place.follows(scores[middle], elements[middle], IndexedScores.NAME)) {
                    low = middle + 1;
                } else {
                    high = middle;
                }
            }
            return low;
        }

        final void open(int slot, int count) {
            copy(slot, used - slot, this, slot + count);
            used += count;
        }

        final void close(int slot, int count) {
            copy(slot + count, used - slot - count, this, slot);
            clear(used - count, used);
            used -= count;
        }

        final void moveTo(int slot, int count, Node target, int targetSlot) {
            target.open(targetSlot, count);
            copy(slot, count, target, targetSlot);
            close(slot, count);
        }

        void copy(int slot, int count, Node target, int targetSlot) {
            System.arraycopy(scores, slot, target.scores, targetSlot, count);
            System.arraycopy(elements, slot, target.elements, targetSlot, count);
        }

        void clear(int from, int to) {
            Arrays.fill(elements, from, to, null);
        }

        int elementCount() {
            return used;
        }

        long footprint() {
            return LEAF_BYTES;
        }
    }

    /** Its score and element in each slot are the first of that slot's child. */
    private static final class Branch extends Node {
        final Node[] children = new Node[CAPACITY];
        final int[] counts = new int[CAPACITY];

        int childFor(ScoreBound place) {
            return Math.max(slotsBefore(place) - 1, 0);
        }

        void adopt(int slot, Node child) {
            open(slot, 1);
            children[slot] = child;
            describe(slot);
        }

        void describe(int slot) {
            counts[slot] = children[slot].elementCount();
            copyFirstOf(slot);
        }

        void copyFirstOf(int slot) {
            Node child = children[slot];
            scores[slot] = child.scores[0];
            if (elements[slot] != child.elements[0]) { // It seldom changes, and a store costs a collector barrier.
                elements[slot] = child.elements[0];
            }
        }

        @Override
        void copy(int slot, int count, Node target, int targetSlot) {
            super.copy(slot, count, target, targetSlot);
            System.arraycopy(children, slot, ((Branch) target).children, targetSlot, count);
            System.arraycopy(counts, slot, ((Branch) target).counts, targetSlot, count);
        }

        @Override
        void clear(int from, int to) {
            super.clear(from, to);
            Arrays.fill(children, from, to, null);
        }

        @Override
        int elementCount() {
            int total = 0;
            for (int slot = 0; slot < used; slot++) {
                total += counts[slot];
            }
            return total;
        }

        @Override
        long footprint() {
            return BRANCH_BYTES;
        }
    }
}
