package io.aevum.server.memory;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.aevum.server.differential.Call;
import io.aevum.server.differential.Contents;
import io.aevum.server.testing.Resp;
import io.aevum.server.testing.RespClient;
import io.aevum.server.testing.TestServer;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Nobody sees bytes that have been freed or reused. The tests' servers poison freed blocks, so that would show. */
class FreedBytesTest {
    private static final int KEYS = 24;

    @ParameterizedTest
    @ValueSource(strings = {"1", "3"})
    void aSlowReaderGetsWhatItAskedForWhileTheArraysAreReused(String ioThreads) {
        try (TestServer server = TestServer.start("io-threads", ioThreads, "io-threads-do-reads", "yes")) {
            RespClient writer = server.connect();
            RespClient reader = server.connect();
            writeAll(writer, 'a');
            List<Call> reads = new ArrayList<>();
            for (int key = 0; key < KEYS; key++) {
                reads.add(Call.of("GET", "key" + key));
            }
            reads.add(Call.of("SET", "asked", "yes"));
            Call.send(reader, reads);
            await().until(() -> writer.call("EXISTS", "asked").integer() == 1);

            writeAll(writer, 'b');
            writer.call("SETRANGE", "key2", 0, "edited");
            writer.call("FLUSHALL");
            writeAll(writer, 'c');
            writer.call("MEMORY", "PURGE");

            for (int key = 0; key < KEYS; key++) {
                assertThat(reader.read().text().equals(value(key, 'a')))
                        .as("key%d", key)
                        .isTrue();
            }
        }
    }

    @Test
    void anArrayThatHasBeenSentIsReused() {
        try (TestServer server = TestServer.start()) {
            RespClient client = server.connect();
            client.call("SET", "k", "v".repeat(1_000_000));
            assertThat(client.call("GET", "k").text()).hasSize(1_000_000);

            client.call("DEL", "k");

            assertThat(Long.parseLong(client.info("allocator_rss_bytes")))
                    .as("spare")
                    .isGreaterThan(1_000_000);
        }
    }

    @Test
    void aScriptKeepsWhatItReadOfAKeyThatItThenDeletes() {
        try (TestServer server = TestServer.start()) {
            RespClient client = server.connect();
            writeAll(client, 'a');
            String script = "local old = redis.call('GET', KEYS[1]) redis.call('DEL', KEYS[1])"
                    + " redis.call('SET', KEYS[1], string.rep('z', #old)) return old";
            for (int key = 0; key < 3; key++) {
                assertThat(client.call("EVAL", script, 1, "key" + key).text().equals(value(key, 'a')))
                        .isTrue();
            }
        }
    }

    /**
     * A primary evicts, compacts and saves while seeded commands of every type change sizes. A replica, whose pages are
     * laid out otherwise and which is never purged, is the model; each snapshot must equal the data at its instant.
     */
    @Test
    void everyTypeStaysWholeThroughEvictionCompactionAndSnapshots(@TempDir Path folder) {
        Random random = new Random(16);
        String[] settings = {
            "dir", folder.toString(), "hash-max-listpack-entries", "16", "zset-max-listpack-entries", "16"
        };
        try (TestServer primary = TestServer.start(settings);
                TestServer replica = TestServer.start()) {
            RespClient client = primary.connect();
            client.call("CONFIG", "SET", "maxmemory", "3mb", "maxmemory-policy", "allkeys-lru");
            client.call("CONFIG", "SET", "repl-diskless-sync-delay", 0);
            replica.connect().call("REPLICAOF", "127.0.0.1", primary.port());
            await().until(() -> client.call("WAIT", 1, 100).integer() == 1);
            for (int round = 0; round < 4; round++) {
                change(client, random, round, 4000);
                client.call("CONFIG", "SET", "maxmemory", 0); // Reading it all must not evict.
                Map<String, String> atSnapshot = Contents.of(primary);
                client.call("BGSAVE");
                client.call("CONFIG", "SET", "maxmemory", "3mb");
                change(client, random, round + 1, 2000);
                await().until(() -> client.info("rdb_bgsave_in_progress").equals("0"));
                try (TestServer loaded = TestServer.start(settings)) {
                    assertThat(Contents.of(loaded).equals(atSnapshot))
                            .as("the snapshot")
                            .isTrue();
                }
            }
            client.call("CONFIG", "SET", "maxmemory", 0);
            await().until(() -> client.call("WAIT", 1, 100).integer() == 1);
            assertThat(Contents.of(replica).equals(Contents.of(primary)))
                    .as("the replica")
                    .isTrue();
            assertThat(Long.parseLong(client.info("evicted_keys"))).isPositive();
            assertThat(Long.parseLong(client.info("active_defrag_hits"))).isPositive();

            client.call("FLUSHALL");
            client.call("MEMORY", "PURGE");
            assertThat(client.info("allocator_allocated")).isEqualTo("0");
            assertThat(client.info("allocator_resident")).isEqualTo("0");
        }
    }

    private static void change(RespClient client, Random random, int round, int count) {
        for (int done = 0; done < count; done += 200) {
            List<Call> calls = new ArrayList<>(List.of(Call.of("MEMORY", "PURGE")));
            for (int i = 0; i < 200; i++) {
                calls.add(Call.of(command(random, round).split(" ")));
            }
            assertThat(Call.pipeline(client, calls))
                    .filteredOn(reply -> reply.type() == Resp.Type.ERROR)
                    .allMatch(reply -> reply.error().matches("(NOGROUP|BUSYGROUP|ERR no such key).*"));
        }
    }

    /** Most go to a few keys, which become large. Values are short in one round and long in the next. */
    private static String command(Random random, int round) {
        int key = random.nextBoolean() ? random.nextInt(2) : random.nextInt(300);
        String member = "m" + random.nextInt(400);
        String value = member + "v".repeat(random.nextInt(round % 2 == 0 ? 60 : 3000));
        return switch (random.nextInt(20)) {
            case 0, 1 -> "SET string" + random.nextInt(3000) + " " + value + " EX 9000";
            case 2 -> "APPEND string" + key + " " + value;
            case 3, 4 -> "HSET hash" + key + " " + member + " " + value;
            case 5 -> "HDEL hash" + key + " " + member;
            case 6, 7 -> "SADD set" + key + " " + value;
            case 8 -> "SPOP set" + key;
            case 9, 10 -> "ZADD zset" + key + " " + random.nextInt(50) + " " + value;
            case 11 -> "ZPOPMIN zset" + key;
            case 12, 13 -> "RPUSH list" + key + " " + value + " " + member;
            case 14 -> "LMOVE list" + key + " list" + random.nextInt(300) + " LEFT LEFT";
            case 15, 16 -> "XADD stream" + key + " MAXLEN 150 * " + member + " " + value;
            case 17 -> "XGROUP CREATE stream" + key + " group 0 MKSTREAM";
            case 18 -> "XREADGROUP GROUP group c" + random.nextInt(3) + " COUNT 3 STREAMS stream" + key + " >";
            default -> (random.nextBoolean() ? "RENAME zset" + (key + 2) : "COPY zset" + key) + " zset" + (300 + key);
        };
    }

    private static void writeAll(RespClient client, char letter) {
        for (int key = 0; key < KEYS; key++) {
            assertThat(client.call("SET", "key" + key, value(key, letter))).isEqualTo(Resp.OK);
        }
    }

    /** By turns short, long but still in a page, and in an array of its own. */
    private static String value(int key, char letter) {
        return key + String.valueOf(letter).repeat(new int[] {100, 100_000, 2_000_000}[key % 3]);
    }
}
