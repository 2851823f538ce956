package io.aevum.bench;

import io.aevum.bench.harness.Background;
import io.aevum.bench.harness.Comparison;
import io.aevum.bench.harness.Options;
import io.aevum.bench.harness.Table;
import io.aevum.bench.load.Fill;
import io.aevum.bench.load.Load;
import io.aevum.bench.load.Rate;
import io.aevum.bench.load.Workload;
import io.aevum.bench.servers.Contender;
import io.aevum.bench.servers.Fleet;
import io.aevum.bench.servers.Info;
import io.aevum.bench.servers.Lineup;
import io.aevum.bench.servers.Scratch;
import io.aevum.bench.servers.ServerProcess;
import java.io.IOException;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Compares what persistence costs each server: logged writes, a snapshot under writes, and loading one. */
public final class DiskBenchmark {
    private static final Map<String, String> DEFAULTS =
            Map.of("--rounds", "5", "--millis", "1500", "--keys", "5000000", "--parts", "log,snapshot");
    private static final Workload WRITES = Load.test("set", 1, Fill.KEYS);
    private static final int WRITES_PER_SLICE = 50_000;
    private static final int WARM_UP_MILLIS = 5000;
    private static final int MEMORY_POLL_MILLIS = 250;

    private record Save(double worstP99Millis, double extraMegabytes, double copiedMegabytes, double seconds) {}

    private final Map<Contender, Path> snapshotFolders = new HashMap<>();
    private final Lineup lineup;
    private final int rounds;

    private DiskBenchmark(Lineup lineup, int rounds) {
        this.lineup = lineup;
        this.rounds = rounds;
    }

    public static void main(String[] args) throws IOException, InterruptedException {
        Options options = new Options(args, Lineup.AEVUM_FLAGS, Lineup.PEER_FLAGS, DEFAULTS);
        List<String> parts = options.choices("--parts", List.of("log", "snapshot"));
        DiskBenchmark benchmark = new DiskBenchmark(Lineup.of(options), options.number("--rounds"));
        Comparison.header(benchmark.lineup.names());
        if (parts.contains("log")) {
            benchmark.compareLogs("always", options.number("--millis"));
            benchmark.compareLogs("everysec", options.number("--millis"));
        }
        if (parts.contains("snapshot")) {
            benchmark.compareSaves(options.number("--keys"));
            benchmark.compareLoading();
        }
    }

    private void compareLogs(String policy, int millis) throws IOException, InterruptedException {
        String[] logging = {"--appendonly", "yes", "--appendfsync", policy, "--auto-aof-rewrite-percentage", "0"};
        try (Fleet fleet = lineup.start(contender -> contender.start(logging))) {
            for (ServerProcess server : fleet.servers()) {
                Fill.strings(server, Fill.KEYS);
            }
            for (ServerProcess server : fleet.onJvm()) {
                WRITES.pace(server, WARM_UP_MILLIS);
            }
            Comparison<Rate> results = Comparison.run(rounds, fleet.trials(server -> WRITES.trial(server, millis)));
            results.report("SET/s under `" + policy + "`", "%,.0f", Rate::perSecond);
            results.report("CPU us/SET under `" + policy + "`", "%.2f", Rate::cpuMicros);
        }
    }

    private void compareSaves(int keys) throws IOException, InterruptedException {
        try (Fleet fleet = lineup.start(contender -> contender.startIn(snapshotFolder(contender)))) {
            for (ServerProcess server : fleet.servers()) {
                Fill.strings(server, keys);
            }
            Comparison<Save> results = Comparison.run(rounds, fleet.trials(server -> () -> save(server)));
            results.report("p99 ms of SET during BGSAVE", "%.2f", Save::worstP99Millis);
            results.report("extra MB during BGSAVE", "%.0f", Save::extraMegabytes);
            Table.row("the same by a child's `rdb_last_cow_size`", results.medians("%.0f", Save::copiedMegabytes), "");
            results.report("seconds for BGSAVE", "%.1f", Save::seconds);
        }
    }

    /** Each server loads the snapshot that it wrote itself. */
    private void compareLoading() throws IOException, InterruptedException {
        Comparison<Double> results =
                lineup.compare(rounds, contender -> secondsToLoad(contender, snapshotFolder(contender)));
        results.report("seconds from launch to loaded", "%.2f", Double::doubleValue);
    }

    private Path snapshotFolder(Contender contender) throws IOException {
        Path folder = snapshotFolders.get(contender);
        if (folder == null) {
            folder = Scratch.folder();
            snapshotFolders.put(contender, folder);
        }
        return folder;
    }

    /** Memory is sampled on this thread while another keeps the writes coming. */
    private static Save save(ServerProcess server) throws IOException, InterruptedException {
        WRITES.run(server, WRITES_PER_SLICE);
        double before = server.megabytesWithChildren();
        long start = System.nanoTime();
        server.ask("BGSAVE");
        Background<Double> writer = new Background<>(() -> worstP99WhileSaving(server));
        double peak = before;
        while (isSaving(server)) {
            peak = Math.max(peak, server.megabytesWithChildren());
            Thread.sleep(MEMORY_POLL_MILLIS);
        }
        double seconds = (System.nanoTime() - start) / 1e9;
        Info info = Info.of(server);
        double copiedBytes = info.has("rdb_last_cow_size") ? info.number("rdb_last_cow_size") : 0;
        return new Save(writer.await(), peak - before, copiedBytes / 1e6, seconds);
    }

    private static double worstP99WhileSaving(ServerProcess server) throws IOException, InterruptedException {
        double worst = 0;
        do {
            worst = Math.max(worst, WRITES.run(server, WRITES_PER_SLICE).p99Millis());
        } while (isSaving(server));
        return worst;
    }

    private static boolean isSaving(ServerProcess server) throws IOException {
        return Info.of(server).number("rdb_bgsave_in_progress") > 0;
    }

    private static double secondsToLoad(Contender contender, Path folder) throws IOException, InterruptedException {
        long start = System.nanoTime();
        try (ServerProcess server = contender.startIn(folder)) {
            Info.await(server, "loading", "0");
            double seconds = (System.nanoTime() - start) / 1e9;
            if (server.ask("DBSIZE").equals("0")) {
                throw new IOException(contender.name() + " loaded nothing");
            }
            return seconds;
        }
    }
}
