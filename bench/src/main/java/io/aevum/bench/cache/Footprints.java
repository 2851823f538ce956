package io.aevum.bench.cache;

import io.aevum.bench.servers.Contender;
import io.aevum.bench.servers.ServerProcess;
import java.io.IOException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;

/**
 * The resident memory of a new server without {@code maxmemory}, once it holds data of one shape. A server that has no
 * garbage collector takes the same memory each time, so it is filled in the first round only.
 */
public final class Footprints {
    private static final int VALUE_BYTES = 16;
    private static final int SMALL_SET_MEMBERS = 20;
    private static final int DAY_SECONDS = 86_400;

    /** With so many names and SETs for each key that is wanted, random SETs leave 99% of that many keys. */
    private static final int NAMES_PER_KEY = 5;

    private static final double SETS_PER_KEY = 1.1;

    private Footprints() {}

    public static List<Row> rows(Setup setup) {
        return List.of(
                row("keys", "about %s short keys, by random SETs", setup.scaled(10_000_000), Footprints::randomKeys),
                row("big-hash", "one hash of %s fields", setup.scaled(3_000_000), CollectionType.HASH::store),
                row("big-zset", "one sorted set of %s members", setup.scaled(3_000_000), CollectionType.ZSET::store),
                row("small-zsets", "%s sorted sets of 20 members", setup.scaled(500_000), Footprints::smallSortedSets),
                row("expiring", "%s expiring keys", setup.scaled(4_000_000), Footprints::expiringKeys));
    }

    private static Row row(String name, String title, long count, Data data) {
        Map<Contender, List<Figure>> measuredOnce = new HashMap<>();
        return new Row(name, title.replace("%s", Setup.grouped(count)), contender -> {
            List<Figure> known = measuredOnce.get(contender);
            if (known != null) {
                return known;
            }
            try (ServerProcess server = contender.start()) {
                data.storeIn(server, count);
                server.awaitQuiet();
                List<Figure> figures = List.of(
                        Figure.resident("when filled", server),
                        Figure.peakResident(server),
                        Figure.usedMemory("when filled", server),
                        Figure.aside("CPU seconds since the start", "%.1f", server.cpuNanos() / 1e9));
                if (!server.isJvm()) {
                    measuredOnce.put(contender, figures);
                }
                return figures;
            }
        });
    }

    private static void randomKeys(ServerProcess server, long count) throws IOException {
        SplittableRandom random = new SplittableRandom(0);
        Setup.load(
                server,
                (long) (count * SETS_PER_KEY),
                (batch, number) -> batch.command("SET", 2)
                        .numbered("key:", random.nextLong(NAMES_PER_KEY * count))
                        .value(VALUE_BYTES));
    }

    private static void smallSortedSets(ServerProcess server, long count) throws IOException {
        Setup.load(server, count, (batch, number) -> {
            batch.command("ZADD", 1 + 2 * SMALL_SET_MEMBERS).numbered("key:", number);
            for (int member = 0; member < SMALL_SET_MEMBERS; member++) {
                CollectionType.ZSET.addElement(batch, number * SMALL_SET_MEMBERS + member);
            }
        });
        Setup.expect(server, count, "DBSIZE");
    }

    private static void expiringKeys(ServerProcess server, long count) throws IOException {
        Setup.load(server, count, (batch, number) -> FullCache.setWithExpiry(batch, number, VALUE_BYTES, DAY_SECONDS));
        Setup.expect(server, count, "DBSIZE");
    }
}
