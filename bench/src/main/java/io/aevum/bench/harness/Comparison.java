package io.aevum.bench.harness;

import java.io.IOException;
import java.util.Comparator;
import java.util.List;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;

/**
 * The results of a subject and of its peers, from the same rounds.
 *
 * @param results each contender's results by round, with the subject's last
 */
public record Comparison<R>(List<List<R>> results) {
    public Comparison(List<R> peer, List<R> subject) {
        this(List.of(peer, subject));
    }

    public static <R> Comparison<R> run(int rounds, Trial<R> peer, Trial<R> subject)
            throws IOException, InterruptedException {
        return run(rounds, List.of(peer, subject));
    }

    public static <R> Comparison<R> run(int rounds, List<Trial<R>> trials) throws IOException, InterruptedException {
        return new Comparison<>(Trial.alternate(rounds, trials));
    }

    /** Each contender's median, like {@code 4.3 / 4.2 / 1.9}. */
    public String medians(String format, ToDoubleFunction<R> figure) {
        return samples(figure).stream().map(samples -> samples.median(format)).collect(Collectors.joining(" / "));
    }

    /** The subject over each peer in turn, with the ranges. */
    public String ratio(ToDoubleFunction<R> figure) {
        return ratio(samples(figure));
    }

    /** The subject over the peer whose median is highest. */
    public Samples overHighestPeer(ToDoubleFunction<R> figure) {
        List<Samples> all = samples(figure);
        Samples highest = all.subList(0, all.size() - 1).stream()
                .max(Comparator.comparingDouble(Samples::median))
                .orElseThrow(() -> new IllegalArgumentException("a ratio needs at least two servers"));
        return all.get(all.size() - 1).over(highest);
    }

    /** For a cost such as CPU time: the better peer's over the subject's, so that above 1 the subject is ahead. */
    public Samples betterPeerOverSubject(ToDoubleFunction<R> cost) {
        return overHighestPeer(result -> 1 / cost.applyAsDouble(result));
    }

    /** Starts a table of rows from {@link #report}. */
    public static void header(List<String> names) {
        Table.header("figure", String.join(" / ", names), ratioTitle(names));
    }

    /** The title of a column of {@link #ratio}s. */
    public static String ratioTitle(List<String> names) {
        int last = names.size() - 1;
        return last == 0 ? "" : names.get(last) + " over " + String.join(" / ", names.subList(0, last));
    }

    public void report(String title, String format, ToDoubleFunction<R> figure) {
        Table.row(title, medians(format, figure), ratio(figure));
    }

    List<Samples> samples(ToDoubleFunction<R> figure) {
        return results.stream().map(rounds -> Samples.of(rounds, figure)).toList();
    }

    static String ratio(List<Samples> all) {
        Samples subject = all.get(all.size() - 1);
        return all.subList(0, all.size() - 1).stream()
                .map(peer -> subject.over(peer).withSpread())
                .collect(Collectors.joining(" / "));
    }
}
