package io.aevum.bench.harness;

import java.io.IOException;
import java.util.List;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The contenders under a light and a heavy condition, all from the same rounds. */
public record Growth<R>(Comparison<R> light, Comparison<R> heavy) {
    /** Each list holds a trial for each contender, with the subject's last. */
    public static <R> Growth<R> run(int rounds, List<Trial<R>> light, List<Trial<R>> heavy)
            throws IOException, InterruptedException {
        List<List<R>> results = Trial.alternate(
                rounds, Stream.concat(light.stream(), heavy.stream()).toList());
        return new Growth<>(
                new Comparison<>(results.subList(0, light.size())),
                new Comparison<>(results.subList(light.size(), results.size())));
    }

    /** Starts a table of rows from {@link #report}. */
    public static void header(List<String> names, String light, String heavy) {
        Table.header("figure", light + ", " + String.join(" / ", names), heavy, "factor", Comparison.ratioTitle(names));
    }

    public void report(String title, String format, ToDoubleFunction<R> figure) {
        List<Samples> before = light.samples(figure);
        List<Samples> after = heavy.samples(figure);
        List<Samples> factors = IntStream.range(0, before.size())
                .mapToObj(contender -> after.get(contender).over(before.get(contender)))
                .toList();
        Table.row(
                title,
                light.medians(format, figure),
                heavy.medians(format, figure),
                factors.stream().map(Samples::withSpread).collect(Collectors.joining(" / ")),
                Comparison.ratio(factors));
    }
}
