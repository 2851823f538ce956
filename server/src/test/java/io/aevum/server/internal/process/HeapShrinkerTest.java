package io.aevum.server.internal.process;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class HeapShrinkerTest {
    private int cycles;
    private final HeapShrinker shrinker = new HeapShrinker(() -> cycles++);

    @Test
    void growthAndSmallDipsStartNoCycle() {
        for (long megabytes : new long[] {0, 30, 0, 500, 1000, 850, 1000, 2000}) {
            shrinker.observe(megabytes << 20, 3000L << 20);
        }
        assertThat(cycles).isZero();
    }

    @Test
    void aHeapThatGrowsWithTheDataStartsNoCycle() {
        for (long megabytes = 100; megabytes < 5000; megabytes += 100) {
            shrinker.observe(megabytes << 20, (megabytes * 4 / 3) << 20);
        }
        assertThat(cycles).isZero();
    }

    @Test
    void aHeapThatCreepsUpBesideSteadyDataStartsOneCycle() {
        for (long heapMegabytes : new long[] {380, 400, 420, 420, 110, 130}) {
            shrinker.observe(50L << 20, heapMegabytes << 20);
        }
        assertThat(cycles).isOne();
    }

    @Test
    void aLargeFallStartsOneCycle() {
        for (long megabytes : new long[] {500, 1, 1, 0}) {
            shrinker.observe(megabytes << 20, 3000L << 20);
        }
        assertThat(cycles).isOne();
    }
}
