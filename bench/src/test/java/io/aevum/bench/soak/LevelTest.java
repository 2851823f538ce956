package io.aevum.bench.soak;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class LevelTest {
    @Test
    void aSteadyLeakBreaksItsOwnGaugeAlone() {
        assertThat(broken(minute -> new Reading(80 + minute, 1, 250, 20, 20))).containsExactly("live heap MB");
        assertThat(broken(minute -> new Reading(80, 1, 250, 20, 20 + minute))).containsExactly("descriptors");
    }

    @Test
    void settlingAndASingleSpikeAreLevel() {
        assertThat(broken(minute -> new Reading(Math.min(minute, 7) * 10, 1, minute == 19 ? 900 : 250, 20, 20)))
                .isEmpty();
    }

    private static List<String> broken(IntFunction<Reading> atMinute) {
        List<Reading> readings = IntStream.range(0, 21).mapToObj(atMinute).toList();
        return Level.ALL.stream()
                .filter(level -> !level.holdsFor(readings))
                .map(Level::title)
                .toList();
    }
}
