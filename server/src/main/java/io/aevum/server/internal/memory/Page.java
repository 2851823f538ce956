package io.aevum.server.internal.memory;

import java.util.BitSet;
import org.jspecify.annotations.Nullable;

/**
 * One array, divided into blocks of one size. Each free block starts with the offset of the next free one. Blocks that
 * have never been used are not on that list, so a new page needs no preparation.
 *
 * <pre>
 * | in use | free: 4 bytes of link | in use | free: end of list | never used ...            |
 *            ^ firstFree                                          ^ firstUnused
 * </pre>
 */
final class Page {
    private static final int END_OF_LIST = -1;

    byte[] array;
    final int number;
    final int blockSize;
    final int capacity;

    /** Null for a large block, which has the page to itself. */
    final @Nullable SizeClass sizeClass;

    /** Which blocks are in use, kept only while freed memory is poisoned. */
    final @Nullable BitSet blocksInUse;

    int used;

    /** Compaction is emptying it, so it gives out no blocks. */
    boolean evacuating;

    // Its neighbours among the pages of its size class that have room.
    @Nullable
    Page previous;

    @Nullable
    Page next;

    private int firstFree = END_OF_LIST;
    private int firstUnused;

    Page(byte[] array, int number, @Nullable SizeClass sizeClass, boolean tracksBlocks) {
        this.array = array;
        this.number = number;
        this.sizeClass = sizeClass;
        this.blockSize = sizeClass == null ? array.length : sizeClass.blockSize;
        this.capacity = array.length / blockSize;
        this.blocksInUse = tracksBlocks ? new BitSet(capacity) : null;
    }

    boolean isFull() {
        return used == capacity;
    }

    /** Whether the next block to be taken has been used before. */
    boolean hasFreedBlock() {
        return firstFree != END_OF_LIST;
    }

    /** Returns the offset of a block. The one freed last comes first, since it is likely to be in the cache. */
    int take() {
        int offset = firstFree;
        if (offset == END_OF_LIST) {
            offset = firstUnused;
            firstUnused += blockSize;
        } else {
            firstFree = Binary.getInt(array, offset);
        }
        used++;
        return offset;
    }

    void give(int offset) {
        Binary.setInt(array, offset, firstFree);
        firstFree = offset;
        used--;
    }
}
