package io.aevum.server.internal.structures;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class ElementsTest {
    private final Elements<Integer> elements = new Elements<>();

    @Test
    void trimmingGivesMemoryBackAndKeepsWhatIsLeft() {
        long empty = elements.footprint();
        growTo(10_000);
        long full = elements.footprint();

        shrinkTo(2000);
        assertThat(elements.footprint()).isLessThan(full * 2 / 5);
        assertIntact();

        shrinkTo(0);
        assertThat(elements.footprint()).isEqualTo(empty);
    }

    @Test
    void growingAgainAfterATrimOverwritesNothing() {
        growTo(10_000);
        shrinkTo(1500);
        growTo(10_000);

        assertIntact();
    }

    @Test
    void oneElementComingAndGoingNeverResizesIt() {
        growTo(5000);
        for (int size = 4999; size >= 0; size--) {
            shrinkTo(size);
            long settled = elements.footprint();
            growTo(size + 1);
            assertThat(elements.footprint()).isEqualTo(settled);
        }
    }

    private void growTo(int size) {
        IntStream.range(elements.size(), size).forEach(number -> elements.add(-number, number));
    }

    private void shrinkTo(int size) {
        while (elements.size() > size) {
            elements.remove(elements.size() - 1);
            elements.trim();
        }
    }

    private void assertIntact() {
        assertThat(IntStream.range(0, elements.size()))
                .allMatch(number -> elements.get(number).equals(number) && elements.hash(number) == -number);
    }
}
