package io.aevum.bench;

import io.aevum.bench.Load.Result;
import java.io.IOException;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/** Starts Redis and Aevum, drives each in turn with {@code redis-benchmark}, and prints a Markdown table of medians. */
public final class ServerBenchmark {
    private static final Map<String, String> DEFAULTS = Map.of(
            "--rounds",
            "7",
            "--millis",
            "1500",
            "--tests",
            "get,set",
            "--pipelines",
            "1,16,64",
            "--idle-seconds",
            "10");

    private ServerBenchmark() {}

    public static void main(String[] args) throws IOException, InterruptedException {
        Options options = new Options(args, DEFAULTS);
        List<Load> loads = options.words("--tests").stream()
                .flatMap(test -> options.numbers("--pipelines").stream().map(pipeline -> new Load(test, pipeline)))
                .toList();
        int millis = options.number("--millis");
        try (ServerProcess redis = ServerProcess.redisLike("redis-server");
                ServerProcess aevum = ServerProcess.redisLike("bin/aevum-server")) {
            Load.fill(redis);
            Load.fill(aevum);
            // The compiler must have seen every load before any is measured.
            for (Load warmUp : loads) {
                warmUp.calibrate(aevum, millis);
            }
            Table.header(
                    "test",
                    "pipeline",
                    "requests/s, Redis / Aevum",
                    "ratio (range)",
                    "CPU us/request",
                    "ratio (range)",
                    "p99 ms",
                    "generator's load");
            for (Load load : loads) {
                report(
                        load,
                        Comparison.run(
                                options.number("--rounds"), load.trial(redis, millis), load.trial(aevum, millis)));
            }
            ServerProcess.reportIdle(options.number("--idle-seconds"), "Redis", redis, "Aevum", aevum);
        }
    }

    private static void report(Load load, Comparison<Result> results) {
        Table.row(
                load.test().toUpperCase(Locale.ROOT),
                Integer.toString(load.pipeline()),
                results.medians("%,.0f", Result::perSecond),
                results.ratio(Result::perSecond),
                results.medians("%.2f", Result::cpuMicros),
                results.ratio(Result::cpuMicros),
                results.medians("%.2f", Result::p99Millis),
                results.medians("%.2f", Result::generatorLoad));
    }
}
