package io.aevum.bench;

import io.aevum.bench.apps.Application;
import io.aevum.bench.apps.Driver;
import io.aevum.bench.harness.Comparison;
import io.aevum.bench.harness.Options;
import io.aevum.bench.load.Meter;
import io.aevum.bench.load.Mix;
import io.aevum.bench.load.Rate;
import io.aevum.bench.servers.Contender;
import io.aevum.bench.servers.Fleet;
import io.aevum.bench.servers.Lineup;
import io.aevum.bench.servers.ServerProcess;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/**
 * Compares the server CPU for one operation of four {@link Application}s, and its p99 at a fixed rate. The p99 is what the
 * application sees, so most of it is the client library's own time.
 *
 * <p>Each JVM first runs the {@link Mix}. An application then runs against it until both are warm, and more briefly against
 * each peer. In each round the servers take turns to go first.
 */
public final class AppsBenchmark {
    private static final Map<String, String> DEFAULTS = Map.of(
            "--rows", String.join(",", Application.NAMES),
            "--rounds", "5",
            "--millis", "1000",
            "--warm-up-seconds", "20",
            "--mix-seconds", "10",
            "--chart", "");

    /** A peer has no compiler, but the client that drives it may have. */
    private static final double PEER_WARM_UP_SHARE = 0.3;

    private final Options options;
    private final Application application;

    private AppsBenchmark(Options options, Application application) {
        this.options = options;
        this.application = application;
    }

    public static void main(String[] args) throws IOException, InterruptedException {
        Options options = new Options(args, Lineup.AEVUM_FLAGS, Lineup.PEER_FLAGS, DEFAULTS);
        List<String> names = options.choices("--rows", Application.NAMES);
        Lineup lineup = Lineup.of(options);
        CostTable table = new CostTable(options, lineup, "operation");
        try (Fleet fleet = lineup.start(Contender::start)) {
            for (ServerProcess server : fleet.onJvm()) {
                Mix.warm(server, options.number("--mix-seconds"));
            }
            for (String name : names) {
                Application application = Application.named(name);
                table.add(
                        application.title(),
                        application.fixedRate(),
                        new AppsBenchmark(options, application).compare(fleet));
            }
        }
    }

    private Comparison<Rate> compare(Fleet fleet) throws IOException, InterruptedException {
        List<Driver> drivers = new ArrayList<>();
        try {
            return Comparison.run(options.number("--rounds"), fleet.trials(server -> {
                server.ask("FLUSHALL", "SYNC");
                Driver driver = application.connector().connect(server.port());
                drivers.add(driver);
                warmUp(server, driver);
                return () -> turn(server, driver);
            }));
        } finally {
            for (Driver driver : drivers) {
                driver.close();
            }
        }
    }

    private void warmUp(ServerProcess server, Driver driver) throws IOException, InterruptedException {
        double seconds = options.number("--warm-up-seconds") * (server.isJvm() ? 1 : PEER_WARM_UP_SHARE);
        long end = System.nanoTime() + (long) (seconds * 1e9);
        do {
            driver.run(application.fixedRate());
        } while (System.nanoTime() - end < 0);
        turn(server, driver);
    }

    /** Runs at full speed for {@code --millis}, and then at the fixed rate for as long. */
    private Rate turn(ServerProcess server, Driver driver) throws IOException, InterruptedException {
        int millis = options.number("--millis");
        long end = System.nanoTime() + millis * 1_000_000L;
        Meter meter = new Meter(server);
        long operations = 0;
        do {
            driver.run(application.fixedRate());
            operations += application.fixedRate();
        } while (System.nanoTime() - end < 0);
        Rate rate = meter.read(operations);
        int paced = Math.max(1, application.fixedRate() * millis / 1000);
        return rate.withP99(driver.p99Millis(paced, application.fixedRate()));
    }
}
