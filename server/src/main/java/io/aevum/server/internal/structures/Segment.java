package io.aevum.server.internal.structures;

import org.jspecify.annotations.Nullable;

/**
 * One part of a {@link HashTable}: open addressing with linear probing, for the hashes that share their first {@code
 * depth} bits. The bits after those pick the home slot, so home slots are in hash order, which is what SCAN walks.
 *
 * <p>Hashes sit in an array of their own. A probe runs along one cache line of it, and touches an element only when all
 * 32 bits agree; moving elements never has to look at their keys.
 */
final class Segment {
    /** No hash is this: the table makes them all odd. */
    static final int EMPTY = 0;

    final int depth;
    final int prefix;
    final int[] hashes;
    final @Nullable Object[] elements;
    private final int slotShift;
    int size;
    /** Its place in the table's list of segments. */
    int index;

    Segment(int depth, int prefix, int capacity) {
        this.depth = depth;
        this.prefix = prefix;
        this.hashes = new int[capacity];
        this.elements = new Object[capacity];
        this.slotShift = Integer.numberOfLeadingZeros(capacity - 1);
    }

    int capacity() {
        return hashes.length;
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

    /** The number of hashes that share one home slot. */
    long hashesPerSlot() {
        return 1L << Math.max(slotShift - depth, 0);
    }

    void insert(int hash, @Nullable Object element) {
        int slot = home(hash);
        while (hashes[slot] != EMPTY) {
            slot = after(slot);
        }
        hashes[slot] = hash;
        elements[slot] = element;
        size++;
    }

    /** Closes the gap by moving later elements back, so there are no tombstones to slow probes down. */
    void delete(int slot) {
        int mask = capacity() - 1;
        int hole = slot;
        for (int next = after(hole); hashes[next] != EMPTY; next = after(next)) {
            boolean homeIsAtOrBeforeHole = ((next - home(hashes[next])) & mask) >= ((next - hole) & mask);
            if (homeIsAtOrBeforeHole) {
                hashes[hole] = hashes[next];
                elements[hole] = elements[next];
                hole = next;
            }
        }
        hashes[hole] = EMPTY;
        elements[hole] = null;
        size--;
    }

    /** Takes in those of another segment's elements that belong here. */
    Segment absorb(Segment source) {
        for (int slot = 0; slot < source.capacity(); slot++) {
            int hash = source.hashes[slot];
            if (hash != EMPTY && prefixOf(hash, depth) == prefix) {
                insert(hash, source.elements[slot]);
            }
        }
        return this;
    }

    long footprint() {
        return Footprint.ofObject(2, 20)
                + Footprint.ofArray((long) capacity() * Integer.BYTES)
                + Footprint.ofArray((long) capacity() * Footprint.REFERENCE);
    }

    /** The first {@code depth} bits of a hash. */
    static int prefixOf(int hash, int depth) {
        return (int) (Integer.toUnsignedLong(hash) >>> (Integer.SIZE - depth));
    }
}
