package io.aevum.bench;

import io.aevum.bench.harness.Options;
import io.aevum.bench.load.Mix;
import io.aevum.bench.load.Workload;
import io.aevum.bench.load.Workloads;
import io.aevum.bench.servers.Fleet;
import io.aevum.bench.servers.Lineup;
import io.aevum.bench.servers.ServerProcess;
import java.io.IOException;
import java.util.List;
import java.util.Map;

/** Compares GET and SET, on an Aevum that has run nothing else and again once its compiler has seen the {@link Mix}. */
public final class ServerBenchmark {
    private static final Map<String, String> DEFAULTS = Map.of(
            "--tests",
            "get,set",
            "--pipelines",
            "1,16,64",
            "--phases",
            "fresh,mixed",
            "--mix-seconds",
            "15",
            "--idle-seconds",
            "10");

    private ServerBenchmark() {}

    public static void main(String[] args) throws IOException, InterruptedException {
        Options options = new Options(args, Lineup.AEVUM_FLAGS, Lineup.PEER_FLAGS, RateTable.DEFAULTS, DEFAULTS);
        List<String> phases = options.choices("--phases", List.of("fresh", "mixed"));
        List<Workload> workloads = options.words("--tests").stream()
                .flatMap(test -> options.numbers("--pipelines").stream()
                        .map(pipeline -> Workloads.named(test, pipeline, options.number("--keys"))))
                .toList();
        RateTable table = new RateTable(options);
        try (Fleet fleet = table.startFilled()) {
            if (phases.contains("fresh")) {
                table.compare(fleet, workloads, "");
            }
            if (phases.contains("mixed")) {
                for (ServerProcess server : fleet.onJvm()) {
                    Mix.warm(server, options.number("--mix-seconds"));
                }
                table.compare(fleet, workloads, " after the mix");
            }
            System.out.println(
                    ServerProcess.idleShares(options.number("--idle-seconds"), fleet.names(), fleet.servers()));
        }
    }
}
