package io.aevum.server.internal.memory;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Objects;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class SpareArraysTest {
    private final SpareArrays spares = new SpareArrays(64 << 20);

    @Test
    void anArrayGoesOnceToWhoeverAsksForAboutItsLength() {
        byte[] array = new byte[100];
        spares.give(array);

        assertThat(spares.take(101)).isNull();
        assertThat(spares.take(90)).isNull();
        assertThat(spares.take(99)).isSameAs(array);
        assertThat(spares.take(100)).isNull();
    }

    @Test
    void onlySoMuchIsKept() {
        byte[] array = new byte[4 << 20];
        for (int i = 0; i < 100; i++) {
            spares.give(array);
        }
        assertThat(Stream.generate(() -> spares.take(array.length)).takeWhile(Objects::nonNull))
                .hasSizeLessThanOrEqualTo(16);
    }

    @Test
    void whatNobodyAsksForIsDropped() {
        Stream.generate(() -> new byte[100]).limit(3).forEach(spares::give);
        spares.take(100);

        trim(SpareArrays.IDLE_TRIMS);
        assertThat(spares.take(100)).isNotNull();

        trim(SpareArrays.IDLE_TRIMS + 1);
        assertThat(spares.take(100)).isNull();
    }

    private void trim(int times) {
        for (int i = 0; i < times; i++) {
            spares.trim();
        }
    }
}
