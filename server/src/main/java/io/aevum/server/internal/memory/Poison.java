package io.aevum.server.internal.memory;

import java.util.Arrays;
import java.util.BitSet;

/**
 * Makes misuse of freed memory fail loudly in tests. A freed block is overwritten, so a late reader sees nonsense. A
 * late write is found when the block is next taken, and a second free at once.
 */
final class Poison {
    private static final byte PATTERN = (byte) 0xdb;

    private Poison() {}

    static void fill(byte[] array, int from, int to) {
        Arrays.fill(array, from, to, PATTERN);
    }

    /** Also fills a block that has never been used, so that nobody can come to rely on its zeros. */
    static void afterTake(Page page, BitSet blocksInUse, int offset, boolean wasFreed) {
        blocksInUse.set(offset / page.blockSize);
        for (int i = Integer.BYTES; wasFreed && i < page.blockSize; i++) {
            if (page.array[offset + i] != PATTERN) {
                throw new IllegalStateException("a block of " + page.blockSize + " bytes was written after its free");
            }
        }
        fill(page.array, offset, offset + (wasFreed ? Integer.BYTES : page.blockSize));
    }

    static void checkFree(Page page, BitSet blocksInUse, int offset) {
        if (offset % page.blockSize != 0 || !blocksInUse.get(offset / page.blockSize)) {
            throw new IllegalStateException("a block of " + page.blockSize + " bytes was freed while not in use");
        }
        blocksInUse.clear(offset / page.blockSize);
    }
}
