package io.aevum.bench.load;

import io.aevum.bench.servers.ServerProcess;
import java.io.IOException;
import java.util.List;
import java.util.Locale;
import java.util.SplittableRandom;
import java.util.function.IntFunction;

/**
 * The workloads that can be asked for by name, on a server that {@link Fill#strings} has filled. Each run of a
 * collection's test starts from the same data: nothing for one that adds, and for one that pops, more than it takes.
 */
public final class Workloads {
    /** The default tests of {@code redis-benchmark} but for GET and SET, and then ours. */
    public static final List<String> COMMANDS = List.of(
            "ping_inline",
            "ping_mbulk",
            "incr",
            "lpush",
            "rpush",
            "lpop",
            "rpop",
            "sadd",
            "hset",
            "spop",
            "zadd",
            "zpopmin",
            "lrange_100",
            "lrange_300",
            "lrange_500",
            "lrange_600",
            "mset",
            "xadd",
            "publish",
            "get_4kb",
            "set_4kb",
            "get_1mb",
            "set_1mb");

    /** More than the generator can have in flight past its count, so that no pop finds nothing. */
    private static final int SPARE_ELEMENTS = 10_000;

    /** Large values have a database for each size, with this many bytes in it for each of the usual keys. */
    private static final long LARGE_BYTES_PER_KEY = 256;

    private Workloads() {}

    /** Values of 1 MB go without a pipeline, whatever is asked for. */
    public static Workload named(String name, int pipeline, int keys) {
        Load test = Load.test(name, pipeline, keys);
        return switch (name) {
            case "get", "set", "mset", "ping_inline", "ping_mbulk" -> test;
            case "incr" -> test.after((server, requests) -> stockCounters(server, keys));
            case "lpush", "rpush", "sadd", "hset", "zadd" -> test.after((server, requests) -> clear(server));
            case "lpop", "rpop" -> test.after(Workloads::stockList);
            case "spop" -> test.after(Workloads::stockSet);
            case "zpopmin" -> test.after(Workloads::stockSortedSet);
            case "lrange_100", "lrange_300", "lrange_500", "lrange_600" -> {
                // Its own test would first push as many elements as it has requests, on the server's account.
                int last = Integer.parseInt(name.substring("lrange_".length())) - 1;
                yield new Load(test.title(), pipeline, keys, "LRANGE mylist 0 " + last)
                        .after((server, requests) -> stockList(server, 0));
            }
            case "xadd" ->
                new Load("XADD", pipeline, keys, "XADD mystream '*' myfield " + Fill.VALUE)
                        .after((server, requests) -> clear(server));
            case "publish" -> new Fanout(pipeline);
            case "evalsha" -> TokenBucket.workload(pipeline, keys);
            case "get_4kb", "set_4kb" -> large(name, "4 KB", 4096, 1, pipeline, keys);
            case "get_1mb", "set_1mb" -> large(name, "1 MB", 1 << 20, 2, 1, keys);
            default ->
                throw new IllegalArgumentException(
                        "there is no test named " + name + "; choose get, set, evalsha or among " + COMMANDS);
        };
    }

    private static Workload large(String name, String size, int bytes, int database, int pipeline, int usualKeys) {
        String test = name.substring(0, name.indexOf('_'));
        int keys = (int) Math.max(1, usualKeys * LARGE_BYTES_PER_KEY / bytes);
        String arguments = "--dbnum " + database + " -d " + bytes + " -t " + test;
        return new Load(test.toUpperCase(Locale.ROOT) + " of " + size, pipeline, keys, arguments)
                .after((server, requests) -> {
                    if (!server.ask("INFO", "keyspace").contains("db" + database + ":")) {
                        Fill.strings(server, database, keys, "x".repeat(bytes));
                    }
                });
    }

    private static void stockCounters(ServerProcess server, int keys) throws IOException {
        if (server.ask("EXISTS", Fill.numbered("counter:", 0)).equals("0")) {
            Fill.send(server, keys, number -> new String[] {"INCR", Fill.numbered("counter:", number)});
        }
    }

    private static void stockList(ServerProcess server, int pops) throws IOException {
        stock(server, "RPUSH", "mylist", pops, number -> List.of(Fill.VALUE));
    }

    private static void stockSet(ServerProcess server, int pops) throws IOException {
        stock(server, "SADD", "myset", pops, number -> List.of(Fill.numbered("element:", number)));
    }

    /** The scores are scattered, as the test of ZADD leaves them, so that neighbours are not also close in memory. */
    private static void stockSortedSet(ServerProcess server, int pops) throws IOException {
        SplittableRandom scores = new SplittableRandom(0);
        stock(
                server,
                "ZADD",
                "myzset",
                pops,
                number -> List.of(Integer.toString(scores.nextInt(Fill.KEYS)), Fill.numbered("element:", number)));
    }

    private static void stock(
            ServerProcess server, String command, String key, int pops, IntFunction<List<String>> element)
            throws IOException {
        clear(server);
        Fill.collection(server, command, key, pops + SPARE_ELEMENTS, element);
    }

    private static void clear(ServerProcess server) throws IOException {
        server.ask("DEL", "mylist", "myset", "myhash", "myzset", "mystream");
    }
}
