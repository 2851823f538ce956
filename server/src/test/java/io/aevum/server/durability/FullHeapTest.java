package io.aevum.server.durability;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.aevum.server.testing.ForkedServer;
import io.aevum.server.testing.Resp;
import io.aevum.server.testing.RespClient;
import io.aevum.server.testing.RunningServer;
import io.aevum.server.testing.TestServer;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.TreeMap;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Servers with 64 MB of real heap, in which the JVM can run out where the allocator did not. */
class FullHeapTest {
    private static final Duration SYNC_PATIENCE = Duration.ofMinutes(1);
    private static final int STEPS_TO_OVERFILL = 130;
    private static final String FILL =
            "local v = string.rep('v', 5000) for i = 1, 100 do redis.call('set', ARGV[1] .. ':' .. i, v) end";

    /** Each command, with what comes before each member and after it. */
    private static final List<List<String>> ADDITIONS = List.of(
            List.of("SADD set", "", ""),
            List.of("ZADD zset", "1", ""),
            List.of("GEOADD geo", "1 1", ""),
            List.of("HSET hash", "", "v"),
            List.of("RPUSH list", "", ""),
            List.of("MSET", "", "v"));

    private final SplittableRandom random = new SplittableRandom(0);

    @TempDir
    Path folder;

    @Test
    void largeCommandsAreWholeOrRefusedAndLoadAgain() {
        Map<String, Long> sizes;
        try (ForkedServer primary = startWithLog();
                TestServer replica = startReplicaOf(primary)) {
            RespClient client = primary.connect();
            ADDITIONS.forEach(addition -> add(client, addition, 150));
            fill(client, 65);
            int refused = 0;
            for (int members : new int[] {2200, 500, 500}) {
                for (List<String> addition : ADDITIONS) {
                    Map<String, Long> before = sizes(primary);
                    Resp reply = add(client, addition, members);
                    if (reply.type() == Resp.Type.ERROR) {
                        assertThat(reply.error()).startsWith("OOM");
                        assertThat(sizes(primary)).isEqualTo(before);
                        refused++;
                    }
                }
            }
            assertThat(refused).isBetween(ADDITIONS.size(), 3 * ADDITIONS.size() - 1);
            sizes = sizes(primary);
            awaitEqual(replica, sizes);
            assertThat(primary.log()).doesNotContain("OutOfMemoryError", "half way");
        }
        assertLoads(sizes);
    }

    @Test
    void hugeUnitsAreLoggedAndAScriptThatFillsTheHeapGetsAnError() {
        Map<String, Long> sizes;
        try (ForkedServer primary = startWithLog();
                TestServer replica = startReplicaOf(primary)) {
            RespClient client = primary.connect();
            assertThat(client.call("EVAL", "for i = 1, 600000 do redis.call('incr', 'n') end return 1", 0)
                            .integer())
                    .isOne();
            client.call("EVAL", "for i = 1, 100000 do redis.call('xadd', 'stream', i, 'f', 'v') end", 0);
            client.call("XGROUP", "CREATE", "stream", "g", 0);
            Resp read = client.call("XREADGROUP", "GROUP", "g", "c", "STREAMS", "stream", ">");
            assertThat(read.items().get(0).items().get(1).items()).hasSize(100_000);

            String fill = "local v = string.rep('v', 300) for i = 1, 400000 do redis.call('set', 'k' .. i, v) end";
            assertThat(client.call("EVAL", fill, 0).error()).startsWith("OOM");

            sizes = sizes(primary);
            assertThat(sizes).containsEntry("counter", 600_000L).containsEntry("pending", 100_000L);
            assertThat(sizes.get("keys")).isGreaterThan(30_000);
            awaitEqual(replica, sizes);
            assertThat(primary.log()).doesNotContain("OutOfMemoryError", "half way");
        }
        assertLoads(sizes);
    }

    @Test
    void aReplicaTakesAHugeScriptAndSaysWhenItsPrimaryOutgrowsIt() {
        try (TestServer primary = TestServer.start("repl-diskless-sync-delay", "0");
                ForkedServer replica = ForkedServer.start("64m", "replicaof", "127.0.0.1 " + primary.port())) {
            RespClient client = primary.connect();
            client.call("WAIT", 1, 0);
            client.call("EVAL", "for i = 1, 300000 do redis.call('incr', 'n') end", 0);
            assertThat(client.call("WAIT", 1, 0).integer()).isOne();
            assertThat(client.info("sync_full")).isEqualTo("1");

            // One step at a time, so that it is the stream and not a full sync that fills the replica.
            for (int step = 0; !replica.log().contains("the heap has no room for its data"); step++) {
                assertThat(step).isLessThan(STEPS_TO_OVERFILL);
                client.call("EVAL", FILL, 0, step);
                await().pollDelay(Duration.ZERO)
                        .pollInterval(Duration.ofMillis(1))
                        .atMost(SYNC_PATIENCE)
                        .until(() -> client.call("WAIT", 1, 100).integer() == 1
                                || replica.log().contains("is down"));
            }

            assertThat(replica.log()).contains("a full sync is needed").doesNotContain("OutOfMemoryError");
            client.call("FLUSHALL");
            awaitEqual(replica, sizes(primary));

            assertOnlyTheScriptsOfEvalAreEvicted(replica.connect());
        }
    }

    private static void assertOnlyTheScriptsOfEvalAreEvicted(RespClient client) {
        String sha = client.call("SCRIPT", "LOAD", "return 7").text();
        for (int i = 0; i < 100; i++) {
            client.call("EVAL", "local s = '" + "x".repeat(50_000) + "' return " + i, 0);
        }
        assertThat(client.info("evicted_scripts")).isNotEqualTo("0");
        assertThat(client.call("EVALSHA", sha, 0).integer()).isEqualTo(7);
    }

    private ForkedServer startWithLog() {
        return ForkedServer.start(
                "64m",
                "dir",
                folder.toString(),
                "appendonly",
                "yes",
                "appendfsync",
                "no",
                "auto-aof-rewrite-percentage",
                "0",
                "repl-diskless-sync-delay",
                "0",
                "busy-reply-threshold",
                "0");
    }

    private static TestServer startReplicaOf(RunningServer primary) {
        TestServer replica = TestServer.start("replicaof", "127.0.0.1 " + primary.port());
        primary.connect().call("WAIT", 1, 0);
        return replica;
    }

    private void assertLoads(Map<String, Long> sizes) {
        try (ForkedServer restarted = startWithLog()) {
            assertThat(sizes(restarted)).isEqualTo(sizes);
        }
    }

    /** While a replica is loading, it answers with errors. */
    private static void awaitEqual(RunningServer replica, Map<String, Long> sizes) {
        await().atMost(SYNC_PATIENCE)
                .ignoreExceptions()
                .untilAsserted(() -> assertThat(sizes(replica)).isEqualTo(sizes));
    }

    /** Adds half a megabyte at a time. */
    private static void fill(RespClient client, int times) {
        for (int i = 0; i < times; i++) {
            assertThat(client.call("EVAL", FILL, 0, i)).isEqualTo(Resp.NIL);
        }
    }

    private Resp add(RespClient client, List<String> addition, int members) {
        List<Object> words = new ArrayList<>(List.of(addition.get(0).split(" ")));
        for (int i = 0; i < members; i++) {
            byte[] member = new byte[5000];
            random.nextBytes(member);
            words.addAll(List.of(addition.get(1).split(" ")));
            words.add(member);
            words.add(addition.get(2));
        }
        words.removeIf(""::equals);
        return client.call(words.toArray());
    }

    private static Map<String, Long> sizes(RunningServer server) {
        try (RespClient client = RespClient.connect(server.port())) {
            Map<String, Long> sizes =
                    new TreeMap<>(Map.of("keys", client.call("DBSIZE").integer()));
            for (String query :
                    List.of("SCARD set", "ZCARD zset", "ZCARD geo", "HLEN hash", "LLEN list", "XLEN stream")) {
                sizes.put(query, client.sendRaw(query + "\r\n").read().integer());
            }
            Resp counter = client.call("GET", "n");
            sizes.put("counter", counter.equals(Resp.NIL) ? 0 : Long.parseLong(counter.text()));
            Resp pending = client.call("XPENDING", "stream", "g");
            sizes.put(
                    "pending",
                    pending.type() == Resp.Type.ERROR
                            ? 0
                            : pending.items().get(0).integer());
            return sizes;
        }
    }
}
