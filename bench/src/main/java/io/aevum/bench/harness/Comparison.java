package io.aevum.bench.harness;

import java.io.IOException;
import java.util.List;
import java.util.function.ToDoubleFunction;

/** The results of a baseline and of a subject, from the same rounds. */
public record Comparison<R>(List<R> baseline, List<R> subject) {
    public static <R> Comparison<R> run(int rounds, Trial<R> baseline, Trial<R> subject)
            throws IOException, InterruptedException {
        List<List<R>> results = Trial.alternate(rounds, List.of(baseline, subject));
        return new Comparison<>(results.get(0), results.get(1));
    }

    /** The baseline's, then the subject's. */
    public String medians(String format, ToDoubleFunction<R> figure) {
        return Samples.of(baseline, figure).median(format) + " / "
                + Samples.of(subject, figure).median(format);
    }

    /** The subject over the baseline. */
    public Samples ratios(ToDoubleFunction<R> figure) {
        return Samples.of(subject, figure).over(Samples.of(baseline, figure));
    }

    public String ratio(ToDoubleFunction<R> figure) {
        return ratios(figure).withSpread();
    }

    /** Starts a table of rows from {@link #report}. */
    public static void header() {
        Table.header("figure", "Redis / Aevum", "ratio (range)");
    }

    public void report(String title, String format, ToDoubleFunction<R> figure) {
        Table.row(title, medians(format, figure), ratio(figure));
    }
}
