package io.aevum.bench;

import io.aevum.bench.harness.Options;
import io.aevum.bench.load.Workload;
import io.aevum.bench.load.Workloads;
import io.aevum.bench.servers.Fleet;
import io.aevum.bench.servers.Lineup;
import java.io.IOException;
import java.util.List;
import java.util.Map;

/** Compares each of {@link Workloads#COMMANDS}. */
public final class CommandsBenchmark {
    private static final Map<String, String> DEFAULTS =
            Map.of("--only", String.join(",", Workloads.COMMANDS), "--pipeline", "16");

    private CommandsBenchmark() {}

    public static void main(String[] args) throws IOException, InterruptedException {
        Options options = new Options(args, Lineup.AEVUM_FLAGS, Lineup.PEER_FLAGS, RateTable.DEFAULTS, DEFAULTS);
        List<Workload> workloads = options.words("--only").stream()
                .map(test -> Workloads.named(test, options.number("--pipeline"), options.number("--keys")))
                .toList();
        RateTable table = new RateTable(options);
        try (Fleet fleet = table.startFilled()) {
            table.compare(fleet, workloads, "");
        }
    }
}
