package io.aevum.bench.cache;

import io.aevum.bench.generator.Batch;
import io.aevum.bench.generator.Connection;
import io.aevum.bench.generator.Pacer;
import io.aevum.bench.generator.Sizes;
import io.aevum.bench.servers.Contender;
import io.aevum.bench.servers.ServerProcess;
import java.io.IOException;
import java.util.List;
import java.util.SplittableRandom;

/**
 * An application that reads keys by Zipf's law, and stores each that it misses. It reads at a fixed rate, because the
 * servers know a key's age only to the second, and a faster one would have more keys of the same age to choose among.
 */
public final class HitRate {
    /** A smaller cache turns over within the seconds that a round lasts. */
    private static final int MAXMEMORY_DIVISOR = 5;

    private static final int KEYS_PER_PLACE = 20;
    private static final int PIPELINE = 100;

    private final SplittableRandom random = new SplittableRandom(0);
    private final Batch batch = new Batch();
    private final long[] asked = new long[PIPELINE];
    private final Connection connection;
    private final Sizes sizes;
    private final int ttl;
    private final long keys;
    private long reads;
    private long hits;

    private HitRate(Connection connection, Sizes sizes, int ttl, long keys) {
        this.connection = connection;
        this.sizes = sizes;
        this.ttl = ttl;
        this.keys = keys;
    }

    public static Row row(Setup setup) {
        return new Row("hits", "skewed GETs, with a SET after each miss", contender -> measure(setup, contender));
    }

    private static List<Figure> measure(Setup setup, Contender contender) throws IOException, InterruptedException {
        Sizes sizes = setup.sizes("--sizes");
        long maxmemory = setup.maxmemory() / MAXMEMORY_DIVISOR;
        long capacity = Setup.capacity(maxmemory, sizes.mean());
        int rate = setup.options().number("--read-rate");
        try (ServerProcess server = setup.startCache(contender, maxmemory);
                Connection connection = new Connection(server.port())) {
            HitRate reader = new HitRate(connection, sizes, setup.options().number("--ttl"), KEYS_PER_PLACE * capacity);
            FullCache.fill(server, capacity, reader::read);
            reader.percentOfHits(new Pacer(rate, 2 * setup.warmUpSeconds()));
            Pacer pacer = new Pacer(rate, 2 * setup.seconds());
            return List.of(
                    Figure.of("% of hits", "%.2f", reader.percentOfHits(pacer)),
                    Figure.aside("GETs/s", "%,.0f", pacer.achievedPerSecond()),
                    Figure.keysHeld(server));
        }
    }

    private double percentOfHits(Pacer pacer) throws IOException {
        reads = 0;
        hits = 0;
        for (long due = pacer.awaitDue(); due > 0; due = pacer.awaitDue()) {
            read(due);
        }
        return 100.0 * hits / reads;
    }

    private void read(long count) throws IOException {
        for (long left = count; left > 0; left -= PIPELINE) {
            int size = (int) Math.min(left, PIPELINE);
            for (int i = 0; i < size; i++) {
                // The chance of key n is in proportion to 1/n.
                asked[i] = (long) Math.pow((double) keys, random.nextDouble());
                batch.command("GET", 1).numbered("key:", asked[i]);
            }
            connection.send(batch);
            for (int i = 0; i < size; i++) {
                if (connection.skipReply()) {
                    hits++;
                } else {
                    // Each key has a size of its own, so that every server is asked for the same data.
                    FullCache.setWithExpiry(batch, asked[i], sizes.pick(new SplittableRandom(asked[i])), ttl);
                }
            }
            connection.send(batch);
            connection.skipReplies();
            reads += size;
        }
    }
}
