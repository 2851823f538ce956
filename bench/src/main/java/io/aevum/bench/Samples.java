package io.aevum.bench;

import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;

/** One figure, as measured in each round. */
final class Samples {
    private final double[] byRound;

    private Samples(double[] byRound) {
        this.byRound = byRound;
    }

    static <T> Samples of(List<T> rounds, ToDoubleFunction<T> figure) {
        return new Samples(rounds.stream().mapToDouble(figure).toArray());
    }

    /** Round by round, so that whatever slowed the machine for a while slowed both sides of a ratio. */
    Samples over(Samples peer) {
        return new Samples(IntStream.range(0, byRound.length)
                .mapToDouble(round -> byRound[round] / peer.byRound[round])
                .toArray());
    }

    double median() {
        double[] sorted = sorted();
        return (sorted[(sorted.length - 1) / 2] + sorted[sorted.length / 2]) / 2;
    }

    String median(String format) {
        return String.format(Locale.ROOT, format, median());
    }

    /** Like {@code 1.52 (1.40-1.61)}. */
    String withSpread() {
        return withSpread("%.2f");
    }

    String withSpread(String format) {
        double[] sorted = sorted();
        return String.format(
                Locale.ROOT,
                format + " (" + format + "-" + format + ")",
                median(),
                sorted[0],
                sorted[sorted.length - 1]);
    }

    private double[] sorted() {
        return Arrays.stream(byRound).sorted().toArray();
    }
}
