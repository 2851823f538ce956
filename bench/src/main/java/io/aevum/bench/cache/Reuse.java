package io.aevum.bench.cache;

import io.aevum.bench.generator.Writers;
import io.aevum.bench.servers.Contender;
import io.aevum.bench.servers.ServerProcess;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;

/** Whether memory that data has left serves values of another size, or goes back to the system. */
public final class Reuse {
    private static final int SMALL_BYTES = 100;
    private static final int LARGE_BYTES = 5000;

    /** Each size is written until this many times as many keys as fit have been stored. */
    private static final double TURNOVER = 1.2;

    private static final int RELEASED_VALUE_BYTES = 400;
    private static final int POLL_MILLIS = 50;
    private static final long EXPIRY_LIMIT_NANOS = TimeUnit.MINUTES.toNanos(2);

    private final Setup setup;
    private final long keys;

    private Reuse(Setup setup) {
        this.setup = setup;
        keys = setup.scaled(1_000_000);
    }

    public static List<Row> rows(Setup setup) {
        Reuse reuse = new Reuse(setup);
        String data = Setup.grouped(reuse.keys) + " values of " + RELEASED_VALUE_BYTES + " bytes";
        return List.of(
                new Row("shift", "a cache whose values go from 100 bytes to 5 KB and back", reuse::shift),
                new Row("flushed", "FLUSHALL of " + data, reuse::flush),
                new Row("expired", "expiry of " + data, reuse::expire));
    }

    private List<Figure> shift(Contender contender) throws IOException, InterruptedException {
        try (ServerProcess server = setup.startCache(contender, setup.maxmemory());
                Writers writers = setup.writers(server)) {
            List<Figure> figures = new ArrayList<>();
            turnOver(writers, SMALL_BYTES);
            figures.add(Figure.resident("with 100 bytes", server));
            turnOver(writers, LARGE_BYTES);
            figures.add(Figure.resident("with 5 KB", server));
            turnOver(writers, SMALL_BYTES);
            figures.add(Figure.resident("with 100 bytes again", server));
            figures.add(Figure.peakResident(server));
            figures.add(Figure.keysHeld(server));
            figures.add(Figure.of("CPU seconds since the start", "%.1f", server.cpuNanos() / 1e9));
            return figures;
        }
    }

    private void turnOver(Writers writers, int valueBytes) throws IOException {
        int ttl = setup.options().number("--ttl");
        writers.send(
                (long) (TURNOVER * Setup.capacity(setup.maxmemory(), valueBytes)),
                (batch, number) -> FullCache.setWithExpiry(batch, number, valueBytes, ttl));
    }

    private List<Figure> flush(Contender contender) throws IOException, InterruptedException {
        try (ServerProcess server = contender.start()) {
            Figure full = fill(server);
            server.ask("FLUSHALL");
            return afterIdling(server, full);
        }
    }

    private List<Figure> expire(Contender contender) throws IOException, InterruptedException {
        try (ServerProcess server = contender.start()) {
            long fillStart = System.currentTimeMillis();
            Figure full = fill(server);
            // All keys get one expiry time, as far ahead as storing them took, since setting it is the quicker job.
            long deadline = 2 * System.currentTimeMillis() - fillStart;
            Setup.load(
                    server,
                    keys,
                    (batch, number) -> batch.command("PEXPIREAT", 2)
                            .numbered("key:", number)
                            .number(deadline));
            Thread.sleep(Math.max(0, deadline - System.currentTimeMillis()));
            long start = System.nanoTime();
            while (!server.ask("DBSIZE").equals("0")) {
                if (System.nanoTime() - start > EXPIRY_LIMIT_NANOS) {
                    throw new IOException(contender.name() + " still holds expired keys after two minutes");
                }
                Thread.sleep(POLL_MILLIS);
            }
            return afterIdling(
                    server, full, Figure.of("seconds until none is left", "%.1f", (System.nanoTime() - start) / 1e9));
        }
    }

    private Figure fill(ServerProcess server) throws IOException {
        int ttl = setup.options().number("--ttl");
        Setup.load(server, keys, (batch, number) -> FullCache.setWithExpiry(batch, number, RELEASED_VALUE_BYTES, ttl));
        Setup.expect(server, keys, "DBSIZE");
        return Figure.resident("before", server);
    }

    private List<Figure> afterIdling(ServerProcess server, Figure... earlier) throws IOException, InterruptedException {
        Setup.sleep(setup.options().decimal("--idle-seconds"));
        String when = setup.options().text("--idle-seconds") + " s after";
        List<Figure> figures = new ArrayList<>(List.of(earlier));
        figures.add(Figure.resident(when, server));
        figures.add(Figure.usedMemory(when, server));
        return figures;
    }
}
