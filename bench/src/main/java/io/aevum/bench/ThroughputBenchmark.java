package io.aevum.bench;

import io.aevum.bench.harness.Comparison;
import io.aevum.bench.harness.Options;
import io.aevum.bench.load.Mix;
import io.aevum.bench.load.Rate;
import io.aevum.bench.load.Workload;
import io.aevum.bench.servers.Fleet;
import io.aevum.bench.servers.Lineup;
import io.aevum.bench.servers.ServerProcess;
import io.aevum.bench.throughput.CommandLoad;
import io.aevum.bench.throughput.CommandLoads;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/**
 * Compares the server CPU per request of the common commands, and their p99 at a fixed rate.
 *
 * <p>Each server is started once and filled with a million keys. A JVM then runs every row, so that its compiler has seen
 * them all before any is measured. In each round of a row the servers take turns to go first. A turn is 50 clients at full
 * speed, which gives the CPU of the whole process, and then the same clients at the row's fixed rate, which gives the p99
 * of a pipelined batch from the moment that it was due. Every server gets the same number of requests, since that decides
 * how large a collection becomes. The rows are measured again once each JVM has run the {@link Mix} and warmed up anew.
 *
 * <p>{@code --rows get:1,zadd} chooses rows, each with its pipeline or else that of {@code --pipeline}. Without it, the rows
 * are {@code --tests} at each of {@code --pipelines}, and then {@code --only}. The tests that only {@link CommandsBenchmark}
 * knows may be named too: {@code redis-benchmark} drives most of them, and they have no p99 here.
 */
public final class ThroughputBenchmark {
    private static final Map<String, String> DEFAULTS = Map.ofEntries(
            Map.entry("--rows", ""),
            Map.entry("--tests", "get,set"),
            Map.entry("--pipelines", "1,16,64"),
            Map.entry("--only", String.join(",", CommandLoads.COMMANDS)),
            Map.entry("--pipeline", "16"),
            Map.entry("--phases", "fresh,mixed"),
            Map.entry("--rounds", "3"),
            Map.entry("--millis", "400"),
            Map.entry("--latency-millis", "400"),
            Map.entry("--rate-percent", "100"),
            Map.entry("--warm-up-millis", "1500"),
            Map.entry("--mix-seconds", "10"),
            Map.entry("--idle-seconds", "3"),
            Map.entry("--keys", "1000000"),
            Map.entry("--chart", ""));

    /** The length of a run that only finds a server's pace or warms it, as a share of a measured one. */
    private static final double SHORT_RUN = 0.4;

    /** A later row may undo what was compiled for an earlier one, so the warm-up goes through the rows more than once. */
    private static final int WARM_UP_PASSES = 2;

    /** A light load takes other paths than a heavy one, in the server and in the generator, so both are warmed. */
    private static final int WARM_UP_PACED_MILLIS = 50;

    /** What each client sends in the run that first finds a server's pace. */
    private static final int FEW_BATCHES = 4;

    private final Options options;
    private final Fleet fleet;
    private final CostTable table;

    private ThroughputBenchmark(Options options, Fleet fleet, CostTable table) {
        this.options = options;
        this.fleet = fleet;
        this.table = table;
    }

    public static void main(String[] args) throws IOException, InterruptedException {
        Options options = new Options(args, Lineup.AEVUM_FLAGS, Lineup.PEER_FLAGS, DEFAULTS);
        List<String> phases = options.choices("--phases", List.of("fresh", "mixed"));
        CommandLoads loads = new CommandLoads(options.number("--keys"));
        List<Workload> rows = rows(options, loads);
        Lineup lineup = Lineup.of(options);
        CostTable table = new CostTable(options, lineup, "request");
        try (Fleet fleet = lineup.start(contender -> {
            ServerProcess server = contender.start();
            loads.fill(server);
            return server;
        })) {
            new ThroughputBenchmark(options, fleet, table).run(rows, phases);
        }
    }

    private static List<Workload> rows(Options options, CommandLoads loads) {
        List<String> names = new ArrayList<>(options.words("--rows"));
        if (names.isEmpty()) {
            for (String test : options.words("--tests")) {
                options.words("--pipelines").forEach(pipeline -> names.add(test + ":" + pipeline));
            }
            names.addAll(options.words("--only"));
        }
        List<Workload> rows = new ArrayList<>();
        for (String name : names) {
            String[] parts = name.split(":", 2);
            String pipeline = parts.length == 2 ? parts[1] : options.text("--pipeline");
            if (!pipeline.matches("[1-9]\\d{0,2}")) {
                throw new IllegalArgumentException("bad pipeline " + pipeline + " for " + parts[0] + "; give 1 to 999");
            }
            rows.add(loads.named(parts[0], Integer.parseInt(pipeline)));
        }
        return rows;
    }

    private void run(List<Workload> rows, List<String> phases) throws IOException, InterruptedException {
        warmUp(rows);
        List<Integer> requests = new ArrayList<>();
        for (Workload row : rows) {
            requests.add(requestsPerTurn(row));
        }
        if (phases.contains("fresh")) {
            compare(rows, requests, "");
        }
        if (phases.contains("mixed")) {
            for (ServerProcess server : fleet.onJvm()) {
                Mix.warm(server, options.number("--mix-seconds"));
            }
            warmUp(rows);
            compare(rows, requests, ", after the mix");
        }
        if (options.number("--idle-seconds") > 0) {
            System.out.println(
                    ServerProcess.idleShares(options.number("--idle-seconds"), fleet.names(), fleet.servers()));
        }
    }

    private void warmUp(List<Workload> rows) throws IOException, InterruptedException {
        long nanosEach = options.number("--warm-up-millis") * 1_000_000L / WARM_UP_PASSES;
        for (ServerProcess server : fleet.onJvm()) {
            for (int pass = 0; pass < WARM_UP_PASSES; pass++) {
                for (Workload row : rows) {
                    long end = System.nanoTime() + nanosEach;
                    int requests = fewRequests(row);
                    do {
                        double perSecond = send(row, server, requests, WARM_UP_PACED_MILLIS)
                                .perSecond();
                        requests = row.requestsIn(shortMillis(), perSecond);
                    } while (System.nanoTime() - end < 0);
                }
            }
            server.awaitQuiet();
        }
    }

    /** As many as take {@code --millis} on the average server. */
    private int requestsPerTurn(Workload row) throws IOException, InterruptedException {
        double secondsEach = 0;
        for (ServerProcess server : fleet.servers()) {
            double roughly = row.run(server, fewRequests(row)).perSecond();
            secondsEach +=
                    1 / row.run(server, row.requestsIn(shortMillis(), roughly)).perSecond();
        }
        return row.requestsIn(options.number("--millis"), fleet.servers().size() / secondsEach);
    }

    private void compare(List<Workload> rows, List<Integer> requestsByRow, String note)
            throws IOException, InterruptedException {
        for (int i = 0; i < rows.size(); i++) {
            Workload row = rows.get(i);
            int requests = requestsByRow.get(i);
            // A first turn of the full size is not counted, since it may reach code that the shorter runs did not.
            for (ServerProcess server : fleet.onJvm()) {
                turn(row, server, requests);
            }
            Comparison<Rate> results = Comparison.run(
                    options.number("--rounds"), fleet.trials(server -> () -> turn(row, server, requests)));
            table.add(
                    row.title() + ", pipeline " + row.pipeline() + note,
                    row instanceof CommandLoad load ? fixedRate(load) : Rate.NOT_MEASURED,
                    results);
        }
    }

    private Rate turn(Workload row, ServerProcess server, int requests) throws IOException, InterruptedException {
        Rate rate = send(row, server, requests, options.number("--latency-millis"));
        if (server.isJvm()) {
            server.awaitQuiet();
        }
        return rate;
    }

    private Rate send(Workload row, ServerProcess server, int requests, int pacedMillis)
            throws IOException, InterruptedException {
        return row instanceof CommandLoad load
                ? load.run(server, requests, pacedMillis / 1e3, fixedRate(load))
                : row.run(server, requests).withP99(Rate.NOT_MEASURED);
    }

    private static int fewRequests(Workload row) {
        return FEW_BATCHES * Workload.CLIENTS * row.pipeline();
    }

    private double fixedRate(CommandLoad load) {
        return load.fixedRate() * options.decimal("--rate-percent") / 100;
    }

    private int shortMillis() {
        return (int) (SHORT_RUN * options.number("--millis"));
    }
}
