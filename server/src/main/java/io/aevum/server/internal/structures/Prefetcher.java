package io.aevum.server.internal.structures;

import io.aevum.server.internal.memory.Allocator;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Brings into the processor's cache what some look-ups in {@link HashTable}s will read. It changes nothing.
 *
 * <p>A look-up in a large table waits for memory twice: for the slot, and then for the element. Java has no prefetch
 * instruction, but a processor overlaps the loads of a short loop when none depends on another. So each of those steps
 * is taken for all the look-ups in turn.
 */
public final class Prefetcher {
    /** With more look-ups than this, the first would be leaving the cache as the last came in. */
    public static final int CAPACITY = 256;

    /** A table with up to this many elements is likely to be in the cache already. */
    private static final int ELEMENTS_IN_CACHE = 8192;

    private final @Nullable HashTable[] tables = new HashTable[CAPACITY];
    private final long[] keyedHashes = new long[CAPACITY];
    private final long[] elements = new long[CAPACITY];
    private int count;

    /** Holds the results of the reads, so that the compiler keeps them. */
    @SuppressWarnings("UnusedVariable")
    private int touched;

    /** Whether a table is large enough for prefetching to pay. */
    public static boolean paysFor(HashTable table) {
        return table.size() > ELEMENTS_IN_CACHE;
    }

    /** Notes a look-up for the next {@link #fetch}. One past the capacity is ignored. */
    @SuppressWarnings("ReferenceEquality") // Storing a reference costs a barrier, and it is usually the same one.
    public void add(HashTable table, long keyedHash) {
        if (count < CAPACITY) {
            if (tables[count] != table) {
                tables[count] = table;
            }
            keyedHashes[count++] = keyedHash;
        }
    }

    /** Fetches for the look-ups that have been added, and forgets them. */
    public void fetch() {
        int lookUps = count;
        count = 0;
        int sum = 0;
        for (int i = 0; i < lookUps; i++) {
            sum += table(i).touchSlot(keyedHashes[i]);
        }
        for (int i = 0; i < lookUps; i++) {
            elements[i] = table(i).firstWithHash(keyedHashes[i]);
        }
        for (int i = 0; i < lookUps; i++) {
            sum += elements[i] == Allocator.NONE ? 0 : table(i).touch(elements[i]);
        }
        touched = sum;
    }

    private HashTable table(int index) {
        return Objects.requireNonNull(tables[index]);
    }
}
