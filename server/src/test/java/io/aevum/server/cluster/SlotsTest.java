package io.aevum.server.cluster;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.aevum.server.differential.Call;
import io.aevum.server.differential.CommandGenerator;
import io.aevum.server.testing.Oracle;
import io.aevum.server.testing.OracleRelease;
import io.aevum.server.testing.Prerequisites;
import io.aevum.server.testing.Resp;
import io.aevum.server.testing.RespClient;
import io.aevum.server.testing.TestClock;
import io.aevum.server.testing.TestServer;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import redis.clients.jedis.util.JedisClusterCRC16;

/** Random commands of every family, which find a new command whose keys or changes are not declared. */
class SlotsTest {
    private static final int CALLS = 400;

    @Test
    void theSameCommandsCrossSlotsAsOnRedis() {
        Prerequisites.oracle(OracleRelease.REDIS_8_8);
        try (TestServer aevum = TestServer.start(settings());
                Oracle oracle = Oracle.start(OracleRelease.REDIS_8_8, settings())) {
            RespClient ours = aevum.connect();
            RespClient theirs = oracle.connect();
            theirs.call("CLUSTER", "ADDSLOTSRANGE", 0, 16_383);
            await().atMost(RespClient.PATIENCE)
                    .until(() -> theirs.call("GET", "k").equals(Resp.NIL));
            CommandGenerator generator = new CommandGenerator(ours, List.of(), OracleRelease.REDIS_8_8);

            Set<String> refused = new TreeSet<>();
            Map<String, List<Call>> differences = new TreeMap<>();
            for (int seed = 0; seed < 25; seed++) {
                List<Call> calls = generator.calls(seed, CALLS);
                List<Resp> expected = Call.pipeline(theirs, calls);
                List<Resp> actual = Call.pipeline(ours, calls);
                for (int i = 0; i < calls.size(); i++) {
                    if (crossesSlots(expected.get(i)) != crossesSlots(actual.get(i))) {
                        differences.putIfAbsent(
                                calls.get(i).name() + " " + actual.get(i), calls.subList(Math.max(i - 6, 0), i + 1));
                    } else if (crossesSlots(actual.get(i))) {
                        refused.add(calls.get(i).name());
                    }
                }
            }
            assertThat(differences).isEmpty();
            assertThat(refused).contains("MSET", "RENAME", "SINTERSTORE", "ZUNION", "LMPOP", "XREAD", "EXEC");
        }
    }

    @Test
    void eachSlotKnowsItsKeysThroughEveryKindOfChange() {
        try (TestServer server = TestServer.start(settings())) {
            RespClient client = server.connect();
            CommandGenerator generator = new CommandGenerator(client, List.of(), OracleRelease.REDIS_8_8);
            for (int seed = 0; seed < 15; seed++) {
                Call.pipeline(client, generator.calls(seed, CALLS));
                client.call("RESET");
                assertSlotsHoldTheKeys(client);
            }
            client.call("DEBUG", "RELOAD");
            assertSlotsHoldTheKeys(client);
        }
    }

    @Test
    void renamedExpiredAndEvictedKeysAreFollowed() {
        TestClock clock = new TestClock();
        try (TestServer server = TestServer.start(clock, "cluster-enabled", "yes")) {
            RespClient client = server.connect();
            Random random = new Random(1);
            for (int step = 0; step < 2000; step++) {
                String key = "{a}" + random.nextInt(30);
                String other = "{a}" + random.nextInt(30);
                switch (random.nextInt(6)) {
                    case 0 -> client.call("SET", key, "value", "EX", 1);
                    case 1 -> client.call("RENAME", key, other);
                    case 2 -> client.call("COPY", key, other, "REPLACE");
                    case 3 -> client.call("DEL", key);
                    case 4 -> client.call("SADD", key, "member");
                    default -> assertSlotsHoldTheKeys(client);
                }
            }
            clock.advance(Duration.ofSeconds(2));
            await().until(() -> client.info("db0").contains("expires=0"));
            assertSlotsHoldTheKeys(client);

            client.call("CONFIG", "SET", "maxmemory-policy", "allkeys-random", "maxmemory", "1");
            await().until(() -> client.call("DBSIZE").integer() == 0);
            assertThat(client.call("CLUSTER", "COUNTKEYSINSLOT", 15_495).integer())
                    .isZero();
        }
    }

    @Test
    void aToolCanEmptyASlotABatchAtATime() {
        try (TestServer server = TestServer.start("cluster-enabled", "yes")) {
            RespClient client = server.connect();
            client.call("EVAL", "for i = 1, 5000 do redis.call('set', '{a}' .. i, i) end", 0);

            for (int left = 5000; left > 0; left -= 100) {
                assertThat(client.call("CLUSTER", "COUNTKEYSINSLOT", 15_495).integer())
                        .isEqualTo(left);
                List<String> batch =
                        client.call("CLUSTER", "GETKEYSINSLOT", 15_495, 100).texts();
                Resp deleted = client.call(
                        Stream.concat(Stream.of("DEL"), batch.stream()).toArray());
                assertThat(deleted.integer()).isEqualTo(100);
            }
        }
    }

    private static Map<String, String> settings() {
        Map<String, String> settings = new TreeMap<>(CommandGenerator.SETTINGS);
        settings.put("cluster-enabled", "yes");
        settings.put("enable-debug-command", "yes");
        return settings;
    }

    private static void assertSlotsHoldTheKeys(RespClient client) {
        client.call("KEYS", "*").items().stream()
                .collect(Collectors.groupingBy(key -> JedisClusterCRC16.getSlot(key.bytes())))
                .forEach((slot, keys) -> {
                    assertThat(client.call("CLUSTER", "COUNTKEYSINSLOT", slot).integer())
                            .isEqualTo(keys.size());
                    assertThat(client.call("CLUSTER", "GETKEYSINSLOT", slot, 1000)
                                    .items())
                            .containsExactlyInAnyOrderElementsOf(keys);
                });
    }

    private static boolean crossesSlots(Resp reply) {
        return reply.raw().startsWith("CROSSSLOT") || reply.raw().contains("denied in Cluster mode");
    }
}
