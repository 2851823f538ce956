package io.aevum.bench;

import io.aevum.bench.harness.Comparison;
import io.aevum.bench.harness.Options;
import io.aevum.bench.harness.Table;
import io.aevum.bench.harness.Trial;
import io.aevum.bench.load.Fill;
import io.aevum.bench.load.Rate;
import io.aevum.bench.load.Workload;
import io.aevum.bench.load.Workloads;
import io.aevum.bench.servers.Contender;
import io.aevum.bench.servers.Info;
import io.aevum.bench.servers.Lineup;
import io.aevum.bench.servers.ServerProcess;
import java.io.IOException;
import java.util.List;
import java.util.Map;

/** Compares Aevum without and with I/O threads under unpipelined load, and prints a Markdown table of medians. */
public final class ThreadsBenchmark {
    private static final Map<String, String> DEFAULTS = Map.of(
            "--rounds", "5", "--millis", "1500", "--tests", "get,set", "--io-threads", "4", "--idle-seconds", "10");

    private record Result(double perSecond, double processMicros, double mainThreadMicros) {
        /** The rate at which the main thread would fill a core. */
        double ceiling() {
            return 1e6 / mainThreadMicros;
        }
    }

    private ThreadsBenchmark() {}

    public static void main(String[] args) throws IOException, InterruptedException {
        Options options = new Options(args, Lineup.AEVUM_FLAGS, DEFAULTS);
        Contender aevum = Lineup.aevum(options);
        List<Workload> loads = options.words("--tests").stream()
                .map(test -> Workloads.named(test, 1, Fill.KEYS))
                .toList();
        int millis = options.number("--millis");
        String threads = Integer.toString(options.number("--io-threads"));
        try (ServerProcess single = aevum.start("--io-threads", "1");
                ServerProcess threaded = aevum.start("--io-threads", threads, "--io-threads-do-reads", "yes")) {
            for (ServerProcess server : List.of(single, threaded)) {
                Fill.strings(server, Fill.KEYS);
                for (Workload warmUp : loads) {
                    warmUp.pace(server, millis);
                }
            }
            if (Info.of(threaded).number("io_threaded_reads_processed") == 0) {
                throw new IOException("with io-threads " + threads + ", no I/O thread read anything");
            }
            Table.header(
                    "test",
                    "requests/s, io-threads 1 / " + threads,
                    "process CPU us/request",
                    "main thread's CPU us/request",
                    "ratio (range)",
                    "ceiling in requests/s (estimate)");
            for (Workload load : loads) {
                report(
                        load,
                        Comparison.run(
                                options.number("--rounds"),
                                trial(load, single, millis),
                                trial(load, threaded, millis)));
            }
            System.out.println("\nThe ceiling is an estimate, not a measurement: one second over the main thread's CPU"
                    + " per request. It assumes spare cores for the I/O threads and the clients.");
            System.out.println(ServerProcess.idleShares(
                    options.number("--idle-seconds"), "io-threads 1", single, "io-threads " + threads, threaded));
        }
    }

    private static Trial<Result> trial(Workload load, ServerProcess server, int millis)
            throws IOException, InterruptedException {
        int requests = load.requestsIn(millis, load.pace(server, millis));
        return () -> {
            double before = Info.of(server).mainThreadSeconds();
            Rate whole = load.run(server, requests);
            double seconds = Info.of(server).mainThreadSeconds() - before;
            return new Result(whole.perSecond(), whole.cpuMicros(), seconds * 1e6 / requests);
        };
    }

    private static void report(Workload load, Comparison<Result> results) {
        Table.row(
                load.title(),
                results.medians("%,.0f", Result::perSecond),
                results.medians("%.2f", Result::processMicros),
                results.medians("%.2f", Result::mainThreadMicros),
                results.ratio(Result::mainThreadMicros),
                results.medians("%,.0f", Result::ceiling));
    }
}
