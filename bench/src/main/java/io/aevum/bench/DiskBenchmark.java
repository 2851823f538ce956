package io.aevum.bench;

import io.aevum.bench.Load.Result;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import java.util.function.ToDoubleFunction;
import java.util.stream.Stream;

/** Compares what persistence costs Redis and Aevum: logged writes, a snapshot under writes, and loading one. */
public final class DiskBenchmark {
    private static final Map<String, String> DEFAULTS =
            Map.of("--rounds", "5", "--millis", "1500", "--keys", "5000000", "--parts", "log,snapshot");
    private static final String REDIS = "redis-server";
    private static final String AEVUM = "bin/aevum-server";
    private static final Load WRITES = new Load("set", 1);
    private static final int WRITES_PER_SLICE = 50_000;
    private static final int WARM_UP_MILLIS = 5000;
    private static final int POLL_MILLIS = 20;
    private static final int MEMORY_POLL_MILLIS = 250;

    private record Save(double worstP99Millis, double extraMegabytes, double seconds) {}

    private final Path folder;
    private final int rounds;

    private DiskBenchmark(Path folder, int rounds) {
        this.folder = folder;
        this.rounds = rounds;
    }

    public static void main(String[] args) throws IOException, InterruptedException {
        Options options = new Options(args, DEFAULTS);
        Path folder = Files.createTempDirectory(Path.of("bench", "target").toAbsolutePath(), "disk");
        try {
            DiskBenchmark benchmark = new DiskBenchmark(folder, options.number("--rounds"));
            Table.header("figure", "Redis / Aevum", "ratio (range)");
            if (options.words("--parts").contains("log")) {
                benchmark.compareLogs("always", options.number("--millis"));
                benchmark.compareLogs("everysec", options.number("--millis"));
            }
            if (options.words("--parts").contains("snapshot")) {
                benchmark.compareSaves(options.number("--keys"));
                benchmark.compareLoading();
            }
        } finally {
            try (Stream<Path> files = Files.walk(folder)) {
                for (Path file : files.sorted(Comparator.reverseOrder()).toList()) {
                    Files.delete(file);
                }
            }
        }
    }

    private void compareLogs(String policy, int millis) throws IOException, InterruptedException {
        try (ServerProcess redis = startLogging(REDIS, policy);
                ServerProcess aevum = startLogging(AEVUM, policy)) {
            Load.fill(redis);
            Load.fill(aevum);
            WRITES.calibrate(aevum, WARM_UP_MILLIS);
            Comparison<Result> results =
                    Comparison.run(rounds, WRITES.trial(redis, millis), WRITES.trial(aevum, millis));
            report("SET/s under `" + policy + "`", results, "%,.0f", Result::perSecond);
            report("CPU us/SET under `" + policy + "`", results, "%.2f", Result::cpuMicros);
        }
    }

    private void compareSaves(int keys) throws IOException, InterruptedException {
        try (ServerProcess redis = start(REDIS);
                ServerProcess aevum = start(AEVUM)) {
            Load.fill(redis, keys);
            Load.fill(aevum, keys);
            List<Double> copiedBytes = new ArrayList<>();
            Trial<Save> redisSaves = () -> {
                Save save = save(redis);
                copiedBytes.add(Info.of(redis).number("rdb_last_cow_size"));
                return save;
            };
            Comparison<Save> results = Comparison.run(rounds, redisSaves, () -> save(aevum));
            report("p99 ms of SET during BGSAVE", results, "%.2f", Save::worstP99Millis);
            report("extra MB during BGSAVE", results, "%.0f", Save::extraMegabytes);
            Table.row(
                    "the same by Redis's `rdb_last_cow_size`",
                    Samples.of(copiedBytes, bytes -> bytes / 1e6).median("%.0f"),
                    "");
            report("seconds for BGSAVE", results, "%.1f", Save::seconds);
        }
    }

    /** Each server loads the snapshot that it wrote itself. */
    private void compareLoading() throws IOException, InterruptedException {
        Comparison<Double> results = Comparison.run(rounds, () -> secondsToLoad(REDIS), () -> secondsToLoad(AEVUM));
        report("seconds from launch to loaded", results, "%.2f", Double::doubleValue);
    }

    /** Memory is sampled on this thread while another keeps the writes coming. */
    private static Save save(ServerProcess server) throws IOException, InterruptedException {
        WRITES.run(server, WRITES_PER_SLICE);
        long before = server.residentBytes();
        long start = System.nanoTime();
        server.ask("BGSAVE");
        FutureTask<Double> writer = new FutureTask<>(() -> worstP99WhileSaving(server));
        new Thread(writer).start();
        long peak = before;
        while (isSaving(server)) {
            peak = Math.max(peak, server.residentBytes());
            Thread.sleep(MEMORY_POLL_MILLIS);
        }
        double seconds = (System.nanoTime() - start) / 1e9;
        try {
            return new Save(writer.get(), (peak - before) / 1e6, seconds);
        } catch (ExecutionException e) {
            throw new IOException("the writes failed", e);
        }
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

    private double secondsToLoad(String program) throws IOException, InterruptedException {
        long start = System.nanoTime();
        try (ServerProcess server = start(program)) {
            while (Info.of(server).number("loading") > 0) {
                Thread.sleep(POLL_MILLIS);
            }
            double seconds = (System.nanoTime() - start) / 1e9;
            if (server.ask("DBSIZE").equals("0")) {
                throw new IOException(program + " loaded nothing");
            }
            return seconds;
        }
    }

    private ServerProcess start(String program) throws IOException, InterruptedException {
        return ServerProcess.redisLike(program, "--dir", folderOf(program, "snapshot"));
    }

    private ServerProcess startLogging(String program, String policy) throws IOException, InterruptedException {
        return ServerProcess.redisLike(
                program,
                "--dir",
                folderOf(program, policy),
                "--appendonly",
                "yes",
                "--appendfsync",
                policy,
                "--auto-aof-rewrite-percentage",
                "0");
    }

    private String folderOf(String program, String purpose) throws IOException {
        return Files.createDirectories(folder.resolve(program).resolve(purpose)).toString();
    }

    private static <R> void report(String title, Comparison<R> results, String format, ToDoubleFunction<R> figure) {
        Table.row(title, results.medians(format, figure), results.ratio(figure));
    }
}
