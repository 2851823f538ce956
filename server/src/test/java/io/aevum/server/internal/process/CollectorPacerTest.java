package io.aevum.server.internal.process;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

class CollectorPacerTest {
    private static final long MB = 1 << 20;

    private final CollectorPacer pacer = new CollectorPacer(4000 * MB);

    @Test
    void dataThatOnlyGrowsNeedsNoCycle() {
        assertThat(LongStream.range(0, 2800)).noneMatch(data -> isDue(data, data + 10 + data % 24, data + 40));
    }

    @Test
    void garbageMayGrowToAThirdOfWhatIsAlive() {
        assertThat(isDue(890, 900, 900)).isFalse();
        assertThat(isDue(890, 1190, 1190)).isFalse();
        assertThat(isDue(890, 1210, 1210)).isTrue();
    }

    @Test
    void aFlushBringsOneCycle() {
        assertThat(isDue(890, 900, 900)).isFalse();
        assertThat(isDue(0, 900, 900)).isTrue();
        assertThat(isDue(0, 10, 20)).isFalse();
    }

    @Test
    void whatACycleCouldNotFreeBringsNoOther() {
        assertThat(isDue(100, 110, 110)).isFalse();
        assertThat(isDue(100, 500, 500)).isTrue();
        assertThat(isDue(100, 500, 500)).isFalse();
        assertThat(isDue(100, 520, 520)).isFalse();
    }

    @Test
    void aHeapThatGrowsWithNothingInItBringsACycle() {
        assertThat(isDue(100, 110, 140)).isFalse();
        assertThat(isDue(100, 110, 300)).isTrue();
    }

    @Test
    void aNearlyFullHeapIsCollectedBeforeItsEnd() {
        assertThat(isDue(3400, 3400, 3400)).isFalse();
        assertThat(isDue(3400, 3710, 3710)).isTrue();
    }

    private boolean isDue(long dataMegabytes, long usedMegabytes, long committedMegabytes) {
        return pacer.isCycleDue(dataMegabytes * MB, usedMegabytes * MB, committedMegabytes * MB);
    }
}
