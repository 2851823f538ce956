package io.aevum.bench;

import io.aevum.bench.harness.Options;
import io.aevum.bench.harness.Table;
import io.aevum.bench.servers.Info;
import io.aevum.bench.servers.Lineup;
import io.aevum.bench.servers.ServerProcess;
import io.aevum.bench.soak.Gauges;
import io.aevum.bench.soak.Level;
import io.aevum.bench.soak.Reading;
import io.aevum.bench.soak.Traffic;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import java.util.stream.Stream;

/** Keeps Aevum under mixed {@link Traffic} for a long time, and fails unless what it holds stays {@link Level}. */
public final class SoakBenchmark {
    private static final Map<String, String> DEFAULTS =
            Map.of("--minutes", "20", "--readings", "21", "--laps-per-second", "50", "--maxmemory", "64000000");
    private static final int LEAST_READINGS = 3;

    /** A soak in which one of these stayed at 0 did not test what it says. */
    private static final List<String> COUNTERS = List.of(
            "total_commands_processed",
            "total_connections_received",
            "expired_keys",
            "evicted_keys",
            "rdb_saves",
            "aof_rewrites");

    private static final List<String> STATUSES =
            List.of("rdb_last_bgsave_status", "aof_last_bgrewrite_status", "aof_last_write_status");

    private SoakBenchmark() {}

    public static void main(String[] args) throws IOException, InterruptedException {
        Options options = new Options(args, Lineup.AEVUM_FLAGS, DEFAULTS);
        List<String> faults = new ArrayList<>();
        try (ServerProcess server = Lineup.aevum(options)
                .start(
                        "--maxmemory",
                        options.text("--maxmemory"),
                        "--maxmemory-policy",
                        "allkeys-lru",
                        "--appendonly",
                        "yes",
                        "--auto-aof-rewrite-percentage",
                        "0")) {
            Info.await(server, "loading", "0");
            List<Reading> readings = soak(server, options);
            Level.ALL.stream()
                    .filter(level -> !level.holdsFor(readings))
                    .forEach(level -> faults.add(level.title() + " did not stay level"));
            faults.addAll(review(Info.of(server)));
        }
        if (!faults.isEmpty()) {
            throw new IOException("the soak failed: " + String.join("; ", faults));
        }
        System.out.println("\nEvery gauge stayed level, and no error reply came.");
    }

    private static List<Reading> soak(ServerProcess server, Options options) throws IOException, InterruptedException {
        int count = Math.max(LEAST_READINGS, options.number("--readings"));
        long period = (long) (options.decimal("--minutes") * TimeUnit.MINUTES.toNanos(1)) / count;
        List<Reading> readings = new ArrayList<>();
        Traffic traffic = new Traffic(server, options.number("--maxmemory"), options.number("--laps-per-second"));
        Table.header(cells("seconds", Level::title));
        long start = System.nanoTime();
        while (readings.size() < count) {
            TimeUnit.NANOSECONDS.sleep(start + (readings.size() + 1) * period - System.nanoTime());
            traffic.check();
            Reading reading = Gauges.read(server);
            readings.add(reading);
            Table.row(cells(Long.toString((System.nanoTime() - start) / 1_000_000_000), level -> level.show(reading)));
        }
        traffic.stop();
        return readings;
    }

    /** Prints what the server did, and returns what is wrong with that. */
    private static List<String> review(Info info) throws IOException {
        List<String> faults = new ArrayList<>();
        System.out.println();
        Table.header("counter", "at the end");
        for (String counter : COUNTERS) {
            Table.row("`" + counter + "`", info.text(counter));
            if (info.number(counter) == 0) {
                faults.add(counter + " is 0");
            }
        }
        for (String status : STATUSES) {
            if (!info.text(status).equals("ok")) {
                faults.add(status + " is " + info.text(status));
            }
        }
        // This covers the replies that visitors did not wait for.
        if (info.number("total_error_replies") > 0) {
            faults.add("total_error_replies is " + info.text("total_error_replies"));
        }
        return faults;
    }

    private static String[] cells(String first, Function<Level, String> cell) {
        return Stream.concat(Stream.of(first), Level.ALL.stream().map(cell)).toArray(String[]::new);
    }
}
