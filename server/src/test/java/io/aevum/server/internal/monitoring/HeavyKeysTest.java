package io.aevum.server.internal.monitoring;

import static org.assertj.core.api.Assertions.assertThat;

import io.aevum.server.internal.bytes.Slice;
import org.junit.jupiter.api.Test;

class HeavyKeysTest {
    @Test
    void aSteadyKeyIsFoundAmongManyThatEachWeighMoreThanOneOfItsUses() {
        HeavyKeys keys = new HeavyKeys();
        for (int i = 0; i < 100_000; i++) {
            keys.add(Slice.of("once:" + i), 100);
            if (i >= 20_000 && i % 10 == 0) {
                keys.add(Slice.of("steady"), 10);
            }
        }

        assertThat(keys.heaviest(1).get(0).key()).hasToString("steady");
        assertThat(keys.heaviest(1).get(0).weight()).isBetween(70_000L, 80_000L);
        assertThat(keys.heaviest(Integer.MAX_VALUE)).hasSizeLessThanOrEqualTo(2048);
    }
}
