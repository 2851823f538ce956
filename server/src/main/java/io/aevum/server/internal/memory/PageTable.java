package io.aevum.server.internal.memory;

import java.util.Arrays;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Finds pages by number, and makes handles of page numbers and offsets. A handle has 40 bits, and none is 0.
 *
 * <pre>
 * | page number (22 bits) | offset / 4 (18 bits) |
 * </pre>
 */
final class PageTable {
    private static final int OFFSET_BITS = 18;
    private static final int MAX_PAGES = 1 << (Binary.HANDLE_BYTES * Byte.SIZE - OFFSET_BITS);
    private static final int INITIAL_CAPACITY = 16;
    private static final byte[] NO_BYTES = {};

    /** The pages' arrays again, which saves each read of a block one dependent load. */
    private byte[][] arrays = new byte[INITIAL_CAPACITY][];

    private @Nullable Page[] pages = new Page[INITIAL_CAPACITY];
    private int[] freeNumbers = new int[INITIAL_CAPACITY];
    private int freeCount;
    private int firstUnusedNumber = 1;

    static long handle(Page page, int offset) {
        return ((long) page.number << OFFSET_BITS) | (offset >>> SizeClasses.ALIGNMENT_BITS);
    }

    static int offset(long handle) {
        return ((int) handle & ((1 << OFFSET_BITS) - 1)) << SizeClasses.ALIGNMENT_BITS;
    }

    byte[] array(long handle) {
        return arrays[(int) (handle >>> OFFSET_BITS)];
    }

    Page page(long handle) {
        return Objects.requireNonNull(pages[(int) (handle >>> OFFSET_BITS)], "the block's page has been freed");
    }

    /** Numbers a new page. If that fails, nothing has changed. */
    Page add(byte[] array, @Nullable SizeClass sizeClass, boolean tracksBlocks) {
        if (freeCount == 0 && firstUnusedNumber == pages.length) {
            grow(array.length);
        }
        int number = freeCount > 0 ? freeNumbers[freeCount - 1] : firstUnusedNumber;
        Page page = new Page(array, number, sizeClass, tracksBlocks);
        if (freeCount > 0) {
            freeCount--;
        } else {
            firstUnusedNumber++;
        }
        arrays[number] = array;
        pages[number] = page;
        return page;
    }

    /**
     * Forgets a page, and returns its array. The page lets go of that too: the collector takes an old object for alive
     * until its next marking cycle, and would keep the array for as long.
     */
    byte[] remove(Page page) {
        byte[] array = page.array;
        page.array = NO_BYTES;
        arrays[page.number] = NO_BYTES;
        pages[page.number] = null;
        freeNumbers[freeCount++] = page.number;
        return array;
    }

    void clear() {
        arrays = new byte[0][];
        pages = new Page[0];
    }

    private void grow(int wantedBytes) {
        if (pages.length == MAX_PAGES) {
            throw new AllocationRefusedError(wantedBytes);
        }
        int capacity = 2 * pages.length;
        arrays = Arrays.copyOf(arrays, capacity);
        freeNumbers = new int[capacity];
        pages = Arrays.copyOf(pages, capacity);
    }
}
