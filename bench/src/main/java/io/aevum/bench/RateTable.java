package io.aevum.bench;

import io.aevum.bench.harness.Chart;
import io.aevum.bench.harness.Comparison;
import io.aevum.bench.harness.Options;
import io.aevum.bench.harness.Table;
import io.aevum.bench.load.Fill;
import io.aevum.bench.load.Rate;
import io.aevum.bench.load.Workload;
import io.aevum.bench.servers.Contender;
import io.aevum.bench.servers.ServerProcess;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;

/** Compares workloads on a filled Redis and Aevum, as the rows of one Markdown table and one chart. */
final class RateTable {
    static final Map<String, String> DEFAULTS =
            Map.of("--rounds", "7", "--millis", "800", "--warm-up-millis", "5000", "--keys", "1000000", "--chart", "");

    private final Options options;
    private final Chart chart = new Chart(
            "Aevum over Redis: the median and range of the rounds. Further right is better.",
            "requests a second",
            "requests for the same server CPU");

    RateTable(Options options) {
        this.options = options;
        Table.header(
                "test",
                "pipeline",
                "requests/s, Redis / Aevum",
                "ratio (range)",
                "CPU us/request",
                "ratio (range)",
                "p99 ms",
                "generator's load");
    }

    ServerProcess startFilled(Contender contender) throws IOException, InterruptedException {
        ServerProcess server = contender.start();
        Fill.strings(server, options.number("--keys"));
        return server;
    }

    /** The note is added to each row's title. */
    void compare(ServerProcess redis, ServerProcess aevum, List<Workload> workloads, String note)
            throws IOException, InterruptedException {
        // The compiler must have seen every workload before any is measured. Redis runs each to get the same data.
        for (Workload workload : workloads) {
            workload.pace(aevum, options.number("--warm-up-millis"));
            workload.run(redis, Workload.CLIENTS * workload.pipeline());
        }
        int millis = options.number("--millis");
        for (Workload workload : workloads) {
            // Both get the same number of requests, since that decides how large a collection becomes.
            double pace = 2 / (1 / workload.pace(redis, millis / 2) + 1 / workload.pace(aevum, millis / 2));
            int requests = workload.requestsIn(millis, pace);
            report(
                    workload.title() + note,
                    workload.pipeline(),
                    Comparison.run(
                            options.number("--rounds"),
                            () -> workload.run(redis, requests),
                            () -> workload.run(aevum, requests)));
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
        chart.add(
                title + ", pipeline " + pipeline,
                results.ratios(Rate::perSecond),
                results.ratios(rate -> 1 / rate.cpuMicros()));
        if (!options.text("--chart").isEmpty()) {
            Files.writeString(Path.of(options.text("--chart")), chart.svg());
        }
    }
}
