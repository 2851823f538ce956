package io.aevum.bench.harness;

import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;

/** One figure, as measured in each round. */
public final class Samples {
    private final double[] byRound;

    private Samples(double[] byRound) {
        this.byRound = byRound;
    }

    public static <T> Samples of(List<T> rounds, ToDoubleFunction<T> figure) {
        return new Samples(rounds.stream().mapToDouble(figure).toArray());
    }

    /** Round by round, so that whatever slowed the machine for a while slowed both sides of a ratio. */
    public Samples over(Samples peer) {
        return new Samples(IntStream.range(0, byRound.length)
                .mapToDouble(round -> byRound[round] / peer.byRound[round])
                .toArray());
    }

    public double median() {
        double[] sorted = sorted();
        return (sorted[(sorted.length - 1) / 2] + sorted[sorted.length / 2]) / 2;
    }

    public String median(String format) {
        return String.format(Locale.ROOT, format, median());
    }

    /** Like {@code 1.52 (1.40-1.61)}. A single round has no range. */
    public String withSpread() {
        return withSpread("%.2f");
    }

    public String withSpread(String format) {
        if (byRound.length == 1) {
            return median(format);
        }
        return String.format(Locale.ROOT, format + " (" + format + "-" + format + ")", median(), least(), most());
    }

    public double least() {
        return sorted()[0];
    }

    public double most() {
        return sorted()[byRound.length - 1];
    }

    private double[] sorted() {
        return Arrays.stream(byRound).sorted().toArray();
    }
}
