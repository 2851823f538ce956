package io.aevum.bench.cache;

import io.aevum.bench.generator.Sizes;
import io.aevum.bench.generator.Writers;
import io.aevum.bench.harness.Options;
import io.aevum.bench.servers.Contender;
import io.aevum.bench.servers.ServerProcess;
import java.io.IOException;
import java.util.Locale;
import java.util.Map;

/** The sizes, rates and times that the rows share, from the benchmark's flags. */
public record Setup(Options options) {
    public static final Map<String, String> FLAGS = Map.ofEntries(
            Map.entry("--seconds", "3"),
            Map.entry("--warm-up-seconds", "2"),
            Map.entry("--idle-seconds", "10"),
            Map.entry("--percent", "100"),
            Map.entry("--maxmemory-mb", "500"),
            Map.entry("--policy", "allkeys-lru"),
            Map.entry("--ttl", "3600"),
            Map.entry("--sizes", "60,300,1400"),
            Map.entry("--field-sizes", "8-64"),
            Map.entry("--large-sizes", "5000-100000"),
            Map.entry("--rate", "40000"),
            Map.entry("--large-rate", "2000"),
            Map.entry("--read-rate", "100000"),
            Map.entry("--clients", "8"),
            Map.entry("--pipeline", "32"),
            Map.entry("--type", "hash"));

    /** About what a server spends on a key besides its value. It only sizes the loads. */
    private static final int KEY_BYTES = 64;

    private static final int LOADER_CLIENTS = 2;
    private static final int LOADER_PIPELINE = 500;

    double seconds() {
        return options.decimal("--seconds");
    }

    double warmUpSeconds() {
        return options.decimal("--warm-up-seconds");
    }

    Sizes sizes(String flag) {
        return Sizes.parse(options.text(flag));
    }

    /** A count of keys or elements, cut down by {@code --percent}. */
    long scaled(long count) {
        return Math.max(1, (long) (count * options.decimal("--percent") / 100));
    }

    long maxmemory() {
        return scaled((long) options.number("--maxmemory-mb") << 20);
    }

    ServerProcess startCache(Contender contender, long maxmemory) throws IOException, InterruptedException {
        return contender.start("--maxmemory", Long.toString(maxmemory), "--maxmemory-policy", options.text("--policy"));
    }

    /** The clients of a measured load. */
    Writers writers(ServerProcess server) throws IOException {
        return new Writers(server.port(), options.number("--clients"), options.number("--pipeline"));
    }

    /** Stores data as fast as the server takes it. The writes are numbered from 0. */
    static void load(ServerProcess server, long count, Writers.Write write) throws IOException {
        try (Writers loaders = new Writers(server.port(), LOADER_CLIENTS, LOADER_PIPELINE)) {
            loaders.send(count, write);
        }
    }

    /** About how many keys fit. */
    static long capacity(long maxmemory, double valueBytes) {
        return Math.max(1, (long) (maxmemory / (valueBytes + KEY_BYTES)));
    }

    /** Fails unless a command answers with the number, so that no figure comes from other data than its row says. */
    static void expect(ServerProcess server, long number, String... command) throws IOException {
        String reply = server.ask(command);
        if (!reply.equals(Long.toString(number))) {
            throw new IOException(String.join(" ", command) + " answered " + reply + ", and not " + number);
        }
    }

    static void sleep(double seconds) throws InterruptedException {
        Thread.sleep((long) (seconds * 1000));
    }

    static String grouped(long count) {
        return String.format(Locale.ROOT, "%,d", count);
    }
}
