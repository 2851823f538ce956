package io.aevum.bench.harness;

import java.io.IOException;
import java.util.List;
import java.util.function.ToDoubleFunction;
import java.util.stream.Stream;

/** Two contenders under a light and a heavy condition, all four from the same rounds. */
public record Growth<R>(Comparison<R> light, Comparison<R> heavy) {
    /** Each list holds Redis's trial, then Aevum's. */
    public static <R> Growth<R> run(int rounds, List<Trial<R>> light, List<Trial<R>> heavy)
            throws IOException, InterruptedException {
        List<List<R>> results = Trial.alternate(
                rounds, Stream.concat(light.stream(), heavy.stream()).toList());
        return new Growth<>(
                new Comparison<>(results.get(0), results.get(1)), new Comparison<>(results.get(2), results.get(3)));
    }

    /** Starts a table of rows from {@link #report}. */
    public static void header(String light, String heavy) {
        Table.header(
                "figure",
                light + ", Redis / Aevum",
                heavy,
                "Redis's factor (range)",
                "Aevum's",
                "ratio of the factors");
    }

    public void report(String title, String format, ToDoubleFunction<R> figure) {
        Samples redis = new Comparison<>(light.baseline(), heavy.baseline()).ratios(figure);
        Samples aevum = new Comparison<>(light.subject(), heavy.subject()).ratios(figure);
        Table.row(
                title,
                light.medians(format, figure),
                heavy.medians(format, figure),
                redis.withSpread(),
                aevum.withSpread(),
                aevum.over(redis).withSpread());
    }
}
