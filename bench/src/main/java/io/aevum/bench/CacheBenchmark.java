package io.aevum.bench;

import io.aevum.bench.cache.Figure;
import io.aevum.bench.cache.Footprints;
import io.aevum.bench.cache.FullCache;
import io.aevum.bench.cache.HitRate;
import io.aevum.bench.cache.Queues;
import io.aevum.bench.cache.Reuse;
import io.aevum.bench.cache.Row;
import io.aevum.bench.cache.Setup;
import io.aevum.bench.cache.Stalls;
import io.aevum.bench.harness.Comparison;
import io.aevum.bench.harness.Options;
import io.aevum.bench.harness.Samples;
import io.aevum.bench.harness.Table;
import io.aevum.bench.servers.Lineup;
import java.io.IOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.ToDoubleFunction;

/**
 * Compares the CPU, memory and stalls of servers whose data comes and goes, as a cache's or a queue's does.
 *
 * <p>Redis runs only if {@code --servers} names it, because 8.8.0 answers the {@code hashes} row with OOM errors.
 *
 * <p>{@code --chart} draws each row's CPU, resident memory and p99 against the peer that is better at that figure. Where a
 * row reads the resident memory several times, the chart shows the last reading, which is the peak if the row reports one.
 */
public final class CacheBenchmark {
    private static final Map<String, String> DEFAULTS = Map.of(
            "--rows",
            "writes,resident",
            "--rounds",
            "3",
            "--launch",
            "launcher",
            "--chart",
            "",
            "--servers",
            "valkey,aevum");
    private static final List<Figure.Kind> PANELS =
            List.of(Figure.Kind.CPU, Figure.Kind.RESIDENT_MEMORY, Figure.Kind.P99);

    private CacheBenchmark() {}

    public static void main(String[] args) throws IOException, InterruptedException {
        Options options = new Options(args, Lineup.AEVUM_FLAGS, Lineup.PEER_FLAGS, Setup.FLAGS, DEFAULTS);
        Map<String, List<Row>> known = rowsByName(new Setup(options));
        List<Row> rows = options.choices("--rows", known.keySet()).stream()
                .flatMap(name -> known.getOrDefault(name, List.of()).stream())
                .distinct()
                .toList();
        boolean alwaysPlainJar =
                options.choices("--launch", List.of("launcher", "jar")).contains("jar");
        Lineup lineup = Lineup.of(options);
        ChartFile chart = new ChartFile(options, lineup, "server CPU", "resident memory", "p99 at a fixed rate");
        Table.header("work", "figure", String.join(" / ", lineup.names()), Comparison.ratioTitle(lineup.names()));
        for (Row row : rows) {
            Lineup servers = alwaysPlainJar || row.plainJar() ? lineup.byPlainJar() : lineup;
            Comparison<List<Figure>> results = servers.compare(options.number("--rounds"), row.measurement());
            report(row, results);
            chart.add(
                    row.title().replace("`", ""),
                    () -> PANELS.stream().map(kind -> lastRatio(kind, results)).toList());
        }
    }

    /** Each group of rows under its name, and each row under its own. */
    private static Map<String, List<Row>> rowsByName(Setup setup) {
        Map<String, List<Row>> named = new LinkedHashMap<>();
        named.put("writes", FullCache.rows(setup));
        named.put("resident", Footprints.rows(setup));
        named.put("hits", List.of(HitRate.row(setup)));
        named.put("reuse", Reuse.rows(setup));
        named.put("queues", Queues.rows(setup));
        named.put("stalls", Stalls.rows(setup));
        List<Row> all = new ArrayList<>();
        named.values().forEach(all::addAll);
        named.put("all", all);
        all.forEach(row -> named.put(row.name(), List.of(row)));
        return named;
    }

    private static Optional<Samples> lastRatio(Figure.Kind kind, Comparison<List<Figure>> results) {
        int index = results.results().get(0).get(0).stream()
                .map(Figure::kind)
                .toList()
                .lastIndexOf(kind);
        return index < 0
                ? Optional.empty()
                : Optional.of(
                        results.betterPeerOverSubject(round -> round.get(index).value()));
    }

    private static void report(Row row, Comparison<List<Figure>> results) {
        List<Figure> figures = results.results().get(0).get(0);
        for (int i = 0; i < figures.size(); i++) {
            int index = i;
            Figure figure = figures.get(index);
            ToDoubleFunction<List<Figure>> value = round -> round.get(index).value();
            Table.row(
                    index == 0 ? row.title() : "",
                    figure.title(),
                    results.medians(figure.format(), value),
                    figure.hasRatio() ? results.ratio(value) : "");
        }
    }
}
