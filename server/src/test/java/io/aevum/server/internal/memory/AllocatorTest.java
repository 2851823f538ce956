package io.aevum.server.internal.memory;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.LongStream;
import net.jqwik.api.Example;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.ShrinkingMode;

class AllocatorTest {
    private static final Layout TINY = new Layout(8192, 1024, 1 << 20, true);

    private record Block(long handle, int length, byte fill) {}

    private final Allocator allocator = new Allocator(TINY);
    private final Account account = new Account(allocator);

    @Property(seed = "1", tries = 10, shrinking = ShrinkingMode.OFF)
    void blocksKeepTheirBytesThroughFreesRefusalsAndMoves(@ForAll long seed) {
        Random random = new Random(seed);
        List<Block> blocks = new ArrayList<>();
        for (int step = 0; step < 20_000; step++) {
            if (blocks.isEmpty() || random.nextInt(100) < (step / 5000 % 2 == 0 ? 80 : 25)) {
                tryToAllocate(1 + random.nextInt(2 << random.nextInt(12)), (byte) step, blocks);
            } else {
                Collections.swap(blocks, random.nextInt(blocks.size()), blocks.size() - 1);
                Block freed = blocks.remove(blocks.size() - 1);
                account.free(freed.handle);
                assertWhole(freed);
                allocator.releaseDeferred();
            }
            if (step % 1000 == 0) {
                compact(blocks);
                blocks.forEach(this::assertWhole);
            }
            assertThat(allocator.activeBytes()).isLessThanOrEqualTo(TINY.limitBytes());
        }
        assertThat(allocator.blockCount()).isEqualTo(blocks.size());
        blocks.forEach(block -> account.freeNow(block.handle));
        allocator.purge();
        assertThat(List.of(account.bytes(), allocator.allocatedBytes(), allocator.activeBytes()))
                .containsOnly(0L);
    }

    @Example
    void roundingUpWastesLittle() {
        Account real = new Account(new Allocator(Layout.forHeap(1L << 30)));
        for (int length = 1; length < 300_000; length += 1 + length / 300) {
            long block = real.allocate(length);
            int allowed = length + 7 + length / (length < 8192 ? 14 : 7);
            assertThat(real.allocator().sizeOf(block)).isBetween(length, allowed);
            real.freeNow(block);
        }
    }

    @Example
    void theEmptyPagesOfOneSizeServeAnother() {
        Allocator roomy = new Allocator(new Layout(8192, 1024, 1L << 30, true));
        Account owner = new Account(roomy);
        LongStream.range(0, 10_000)
                .map(i -> owner.allocate(100))
                .boxed()
                .toList()
                .forEach(owner::freeNow);
        long made = roomy.bytesEverMade();

        LongStream.range(0, 1500).forEach(i -> owner.allocate(500));

        assertThat(roomy.bytesEverMade() - made).isLessThan(50_000);
    }

    @Example
    void compactionEmptiesSparsePages() {
        List<Block> blocks = new ArrayList<>();
        for (int i = 0; i < 9000; i++) {
            tryToAllocate(100, (byte) i, blocks);
        }
        List<Block> kept = new ArrayList<>();
        for (int i = 0; i < blocks.size(); i++) {
            if (i % 10 == 0) {
                kept.add(blocks.get(i));
            } else {
                account.freeNow(blocks.get(i).handle);
            }
        }
        assertThat(allocator.compactableBytes()).isGreaterThan(750_000);

        compact(kept);

        assertThat(allocator.activeBytes()).isLessThan(110_000);
        kept.forEach(this::assertWhole);
    }

    @Example
    void garbageIsFreedBeforeAnAllocationIsRefused() {
        long[] garbage = {account.allocate(900_000)};
        assertThatThrownBy(() -> account.allocate(200_000)).isInstanceOf(AllocationRefusedError.class);

        allocator.onShortage(() -> {
            boolean found = garbage[0] != Allocator.NONE;
            if (found) {
                account.freeNow(garbage[0]);
                garbage[0] = Allocator.NONE;
            }
            return found;
        });

        assertThat(allocator.sizeOf(account.allocate(200_000))).isGreaterThanOrEqualTo(200_000);
    }

    @Example
    void poisonShowsALateReadALateWriteAndASecondFree() {
        account.allocate(20);
        long block = account.allocate(20);
        byte[] array = allocator.array(block);
        array[Allocator.offset(block) + 10] = 1;
        account.freeNow(block);

        assertThat(array[Allocator.offset(block) + 10]).isNotEqualTo((byte) 1);
        assertThatThrownBy(() -> account.freeNow(block)).hasMessageContaining("not in use");
        array[Allocator.offset(block) + 10] = 1;
        assertThatThrownBy(() -> account.allocate(20)).hasMessageContaining("written after its free");
    }

    private void tryToAllocate(int length, byte fill, List<Block> blocks) {
        List<Long> before = List.of(account.bytes(), allocator.blockCount(), allocator.activeBytes());
        try {
            long handle = account.allocate(length);
            Arrays.fill(allocator.array(handle), Allocator.offset(handle), Allocator.offset(handle) + length, fill);
            blocks.add(new Block(handle, length, fill));
        } catch (AllocationRefusedError e) {
            assertThat(List.of(account.bytes(), allocator.blockCount(), allocator.activeBytes()))
                    .isEqualTo(before);
        }
    }

    private void compact(List<Block> blocks) {
        allocator.beginEvacuation();
        blocks.replaceAll(block -> new Block(allocator.relocate(block.handle), block.length, block.fill));
        allocator.endEvacuation();
    }

    private void assertWhole(Block block) {
        byte[] expected = new byte[block.length];
        Arrays.fill(expected, block.fill);
        int offset = Allocator.offset(block.handle);
        assertThat(Arrays.equals(
                        allocator.array(block.handle), offset, offset + block.length, expected, 0, block.length))
                .isTrue();
    }
}
