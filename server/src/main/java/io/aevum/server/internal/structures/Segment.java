package io.aevum.server.internal.structures;

import java.util.Arrays;

/**
 * One part of a {@link HashTable}: open addressing with linear probing, for the hashes that share their first {@code
 * depth} bits. The bits after those pick the home slot, so home slots are in hash order, which is what SCAN walks.
 *
 * <p>A slot is a hash and the number of an element in the table's {@link Elements}. A probe runs along one cache line,
 * and touches an element only when all 32 bits agree; moving slots never has to look at a key.
 */
final class Segment {
    /** No hash is this: the table makes them all odd. */
    static final int EMPTY = 0;

    final int depth;
    final int prefix;
    private final long[] slots;
    private final int slotShift;
    int size;

    /** Its place in the table's list of segments. */
    int index;

    Segment(int depth, int prefix, int capacity) {
        this(depth, prefix, new long[capacity]);
    }

    private Segment(int depth, int prefix, long[] slots) {
        this.depth = depth;
        this.prefix = prefix;
        this.slots = slots;
        this.slotShift = Integer.numberOfLeadingZeros(slots.length - 1);
    }

    int capacity() {
        return slots.length;
    }

    boolean isFull() {
        return size >= capacity() - capacity() / 4;
    }

    int home(int hash) {
        return (hash << depth) >>> slotShift;
    }

    int after(int slot) {
        return (slot + 1) & (capacity() - 1);
    }

    int hashAt(int slot) {
        return (int) (slots[slot] >>> Integer.SIZE);
    }

    int numberAt(int slot) {
        return (int) slots[slot];
    }

    /** The number of hashes that share one home slot. */
    long hashesPerSlot() {
        return 1L << Math.max(slotShift - depth, 0);
    }

    void insert(int hash, int number) {
        int slot = home(hash);
        while (hashAt(slot) != EMPTY) {
            slot = after(slot);
        }
        slots[slot] = contents(hash, number);
        size++;
    }

    /** The slot of an element that is there. */
    int slotOf(int hash, int number) {
        int slot = home(hash);
        while (slots[slot] != contents(hash, number)) {
            slot = after(slot);
        }
        return slot;
    }

    /** Follows an element that has been given another number. */
    void renumber(int slot, int number) {
        slots[slot] = contents(hashAt(slot), number);
    }

    /** Closes the gap by moving later slots back, so there are no tombstones to slow probes down. */
    void delete(int slot) {
        int mask = capacity() - 1;
        int hole = slot;
        for (int next = after(hole); hashAt(next) != EMPTY; next = after(next)) {
            boolean homeIsAtOrBeforeHole = ((next - home(hashAt(next))) & mask) >= ((next - hole) & mask);
            if (homeIsAtOrBeforeHole) {
                slots[hole] = slots[next];
                hole = next;
            }
        }
        slots[hole] = EMPTY;
        size--;
    }

    /** Takes in those of another segment's slots that belong here. */
    Segment absorb(Segment source) {
        return absorb(source.slots);
    }

    /**
     * Returns the lower half of a split, which takes over this one's array. The copy that this needs dies young, whereas
     * a dropped array would lie among the old objects, and a growing table would leave as much garbage as it has slots.
     */
    Segment becomeLowerHalf() {
        long[] before = slots.clone();
        Segment half = new Segment(depth + 1, prefix * 2, slots);
        Arrays.fill(slots, EMPTY);
        return half.absorb(before);
    }

    long footprint() {
        return Footprint.ofObject(1, 20) + Footprint.ofArray((long) capacity() * Long.BYTES);
    }

    /** The first {@code depth} bits of a hash. */
    static int prefixOf(int hash, int depth) {
        return (int) (Integer.toUnsignedLong(hash) >>> (Integer.SIZE - depth));
    }

    private Segment absorb(long[] source) {
        for (long contents : source) {
            int hash = (int) (contents >>> Integer.SIZE);
            if (prefixOf(hash, depth) == prefix && hash != EMPTY) {
                insert(hash, (int) contents);
            }
        }
        return this;
    }

    private static long contents(int hash, int number) {
        return ((long) hash << Integer.SIZE) | number;
    }
}
