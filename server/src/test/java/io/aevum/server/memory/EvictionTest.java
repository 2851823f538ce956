package io.aevum.server.memory;

import static org.assertj.core.api.Assertions.assertThat;

import io.aevum.server.testing.Resp;
import io.aevum.server.testing.RespClient;
import io.aevum.server.testing.TestClock;
import io.aevum.server.testing.TestServer;
import java.time.Duration;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class EvictionTest {
    private static final int EACH = 1000;
    private static final String VALUE = "v".repeat(500);

    private final TestClock clock = new TestClock();
    private final TestServer server =
            TestServer.start(clock, "maxmemory-eviction-tenacity", "100", "maxmemory-samples", "10");
    private final RespClient client = server.connect();

    @AfterEach
    void stop() {
        server.close();
    }

    /** Of five kinds of key, the one that the policy likes least bears the loss; where it has no liking, all do. */
    @ParameterizedTest
    @CsvSource({
        "allkeys-lru, lasting",
        "allkeys-lfu, lasting",
        "allkeys-random, lasting old rare soon favoured",
        "volatile-lru, old",
        "volatile-lfu, rare",
        "volatile-ttl, soon",
        "volatile-random, old rare soon favoured"
    })
    void aPolicyPicksItsVictims(String policy, String victims) {
        client.call("CONFIG", "SET", "maxmemory-policy", policy, "lfu-log-factor", 0, "lfu-decay-time", 0);
        fill("lasting", "", 0);
        fill("old", " EX 90000", 3);
        fill("rare", " EX 90000", 1);
        fill("soon", " EX 9000", 3);
        fill("favoured", " EX 90000", 3);
        long limit = Bulk.dataBytes(client) * 9 / 10;

        client.call("CONFIG", "SET", "maxmemory", limit);

        assertThat(Bulk.dataBytes(client)).isBetween(limit * 9 / 10, limit);
        for (String kind : new String[] {"lasting", "old", "rare", "soon", "favoured"}) {
            int lost = EACH - client.call("KEYS", kind + ":*").items().size();
            if (victims.contains(kind)) {
                assertThat(lost).as(kind).isGreaterThan(victims.equals(kind) ? 400 : 40);
            } else {
                assertThat(lost).as(kind).isLessThanOrEqualTo(kind.equals("lasting") ? 0 : 35);
            }
        }
        assertThat(Long.parseLong(client.info("evicted_keys")))
                .isEqualTo(5 * EACH - client.call("DBSIZE").integer());
    }

    @ParameterizedTest
    @ValueSource(strings = {"noeviction", "volatile-lru", "volatile-lfu", "volatile-ttl", "volatile-random"})
    void withNothingToEvictWritesAreRefusedUntilThereIsRoom(String policy) {
        fill("key", policy.equals("noeviction") ? " EX 9000" : "", 0);
        client.call("CONFIG", "SET", "maxmemory-policy", policy, "maxmemory", Bulk.dataBytes(client) / 2);

        assertThat(client.call("SET", "k", "v").error()).isEqualTo(Bulk.OOM);
        assertThat(client.call("GET", "key:0").text()).isEqualTo(VALUE);
        assertThat(client.call("DBSIZE").integer()).isEqualTo(EACH);

        Bulk.run(client, EACH * 3 / 4, i -> "DEL key:" + i);
        assertThat(client.call("SET", "k", "v")).isEqualTo(Resp.OK);
    }

    @Test
    void writesGoOnAtTheLimitAtTheCostOfAnyDatabase() {
        client.call("CONFIG", "SET", "maxmemory-policy", "allkeys-lru", "maxmemory", 1_000_000);
        fill("first", "", 0);
        client.call("SELECT", 1);

        Bulk.run(client, 10 * EACH, i -> "RPUSH list:" + i + " " + VALUE);

        assertThat(Bulk.dataBytes(client)).isBetween(500_000L, 1_000_000L);
        client.call("SELECT", 0);
        assertThat(client.call("DBSIZE").integer()).isZero();
    }

    @Test
    void aLoweredLimitIsReachedWithNoFurtherCommandAndEachEvictionIsAnnounced() {
        fill("key", "", 0);
        client.call("CONFIG", "SET", "notify-keyspace-events", "Ee", "maxmemory-eviction-tenacity", 0);
        RespClient listener = server.connect();
        listener.call("SUBSCRIBE", "__keyevent@0__:evicted");

        client.call("CONFIG", "SET", "maxmemory-policy", "allkeys-random", "maxmemory", 1);

        for (int i = 0; i < EACH; i++) {
            assertThat(listener.read().item(2).text()).startsWith("key:");
        }
        assertThat(client.call("DBSIZE").integer()).isZero();
    }

    @Test
    void nothingIsEvictedInsideATransaction() {
        client.call("SET", "k", "v");
        client.call("CONFIG", "SET", "maxmemory-policy", "allkeys-random", "maxmemory", 1_000_000);
        client.call("MULTI");
        client.call("SETRANGE", "large", 2_000_000, "v");
        client.call("SET", "after", "v");
        client.call("DBSIZE");

        assertThat(client.call("EXEC").item(2).integer()).isEqualTo(3);
        assertThat(client.call("EXISTS", "large").integer()).isZero();
    }

    @Test
    void idleTimeGrowsAndFrequencyFades() {
        client.call("SET", "k", "v");
        clock.advance(Duration.ofSeconds(90));
        client.call("EXISTS", "k");
        client.call("TYPE", "k");
        client.call("TTL", "k");
        assertThat(client.call("OBJECT", "IDLETIME", "k").integer()).isEqualTo(90);
        client.call("TOUCH", "k");
        assertThat(client.call("OBJECT", "IDLETIME", "k").integer()).isZero();

        client.call("CONFIG", "SET", "maxmemory-policy", "allkeys-lfu", "lfu-log-factor", 0);
        client.call("SET", "hot", "v");
        Bulk.run(client, 20, i -> "GET hot");
        assertThat(client.call("OBJECT", "FREQ", "hot").integer()).isEqualTo(25);
        clock.advance(Duration.ofMinutes(10));
        assertThat(client.call("OBJECT", "FREQ", "hot").integer()).isEqualTo(15);
    }

    private void fill(String kind, String expiry, int reads) {
        Bulk.run(client, EACH, i -> "SET " + kind + ":" + i + " " + VALUE + expiry);
        Bulk.run(client, EACH * reads, i -> "STRLEN " + kind + ":" + i % EACH);
        clock.advance(Duration.ofSeconds(10));
    }
}
