package io.aevum.server.internal.structures;

import io.aevum.server.internal.memory.Account;
import java.util.BitSet;

/**
 * A {@link Walk} over the nodes that a {@link NodeList} had at one instant. It keeps their handles, and copies none of
 * their bytes. A node that is about to be written to is delivered early. One that leaves the list is kept until its
 * turn, so that trimming a long list stays cheap. All its memory is taken at the start, so no change fails for its sake.
 */
final class NodeWalk {
    /** Takes a node with the place and the count that it had. */
    @FunctionalInterface
    interface Receiver {
        void accept(int number, long node, int count);
    }

    private static final int NOT_AWAITED = -1;
    private static final long GOLDEN_RATIO = 0x9e3779b97f4a7c15L;

    private final Account account;
    private final Receiver receiver;
    private final long[] nodes;
    private final int[] counts;
    /** Finds a node by its handle, with open addressing. A slot is 0, or one more than a node's number. */
    private final int[] slots;

    private final BitSet delivered;
    /** The nodes that have left the list, and that are this walk's to free. */
    private final BitSet kept;

    private int next;

    NodeWalk(NodeList list, Account account, Receiver receiver) {
        this.account = account;
        this.receiver = receiver;
        nodes = new long[list.size()];
        counts = new int[list.size()];
        slots = new int[2 * list.size() + 1];
        delivered = new BitSet(list.size());
        kept = new BitSet(list.size());
        for (int number = 0; number < nodes.length; number++) {
            nodes[number] = list.node(number);
            counts[number] = list.count(number);
            slots[slotOf(nodes[number])] = number + 1;
        }
    }

    /** As {@link Walk#advance}. */
    boolean advance() {
        next = delivered.nextClearBit(next);
        if (next < nodes.length) {
            deliver(next);
            if (kept.get(next)) {
                account.charge(account.allocator().sizeOf(nodes[next]));
                account.free(nodes[next]);
            }
        }
        return next >= nodes.length - 1;
    }

    boolean awaits(long node) {
        return awaitedNumber(node) != NOT_AWAITED;
    }

    void beforeChange(long node) {
        int number = awaitedNumber(node);
        if (number != NOT_AWAITED) {
            deliver(number);
        }
    }

    /** Returns whether it takes over a node that is leaving the list. Such a node stops counting as data at once. */
    boolean keep(long node) {
        int number = awaitedNumber(node);
        if (number != NOT_AWAITED) {
            kept.set(number);
            account.charge(-account.allocator().sizeOf(node));
        }
        return number != NOT_AWAITED;
    }

    private void deliver(int number) {
        receiver.accept(number, nodes[number], counts[number]);
        delivered.set(number);
    }

    /** A handle is reused only after its node has been delivered, so a new node is never mistaken for an old one. */
    private int awaitedNumber(long node) {
        int number = slots[slotOf(node)] - 1;
        return number >= 0 && !delivered.get(number) ? number : NOT_AWAITED;
    }

    /** The slot that has a node, or else the empty one where it belongs. */
    private int slotOf(long node) {
        int slot = (int) ((((node * GOLDEN_RATIO) >>> Integer.SIZE) * slots.length) >>> Integer.SIZE);
        while (slots[slot] != 0 && nodes[slots[slot] - 1] != node) {
            slot = slot + 1 == slots.length ? 0 : slot + 1;
        }
        return slot;
    }
}
