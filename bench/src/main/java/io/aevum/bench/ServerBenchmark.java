package io.aevum.bench;

import io.aevum.bench.Load.Result;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.ToDoubleFunction;
import java.util.stream.Stream;

/** Starts Redis and Aevum, drives each in turn with {@code redis-benchmark}, and prints a Markdown table of medians. */
public final class ServerBenchmark {
    private static final Map<String, String> DEFAULTS =
            Map.of("--rounds", "7", "--tests", "get,set", "--pipelines", "1,16,64", "--idle-seconds", "10");
    private static final List<String> SERVER_FLAGS = List.of("--bind", "127.0.0.1", "--save", "");

    private ServerBenchmark() {}

    public static void main(String[] args) throws IOException, InterruptedException {
        Options options = new Options(args, DEFAULTS);
        List<Load> loads = options.words("--tests").stream()
                .flatMap(test -> options.numbers("--pipelines").stream().map(pipeline -> new Load(test, pipeline)))
                .toList();
        try (ServerProcess redis = start("redis-server");
                ServerProcess aevum = start("bin/aevum-server")) {
            Load.fill(redis);
            Load.fill(aevum);
            for (Load warmUp : loads) {
                warmUp.run(aevum);
            }
            System.out.println("| test | pipeline | requests/s, Redis / Aevum | ratio (range) | CPU us/request"
                    + " | ratio (range) | p99 ms | generator's load |");
            System.out.println("|---|---|---|---|---|---|---|---|");
            for (Load load : loads) {
                compare(load, redis, aevum, options.number("--rounds"));
            }
            reportIdle(redis, aevum, options.number("--idle-seconds"));
        }
    }

    private static ServerProcess start(String program) throws IOException, InterruptedException {
        return new ServerProcess(
                Stream.concat(Stream.of(program), SERVER_FLAGS.stream()).toList());
    }

    private static void compare(Load load, ServerProcess redis, ServerProcess aevum, int rounds)
            throws IOException, InterruptedException {
        List<Result> theirs = new ArrayList<>();
        List<Result> ours = new ArrayList<>();
        for (int round = 0; round < rounds; round++) {
            if (round % 2 == 0) {
                theirs.add(load.run(redis));
            }
            ours.add(load.run(aevum));
            if (round % 2 != 0) {
                theirs.add(load.run(redis));
            }
        }
        System.out.println(String.join(
                " | ",
                "| " + load.test().toUpperCase(Locale.ROOT),
                Integer.toString(load.pipeline()),
                medians("%,.0f", theirs, ours, Result::perSecond),
                ratio(theirs, ours, Result::perSecond),
                medians("%.2f", theirs, ours, Result::cpuMicros),
                ratio(theirs, ours, Result::cpuMicros),
                medians("%.2f", theirs, ours, Result::p99Millis),
                medians("%.2f", theirs, ours, Result::generatorLoad) + " |"));
    }

    private static void reportIdle(ServerProcess redis, ServerProcess aevum, int seconds) throws InterruptedException {
        long theirs = redis.cpuNanos();
        long ours = aevum.cpuNanos();
        Thread.sleep(seconds * 1000L);
        System.out.printf(
                Locale.ROOT,
                "%nIdle for %d s: Redis %.1f%% of a core, Aevum %.1f%%.%n",
                seconds,
                (redis.cpuNanos() - theirs) / 1e7 / seconds,
                (aevum.cpuNanos() - ours) / 1e7 / seconds);
    }

    private static String medians(String format, List<Result> theirs, List<Result> ours, ToDoubleFunction<Result> of) {
        return String.format(
                Locale.ROOT,
                format + " / " + format,
                Samples.of(theirs, of).median(),
                Samples.of(ours, of).median());
    }

    private static String ratio(List<Result> theirs, List<Result> ours, ToDoubleFunction<Result> figure) {
        return Samples.of(ours, figure).over(Samples.of(theirs, figure)).withSpread();
    }
}
