package io.aevum.bench.cache;

import io.aevum.bench.generator.Batch;
import io.aevum.bench.generator.Pacer;
import io.aevum.bench.generator.Sizes;
import io.aevum.bench.generator.Writers;
import io.aevum.bench.generator.Writers.Write;
import io.aevum.bench.load.Meter;
import io.aevum.bench.load.Probe;
import io.aevum.bench.servers.Contender;
import io.aevum.bench.servers.Info;
import io.aevum.bench.servers.ServerProcess;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import org.HdrHistogram.Histogram;

/** Writes to a cache that is at its {@code maxmemory}: first at full speed, then at a fixed rate beside a probe. */
public final class FullCache {
    /** Keys are drawn from this many times as many as fit, so that about a third of the writes overwrite. */
    private static final int KEYS_PER_PLACE = 3;

    private static final List<String> FIELDS = List.of("id", "name", "email", "city", "plan", "token", "seen", "cart");
    private static final int RECENT_HASHES = 16_384;
    private static final long DELAYED_NANOS = 1_000_000;
    private static final int FILL_STEPS = 20;

    /** Filling fails after this many requests for each key that fits. */
    private static final int FILL_LIMIT = 50;

    private static final double PACED_WARM_UP_SHARE = 0.5;

    /** The generator's own compiler takes a core now and then during its first paced runs, which delays the probe. */
    private static final int FIRST_PACED_WARM_UPS = 4;

    private final Setup setup;
    private final int ttl;
    private boolean generatorIsWarm;

    private FullCache(Setup setup) {
        this.setup = setup;
        ttl = setup.options().number("--ttl");
    }

    public static List<Row> rows(Setup setup) {
        FullCache cache = new FullCache(setup);
        Sizes usual = setup.sizes("--sizes");
        Sizes fields = setup.sizes("--field-sizes");
        Sizes large = setup.sizes("--large-sizes");
        return List.of(
                new Row("strings", "SET with EX, " + usual, contender -> cache.strings(contender, usual, "--rate")),
                new Row(
                        "jar",
                        "SET with EX, " + usual + ", by `java -jar`",
                        true,
                        contender -> cache.strings(contender, usual, "--rate")),
                new Row("hashes", "hashes of 8 fields, " + fields, contender -> cache.hashes(contender, fields)),
                new Row(
                        "large",
                        "SET with EX, " + large,
                        contender -> cache.strings(contender, large, "--large-rate")));
    }

    private List<Figure> strings(Contender contender, Sizes sizes, String rateFlag)
            throws IOException, InterruptedException {
        SplittableRandom random = new SplittableRandom(0);
        long capacity = Setup.capacity(setup.maxmemory(), sizes.mean());
        Write set = (batch, number) ->
                setWithExpiry(batch, random.nextLong(KEYS_PER_PLACE * capacity), sizes.pick(random), ttl);
        return measure(contender, capacity, setup.options().number(rateFlag), set, set);
    }

    static void setWithExpiry(Batch batch, long key, int valueBytes, int seconds) {
        batch.command("SET", 4)
                .numbered("key:", key)
                .value(valueBytes)
                .word("EX")
                .number(seconds);
    }

    /** The writes take turns: one stores a whole hash with its expiry time, and the next changes a field of a recent one. */
    private List<Figure> hashes(Contender contender, Sizes sizes) throws IOException, InterruptedException {
        SplittableRandom random = new SplittableRandom(0);
        long capacity = Setup.capacity(setup.maxmemory(), FIELDS.size() * sizes.mean());
        long[] recent = new long[RECENT_HASHES];
        Write whole = (batch, number) -> {
            long key = random.nextLong(KEYS_PER_PLACE * capacity);
            recent[(int) (number / 2 % recent.length)] = key;
            batch.command("HSET", 1 + 2 * FIELDS.size()).numbered("key:", key);
            for (int field = 0; field < FIELDS.size(); field++) {
                batch.word(FIELDS.get(field)).value(sizes.pick(random));
            }
            batch.command("EXPIRE", 2).numbered("key:", key).number(ttl);
        };
        return measure(contender, capacity, setup.options().number("--rate"), whole, (batch, number) -> {
            if (number % 2 == 0) {
                whole.addTo(batch, number);
            } else {
                batch.command("HSET", 3)
                        .numbered("key:", recent[random.nextInt(recent.length)])
                        .word(FIELDS.get(random.nextInt(FIELDS.size())))
                        .value(sizes.pick(random));
            }
        });
    }

    private List<Figure> measure(Contender contender, long capacity, int rate, Write filling, Write write)
            throws IOException, InterruptedException {
        try (ServerProcess server = setup.startCache(contender, setup.maxmemory());
                Writers writers = setup.writers(server)) {
            // The probe runs here too, so that a compiler has seen its command before anything is measured.
            Probe.during(server, () -> {
                fill(server, capacity, count -> writers.send(count, filling));
                writers.sendFor(setup.warmUpSeconds(), write);
            });
            List<Figure> figures = new ArrayList<>();
            long generatorBefore = Meter.ownCpuNanos();
            long cpuBefore = server.cpuNanos();
            long writes = writers.sendFor(setup.seconds(), write);
            double generatorMicros = (Meter.ownCpuNanos() - generatorBefore) / 1e3 / writes;
            figures.add(Figure.cpu("a write", (server.cpuNanos() - cpuBefore) / 1e3 / writes));
            figures.add(Figure.peakResident(server));
            figures.add(Figure.keysHeld(server));
            figures.add(Figure.of("writes/s at full speed", "%,.0f", writes / setup.seconds()));
            figures.add(Figure.aside("the generator's CPU µs a write", "%.2f", generatorMicros));

            for (int left = generatorIsWarm ? 1 : FIRST_PACED_WARM_UPS; left > 0; left--) {
                Pacer warmUp = new Pacer(rate, PACED_WARM_UP_SHARE * setup.warmUpSeconds());
                Probe.during(server, () -> writers.sendPaced(warmUp, write));
            }
            generatorIsWarm = true;
            Pacer pacer = new Pacer(rate, setup.seconds());
            Histogram waits = Probe.during(server, () -> writers.sendPaced(pacer, write));
            double achieved = pacer.achievedPerSecond();
            long delayed = waits.getCountBetweenValues(DELAYED_NANOS, Math.max(DELAYED_NANOS, waits.getMaxValue()));
            figures.add(Figure.p99(waits));
            figures.add(Figure.of("its longest wait, ms", "%.1f", waits.getMaxValue() / 1e6));
            figures.add(Figure.aside("% of probes over 1 ms", "%.2f", 100.0 * delayed / waits.getTotalCount()));
            figures.add(Figure.aside("writes/s beside the probe", "%,.0f", achieved));
            return figures;
        }
    }

    /** Sends a number of requests. */
    @FunctionalInterface
    interface Requests {
        void send(long count) throws IOException;
    }

    /** Sends requests until the server evicts. The capacity is about how many keys fit. */
    static void fill(ServerProcess server, long capacity, Requests requests) throws IOException {
        for (int step = 0; Info.of(server).number("evicted_keys") == 0; step++) {
            if (step == FILL_STEPS * FILL_LIMIT) {
                throw new IOException("the server evicted nothing; perhaps its keys expire before it is full");
            }
            requests.send(1 + capacity / FILL_STEPS);
        }
    }
}
