package io.aevum.server.internal.memory;

import java.util.ArrayDeque;
import java.util.Iterator;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * Arrays that are not in use, kept for a few seconds by length: empty pages, and those of large values and arguments. A
 * new array must be cleared, paged in and in the end collected, which costs several times as much as filling it.
 */
public final class SpareArrays {
    /** Large values tend to come in bursts, and a few seconds between two should not cost a new set of arrays. */
    static final int IDLE_TRIMS = 3;

    private static final int LENGTHS_PER_DOUBLING = 32;

    /** An array may serve a length that it exceeds by at most this share. */
    private static final int TOLERATED_EXCESS = 16;

    /** Values this long are too few to meet another of their class, so they are not rounded up. */
    private static final int LONGEST_ROUNDED = 8 << 20;

    private static final class Spare {
        private static final byte[] NO_BYTES = {};

        final long trimsAtReturn;
        private byte[] array;

        Spare(byte[] array, long trimsAtReturn) {
            this.array = array;
            this.trimsAtReturn = trimsAtReturn;
        }

        /** Lets go of the array, which this object would otherwise keep from the collector for long if it has grown old. */
        byte[] takeArray() {
            byte[] taken = array;
            array = NO_BYTES;
            return taken;
        }
    }

    /** Under each length, the array that came last is first. */
    private final TreeMap<Integer, ArrayDeque<Spare>> byLength = new TreeMap<>();

    private final long maxBytes;
    private long bytes;
    private long trims;

    SpareArrays(long maxBytes) {
        this.maxBytes = maxBytes;
    }

    /**
     * The length to give a new array for a large value, so that it can later serve others of about that size. With
     * its header the array then takes a round number of bytes, and never needs one more of G1's regions for it.
     */
    public static int roundUp(int length) {
        if (length > LONGEST_ROUNDED) {
            return length;
        }
        int size = length + Footprint.ARRAY_HEADER;
        int step = Math.max(Integer.highestOneBit(size) / LENGTHS_PER_DOUBLING, 1);
        return ((size + step - 1) & -step) - Footprint.ARRAY_HEADER;
    }

    /** Whether an array is close enough to a length to hold a value of it for good. */
    public static boolean suits(int arrayLength, int length) {
        return arrayLength >= length && arrayLength - length <= length / TOLERATED_EXCESS;
    }

    /** An array of this length or a little more, with anything in it, if there is one. */
    public byte @Nullable [] take(int length) {
        return take(length, length);
    }

    /** Like {@link #take(int)}, for a short use, for which any array up to {@code toleratedLength} will do too. */
    public byte @Nullable [] take(int length, int toleratedLength) {
        Integer found = byLength.ceilingKey(length);
        return found != null && (found <= toleratedLength || suits(found, length)) ? takeExactly(found) : null;
    }

    /** Takes an array that nothing else refers to. If there is no room to note it, it is left to the collector. */
    public void give(byte[] array) {
        long size = Footprint.ofArray(array.length);
        if (bytes + size > maxBytes) {
            return;
        }
        try {
            ArrayDeque<Spare> spares = byLength.get(array.length);
            spares = spares == null ? new ArrayDeque<>() : spares;
            spares.addFirst(new Spare(array, trims));
            byLength.put(array.length, spares);
            bytes += size;
        } catch (OutOfMemoryError e) {
            clear();
        }
    }

    /** The heap that the spare arrays take. */
    public long bytes() {
        return bytes;
    }

    boolean has(int length) {
        return byLength.containsKey(length);
    }

    byte @Nullable [] takeExactly(int length) {
        ArrayDeque<Spare> spares = byLength.get(length);
        if (spares == null) {
            return null;
        }
        byte[] array = spares.removeFirst().takeArray();
        if (spares.isEmpty()) {
            byLength.remove(length);
        }
        bytes -= Footprint.ofArray(length);
        return array;
    }

    /** Lets go of the arrays that have lain unused through {@link #IDLE_TRIMS} calls. */
    void trim() {
        trims++;
        for (Iterator<ArrayDeque<Spare>> each = byLength.values().iterator(); each.hasNext(); ) {
            ArrayDeque<Spare> spares = each.next();
            while (!spares.isEmpty() && trims - spares.getLast().trimsAtReturn > IDLE_TRIMS) {
                bytes -= Footprint.ofArray(spares.removeLast().takeArray().length);
            }
            if (spares.isEmpty()) {
                each.remove();
            }
        }
    }

    /** Lets go of arrays, the longest first, until at most this many bytes are left. */
    void shrinkTo(long keptBytes) {
        while (bytes > Math.max(keptBytes, 0)) {
            Map.Entry<Integer, ArrayDeque<Spare>> longest = byLength.lastEntry();
            takeExactly(longest.getKey());
        }
    }

    void clear() {
        byLength.clear();
        bytes = 0;
    }
}
