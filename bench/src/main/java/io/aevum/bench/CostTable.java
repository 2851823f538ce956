package io.aevum.bench;

import io.aevum.bench.harness.Comparison;
import io.aevum.bench.harness.Options;
import io.aevum.bench.harness.Samples;
import io.aevum.bench.harness.Table;
import io.aevum.bench.load.Rate;
import io.aevum.bench.servers.Lineup;
import java.io.IOException;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.ToDoubleFunction;

/**
 * The table and chart of what work costs each server: its CPU at full speed, and its p99 at a fixed rate. For each figure
 * the better peer is the one with the lower median, and the ratio is taken round by round.
 */
final class CostTable {
    private final ChartFile chart;
    private final boolean hasPeers;

    /** The unit is what a row counts, such as a request. */
    CostTable(Options options, Lineup lineup, String unit) throws IOException {
        chart = new ChartFile(options, lineup, "server CPU per " + unit, "p99 at a fixed rate");
        hasPeers = lineup.names().size() > 1;
        String ratio = "better peer over " + lineup.subject().name();
        Table.header(
                "work",
                "CPU µs per " + unit + ", " + String.join(" / ", lineup.names()),
                ratio,
                "fixed rate/s",
                "p99 ms at that rate",
                ratio,
                unit + "s/s at full speed",
                "generator's load");
    }

    /** The fixed rate is shown only if the results have a p99. */
    void add(String title, double fixedRate, Comparison<Rate> results) throws IOException {
        boolean hasP99 = !Double.isNaN(results.results().get(0).get(0).p99Millis());
        Optional<Samples> cpu = ratio(results, Rate::cpuMicros);
        Optional<Samples> p99 = hasP99 ? ratio(results, Rate::p99Millis) : Optional.empty();
        Table.row(
                title,
                results.medians("%.2f", Rate::cpuMicros),
                cpu.map(Samples::withSpread).orElse(""),
                hasP99 ? String.format(Locale.ROOT, "%,.0f", fixedRate) : "",
                hasP99 ? results.medians("%.2f", Rate::p99Millis) : "",
                p99.map(Samples::withSpread).orElse(""),
                results.medians("%,.0f", Rate::perSecond),
                results.medians("%.2f", Rate::generatorLoad));
        chart.add(title, () -> List.of(cpu, p99));
    }

    private Optional<Samples> ratio(Comparison<Rate> results, ToDoubleFunction<Rate> cost) {
        return hasPeers ? Optional.of(results.betterPeerOverSubject(cost)) : Optional.empty();
    }
}
