package io.aevum.bench.cache;

import io.aevum.bench.load.Probe;
import io.aevum.bench.servers.Info;
import io.aevum.bench.servers.ServerProcess;
import java.io.IOException;
import java.util.List;
import org.HdrHistogram.Histogram;

/** How long another client waits while a great deal of data is saved, or is removed at once and freed in the seconds after. */
public final class Stalls {
    private static final int VALUE_BYTES = 16;
    private static final int WARM_UP_DIVISOR = 100;
    private static final double WARM_UP_SECONDS = 0.5;

    @FunctionalInterface
    private interface Removal {
        void applyTo(ServerProcess server) throws IOException;
    }

    private Stalls() {}

    public static List<Row> rows(Setup setup) {
        CollectionType type = CollectionType.chosen(setup);
        long count = setup.scaled(10_000_000);
        String collection = " of a " + type.title() + " of " + Setup.grouped(count);
        return List.of(
                row(
                        setup,
                        "del",
                        "DEL" + collection,
                        count,
                        type::store,
                        server -> server.ask("DEL", CollectionType.KEY)),
                row(
                        setup,
                        "unlink",
                        "UNLINK" + collection,
                        count,
                        type::store,
                        server -> server.ask("UNLINK", CollectionType.KEY)),
                row(setup, "evict", "eviction" + collection, count, type::store, Stalls::halveMaxmemory),
                row(
                        setup,
                        "flushall",
                        "FLUSHALL of " + Setup.grouped(count) + " keys",
                        count,
                        Stalls::storeKeys,
                        server -> server.ask("FLUSHALL")),
                saving(setup, type, setup.scaled(2_000_000)));
    }

    private static Row saving(Setup setup, CollectionType type, long count) {
        return new Row("save", "BGSAVE of a " + type.title() + " of " + Setup.grouped(count), contender -> {
            try (ServerProcess server = setup.startCache(contender, 0)) {
                type.store(server, 1 + count / WARM_UP_DIVISOR);
                probeSave(server);
                server.ask("FLUSHALL");
                type.store(server, count);
                server.awaitQuiet();
                return List.of(longestWait(probeSave(server)));
            }
        });
    }

    private static Histogram probeSave(ServerProcess server) throws IOException, InterruptedException {
        Histogram waits = Probe.during(server, () -> {
            server.ask("BGSAVE");
            Info.await(server, "rdb_bgsave_in_progress", "0");
        });
        if (!Info.of(server).text("rdb_last_bgsave_status").equals("ok")) {
            throw new IOException("BGSAVE failed");
        }
        return waits;
    }

    private static Figure longestWait(Histogram waits) {
        return Figure.of("the probe's longest wait, ms", "%,.1f", waits.getMaxValue() / 1e6);
    }

    private static Row row(Setup setup, String name, String title, long count, Data data, Removal removal) {
        return new Row(name, title, contender -> {
            try (ServerProcess server = setup.startCache(contender, 0)) {
                // A small removal comes first, so that loading and compiling its code is not taken for a stall.
                data.storeIn(server, 1 + count / WARM_UP_DIVISOR);
                probe(server, removal, WARM_UP_SECONDS);
                server.ask("CONFIG", "SET", "maxmemory", "0");
                data.storeIn(server, count);
                server.awaitQuiet();
                Histogram waits = probe(server, removal, setup.seconds());
                return List.of(longestWait(waits), Figure.usedMemory("at the end", server));
            }
        });
    }

    private static Histogram probe(ServerProcess server, Removal removal, double secondsAfter)
            throws IOException, InterruptedException {
        Histogram waits = Probe.during(server, () -> {
            removal.applyTo(server);
            Setup.sleep(secondsAfter);
        });
        Setup.expect(server, 0, "DBSIZE");
        return waits;
    }

    private static void halveMaxmemory(ServerProcess server) throws IOException {
        long used = (long) Info.of(server).number("used_memory");
        server.ask("CONFIG", "SET", "maxmemory", Long.toString(used / 2));
    }

    private static void storeKeys(ServerProcess server, long count) throws IOException {
        Setup.load(
                server,
                count,
                (batch, number) ->
                        batch.command("SET", 2).numbered("key:", number).value(VALUE_BYTES));
        Setup.expect(server, count, "DBSIZE");
    }
}
