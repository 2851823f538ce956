package io.aevum.bench;

import io.aevum.bench.harness.Options;
import io.aevum.bench.servers.Lineup;
import java.io.IOException;

/** Runs {@link ServerBenchmark} and {@link CommandsBenchmark} into one table and one chart. It takes the flags of both. */
public final class ThroughputBenchmark {
    private ThroughputBenchmark() {}

    public static void main(String[] args) throws IOException, InterruptedException {
        Options options = new Options(
                args,
                Lineup.AEVUM_FLAGS,
                Lineup.PEER_FLAGS,
                RateTable.DEFAULTS,
                ServerBenchmark.DEFAULTS,
                CommandsBenchmark.DEFAULTS);
        RateTable table = new RateTable(options);
        String foot = ServerBenchmark.run(options, table);
        CommandsBenchmark.run(options, table);
        System.out.println(foot);
    }
}
