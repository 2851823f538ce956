package io.aevum.bench;

import io.aevum.bench.harness.Comparison;
import io.aevum.bench.harness.Options;
import io.aevum.bench.harness.Samples;
import io.aevum.bench.harness.Table;
import io.aevum.bench.load.Rate;
import io.aevum.bench.load.Ring;
import io.aevum.bench.load.Workload;
import io.aevum.bench.servers.Client;
import io.aevum.bench.servers.Contender;
import io.aevum.bench.servers.Lineup;
import io.aevum.bench.servers.Scratch;
import io.aevum.bench.servers.ServerProcess;
import io.aevum.server.AevumServer;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.IntStream;

/**
 * Compares how soon a server answers after its launch, how much memory it takes while empty, and how soon it reaches its
 * pace. Each figure comes from new servers. The pace is that of SET at pipeline 16 from 50 clients, second by second from
 * the moment that they have connected.
 *
 * <p>{@code --servers} takes the path of any peer's program, and {@code --previous} an earlier checkout of Aevum.
 */
public final class StartBenchmark {
    private static final Map<String, String> DEFAULTS = Map.of(
            "--parts",
            "launch,idle,embedded,warm-up",
            "--idle-seconds",
            "2",
            "--launches",
            "11",
            "--embeddings",
            "200",
            "--rounds",
            "3",
            "--seconds",
            "10");
    private static final int PIPELINE = 16;
    private static final int SECONDS_SHOWN = 5;

    /** So few that they are all there at once, and what changes is the code and not the data. */
    private static final int KEYS = 10_000;

    private StartBenchmark() {}

    public static void main(String[] args) throws IOException, InterruptedException {
        Options options = new Options(args, Lineup.AEVUM_FLAGS, Lineup.PEER_FLAGS, DEFAULTS);
        List<String> parts = options.choices("--parts", List.of("launch", "idle", "embedded", "warm-up"));
        Lineup lineup = Lineup.of(options);
        // The files of each must be in the page cache.
        lineup.compare(1, StartBenchmark::millisToLaunch);
        Comparison.header(lineup.names());
        if (parts.contains("launch")) {
            lineup.compare(options.number("--launches"), StartBenchmark::millisToLaunch)
                    .report("ms from launch to PONG", "%.0f", Double::doubleValue);
        }
        if (parts.contains("idle")) {
            lineup.compare(
                            options.number("--rounds"),
                            contender -> idleMegabytes(contender, options.number("--idle-seconds")))
                    .report("resident MB, empty and idle", "%.1f", Double::doubleValue);
        }
        if (parts.contains("warm-up")) {
            compareWarmUp(lineup, options.number("--rounds"), options.number("--seconds"));
        }
        if (parts.contains("embedded")) {
            reportEmbedded(options.number("--embeddings"));
        }
    }

    private static double millisToLaunch(Contender contender) throws IOException, InterruptedException {
        Path folder = Scratch.folder();
        long start = System.nanoTime();
        try (ServerProcess server = contender.startIn(folder)) {
            server.ask("PING");
            return (System.nanoTime() - start) / 1e6;
        }
    }

    private static double idleMegabytes(Contender contender, int seconds) throws IOException, InterruptedException {
        try (ServerProcess server = contender.start()) {
            server.ask("PING");
            Thread.sleep(seconds * 1000L);
            return server.residentMegabytes();
        }
    }

    private static void compareWarmUp(Lineup lineup, int rounds, int seconds) throws IOException, InterruptedException {
        // The generator has a compiler to warm too.
        ratesBySecond(lineup.contenders().get(0), Math.min(seconds, SECONDS_SHOWN));
        Comparison<List<Rate>> results = lineup.compare(rounds, contender -> ratesBySecond(contender, seconds));
        IntStream.rangeClosed(1, seconds)
                .filter(second -> second <= SECONDS_SHOWN || second == seconds)
                .forEach(second -> results.report(
                        "SET/s at pipeline " + PIPELINE + " in second " + second,
                        "%,.0f",
                        rates -> rates.get(second - 1).perSecond()));
        Table.row(
                "the generator's load in that second",
                results.medians("%.2f", rates -> rates.get(seconds - 1).generatorLoad()),
                "");
    }

    private static List<Rate> ratesBySecond(Contender contender, int seconds) throws IOException, InterruptedException {
        try (ServerProcess server = contender.start();
                Ring ring = new Ring(server, Workload.CLIENTS)) {
            List<Rate> rates = new ArrayList<>();
            for (int second = 0; second < seconds; second++) {
                rates.add(ring.runFor(1000, PIPELINE, Ring.sets(KEYS)));
            }
            return rates;
        }
    }

    /** As many starts again come first, to warm this JVM. */
    private static void reportEmbedded(int starts) throws IOException {
        List<Double> millis = new ArrayList<>();
        for (int i = 0; i < 2 * starts; i++) {
            millis.add(millisToEmbed());
        }
        System.out.printf(
                Locale.ROOT,
                "%nAevumServer, ms from start to PONG: %s in a warm JVM, %.1f the second time, %.0f the first.%n",
                Samples.of(millis.subList(starts, millis.size()), Double::doubleValue)
                        .withSpread(),
                millis.get(1),
                millis.get(0));
    }

    private static double millisToEmbed() throws IOException {
        long start = System.nanoTime();
        try (AevumServer server = AevumServer.builder().port(0).start();
                Client client = new Client(server.port())) {
            client.call("PING");
            return (System.nanoTime() - start) / 1e6;
        }
    }
}
