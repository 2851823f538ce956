package io.aevum.bench;

import io.aevum.bench.harness.Comparison;
import io.aevum.bench.harness.Options;
import io.aevum.bench.load.Fill;
import io.aevum.bench.load.Probe;
import io.aevum.bench.servers.Client;
import io.aevum.bench.servers.Contender;
import io.aevum.bench.servers.Lineup;
import io.aevum.bench.servers.ServerProcess;
import java.io.IOException;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.HdrHistogram.Histogram;

/** Compares the resident memory of servers, empty and filled, and the latency that a client sees as they fill. */
public final class MemoryBenchmark {
    private static final Map<String, String> DEFAULTS = Map.of(
            "--rounds",
            "3",
            "--parts",
            "empty,strings,hashes",
            "--keys",
            "10000000",
            "--hashes",
            "1000000",
            "--idle-seconds",
            "5",
            "--warm-up-percent",
            "2");
    private static final int WARM_UP_PROBES = 5000;

    @FunctionalInterface
    private interface Data {
        void storeIn(ServerProcess server, int count) throws IOException;
    }

    private record Result(
            double filledMegabytes, double idleMegabytes, double seconds, double p99Millis, double worstMillis) {}

    private final Lineup lineup;
    private final int rounds;
    private final int idleSeconds;
    private final int warmUpPercent;

    private MemoryBenchmark(Options options) throws IOException, InterruptedException {
        lineup = Lineup.of(options);
        rounds = options.number("--rounds");
        idleSeconds = options.number("--idle-seconds");
        warmUpPercent = options.number("--warm-up-percent");
    }

    public static void main(String[] args) throws IOException, InterruptedException {
        Options options = new Options(args, Lineup.AEVUM_FLAGS, Lineup.PEER_FLAGS, DEFAULTS);
        List<String> parts = options.choices("--parts", List.of("empty", "strings", "hashes"));
        MemoryBenchmark benchmark = new MemoryBenchmark(options);
        Comparison.header(benchmark.lineup.names());
        if (parts.contains("empty")) {
            benchmark
                    .compare(0, (server, count) -> {})
                    .report("resident MB, empty and idle", "%,.0f", Result::idleMegabytes);
        }
        if (parts.contains("strings")) {
            int keys = options.number("--keys");
            benchmark.compareFilling(keys, "keys", Fill::strings);
        }
        if (parts.contains("hashes")) {
            int hashes = options.number("--hashes");
            benchmark.compareFilling(hashes, "hashes", Fill::hashes);
        }
    }

    private void compareFilling(int count, String kind, Data data) throws IOException, InterruptedException {
        String what = String.format(Locale.ROOT, "%,d %s", count, kind);
        Comparison<Result> results = compare(count, data);
        results.report("resident MB with " + what, "%,.0f", Result::filledMegabytes);
        results.report("the same after " + idleSeconds + " s idle", "%,.0f", Result::idleMegabytes);
        results.report("seconds to store " + what, "%.1f", Result::seconds);
        results.report("p99 ms of GET meanwhile", "%.2f", Result::p99Millis);
        results.report("worst ms of GET meanwhile", "%.1f", Result::worstMillis);
    }

    private Comparison<Result> compare(int count, Data data) throws IOException, InterruptedException {
        return lineup.compare(rounds, contender -> measure(contender, count, data));
    }

    private Result measure(Contender contender, int count, Data data) throws IOException, InterruptedException {
        try (ServerProcess server = contender.start();
                Client probe = server.connect()) {
            // The first request waits for the start to end, which is not the filling's doing.
            probe.call("GET", "probe");
            warmUp(server, probe, count / 100 * warmUpPercent, data);
            long start = System.nanoTime();
            Histogram waits = Probe.during(server, () -> data.storeIn(server, count));
            double seconds = (System.nanoTime() - start) / 1e9;
            double filled = server.residentMegabytes();
            Thread.sleep(idleSeconds * 1000L);
            return new Result(
                    filled,
                    server.residentMegabytes(),
                    seconds,
                    waits.getValueAtPercentile(99) / 1e6,
                    waits.getMaxValue() / 1e6);
        }
    }

    /** Lets the compiler see the filling and the probe, and empties the server again. */
    private static void warmUp(ServerProcess server, Client probe, int count, Data data)
            throws IOException, InterruptedException {
        if (count > 0) {
            data.storeIn(server, count);
            for (int i = 0; i < WARM_UP_PROBES; i++) {
                probe.call("GET", "probe");
            }
            probe.call("FLUSHALL");
            server.awaitQuiet();
        }
    }
}
