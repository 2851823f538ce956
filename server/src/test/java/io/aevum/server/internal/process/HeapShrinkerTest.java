package io.aevum.server.internal.process;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class HeapShrinkerTest {
    private int cycles;
    private final HeapShrinker shrinker = new HeapShrinker(() -> cycles++);

    @Test
    void growthAndSmallDipsStartNoCycle() {
        for (long megabytes : new long[] {0, 30, 0, 500, 1000, 850, 1000, 2000}) {
            shrinker.observe(megabytes << 20);
        }
        assertThat(cycles).isZero();
    }

    @Test
    void aLargeFallStartsOneCycle() {
        for (long megabytes : new long[] {500, 1, 1, 0}) {
            shrinker.observe(megabytes << 20);
        }
        assertThat(cycles).isOne();
    }
}
