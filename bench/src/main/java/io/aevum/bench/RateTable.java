package io.aevum.bench;

import io.aevum.bench.harness.Chart;
import io.aevum.bench.harness.Comparison;
import io.aevum.bench.harness.Options;
import io.aevum.bench.harness.Table;
import io.aevum.bench.load.Fill;
import io.aevum.bench.load.Rate;
import io.aevum.bench.load.Workload;
import io.aevum.bench.servers.Fleet;
import io.aevum.bench.servers.Lineup;
import io.aevum.bench.servers.ServerProcess;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;

/** Compares workloads on filled servers, as the rows of one Markdown table and one chart. */
final class RateTable {
    static final Map<String, String> DEFAULTS =
            Map.of("--rounds", "7", "--millis", "800", "--warm-up-millis", "5000", "--keys", "1000000", "--chart", "");

    private final Options options;
    private final Lineup lineup;
    private final Chart chart;

    RateTable(Options options) throws IOException, InterruptedException {
        this.options = options;
        lineup = Lineup.of(options);
        chart = new Chart(
                lineup.subject().name() + " over the better peer: the median and range of the rounds."
                        + " Further right is better.",
                "requests a second",
                "requests for the same server CPU");
        Table.header(
                "test",
                "pipeline",
                "requests/s, " + String.join(" / ", lineup.names()),
                Comparison.ratioTitle(lineup.names()),
                "CPU us/request",
                "ratio",
                "p99 ms",
                "generator's load");
    }

    Fleet startFilled() throws IOException, InterruptedException {
        return lineup.start(contender -> {
            ServerProcess server = contender.start();
            Fill.strings(server, options.number("--keys"));
            return server;
        });
    }

    /** The note is added to each row's title. */
    void compare(Fleet fleet, List<Workload> workloads, String note) throws IOException, InterruptedException {
        // A compiler must have seen every workload before any is measured. The others run each to get the same data.
        for (Workload workload : workloads) {
            for (ServerProcess server : fleet.servers()) {
                if (fleet.onJvm().contains(server)) {
                    workload.pace(server, options.number("--warm-up-millis"));
                } else {
                    workload.run(server, Workload.CLIENTS * workload.pipeline());
                }
            }
        }
        int millis = options.number("--millis");
        for (Workload workload : workloads) {
            // All get the same number of requests, since that decides how large a collection becomes.
            double secondsEach = 0;
            for (ServerProcess server : fleet.servers()) {
                secondsEach += 1 / workload.pace(server, millis / 2);
            }
            int requests = workload.requestsIn(millis, fleet.servers().size() / secondsEach);
            report(
                    workload.title() + note,
                    workload.pipeline(),
                    Comparison.run(
                            options.number("--rounds"), fleet.trials(server -> () -> workload.run(server, requests))));
        }
    }

    /** The chart is written anew with each row, so that a run which is cut short leaves one. */
    private void report(String title, int pipeline, Comparison<Rate> results) throws IOException {
        Table.row(
                title,
                Integer.toString(pipeline),
                results.medians("%,.0f", Rate::perSecond),
                results.ratio(Rate::perSecond),
                results.medians("%.2f", Rate::cpuMicros),
                results.ratio(Rate::cpuMicros),
                results.medians("%.2f", Rate::p99Millis),
                results.medians("%.2f", Rate::generatorLoad));
        if (!options.text("--chart").isEmpty()) {
            chart.add(
                    title + ", pipeline " + pipeline,
                    results.overHighestPeer(Rate::perSecond),
                    results.overHighestPeer(rate -> 1 / rate.cpuMicros()));
            Files.writeString(Path.of(options.text("--chart")), chart.svg());
        }
    }
}
