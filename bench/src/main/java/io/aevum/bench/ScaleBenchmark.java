package io.aevum.bench;

import io.aevum.bench.harness.Growth;
import io.aevum.bench.harness.Options;
import io.aevum.bench.harness.Trial;
import io.aevum.bench.load.Fill;
import io.aevum.bench.load.Load;
import io.aevum.bench.load.Rate;
import io.aevum.bench.load.Ring;
import io.aevum.bench.servers.Fleet;
import io.aevum.bench.servers.Info;
import io.aevum.bench.servers.Lineup;
import io.aevum.bench.servers.ServerProcess;
import java.io.IOException;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/** Compares how the server's CPU per request grows with the number of keys and of connections. */
public final class ScaleBenchmark {
    private static final Map<String, String> DEFAULTS = Map.of(
            "--rounds",
            "5",
            "--millis",
            "1000",
            "--parts",
            "keys,connections",
            "--tests",
            "get,set",
            "--pipeline",
            "16",
            "--keys",
            "1000000",
            "--many-keys",
            "10000000",
            "--connections",
            "50",
            "--many-connections",
            "10000");
    private static final int SPARE_CONNECTIONS = 100;
    private static final int WARM_UP_RUNS = 3;

    private final Options options;
    private final Lineup lineup;
    private final int rounds;
    private final int millis;

    private ScaleBenchmark(Options options) throws IOException, InterruptedException {
        lineup = Lineup.of(options);
        this.options = options;
        rounds = options.number("--rounds");
        millis = options.number("--millis");
    }

    public static void main(String[] args) throws IOException, InterruptedException {
        Options options = new Options(args, Lineup.AEVUM_FLAGS, Lineup.PEER_FLAGS, DEFAULTS);
        List<String> parts = options.choices("--parts", List.of("keys", "connections"));
        ScaleBenchmark benchmark = new ScaleBenchmark(options);
        Growth.header(benchmark.lineup.names(), "few", "many");
        try (Fleet fleet = benchmark.startFilled("--keys")) {
            if (parts.contains("keys")) {
                benchmark.compareKeys(fleet);
            }
            if (parts.contains("connections")) {
                benchmark.compareConnections(fleet);
            }
        }
    }

    private void compareKeys(Fleet fleet) throws IOException, InterruptedException {
        try (Fleet large = startFilled("--many-keys")) {
            for (String test : options.choices("--tests", List.of("get", "set"))) {
                Load few = Load.test(test, options.number("--pipeline"), options.number("--keys"));
                Load many = Load.test(test, few.pipeline(), options.number("--many-keys"));
                Growth<Rate> growth = Growth.run(rounds, warmTrials(fleet, few), warmTrials(large, many));
                report(growth, few.title() + " at pipeline " + few.pipeline(), few.keys(), many.keys(), "keys");
            }
        }
    }

    private List<Trial<Rate>> warmTrials(Fleet fleet, Load load) throws IOException, InterruptedException {
        for (ServerProcess server : fleet.onJvm()) {
            load.pace(server, WARM_UP_RUNS * millis);
        }
        return fleet.trials(server -> load.trial(server, millis));
    }

    private void compareConnections(Fleet fleet) throws IOException, InterruptedException {
        int few = options.number("--connections");
        int many = options.number("--many-connections");
        for (ServerProcess server : fleet.onJvm()) {
            for (int run = 0; run < WARM_UP_RUNS; run++) {
                gets(server, run % 2 == 0 ? few : many);
                server.awaitQuiet();
            }
        }
        Growth<Rate> growth = Growth.run(
                rounds,
                fleet.trials(server -> () -> gets(server, few)),
                fleet.trials(server -> () -> gets(server, many)));
        report(growth, "GET without a pipeline", few, many, "connections");
    }

    /** Every connection has a request in flight. Opening and closing them is not counted. */
    private Rate gets(ServerProcess server, int connections) throws IOException, InterruptedException {
        Rate rate;
        try (Ring ring = new Ring(server, connections)) {
            rate = ring.runFor(millis, 1, Ring.gets(options.number("--keys")));
        }
        Info.await(server, "connected_clients", "1");
        return rate;
    }

    private Fleet startFilled(String keysFlag) throws IOException, InterruptedException {
        return lineup.start(contender -> {
            ServerProcess server = contender.start(
                    "--maxclients", Integer.toString(options.number("--many-connections") + SPARE_CONNECTIONS));
            Fill.strings(server, options.number(keysFlag));
            return server;
        });
    }

    private static void report(Growth<Rate> growth, String what, int few, int many, String unit) {
        growth.report(
                String.format(Locale.ROOT, "CPU us per %s, %,d to %,d %s", what, few, many, unit),
                "%.2f",
                Rate::cpuMicros);
    }
}
