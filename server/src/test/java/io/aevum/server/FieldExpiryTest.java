package io.aevum.server;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.aevum.server.differential.Call;
import io.aevum.server.differential.Contents;
import io.aevum.server.testing.Resp;
import io.aevum.server.testing.RespClient;
import io.aevum.server.testing.TestClock;
import io.aevum.server.testing.TestServer;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What happens when the time of a hash's field passes, on a clock that the test moves. */
class FieldExpiryTest {
    private static final Duration LIFE = Duration.ofSeconds(10);
    private static final Duration PAST_LIFE = LIFE.plusMillis(1);

    private final TestClock clock = new TestClock();
    private final TestServer server = TestServer.start(clock, "repl-diskless-sync-delay", "0");
    private final RespClient client = server.connect();

    @AfterEach
    void stop() {
        server.close();
    }

    @Test
    void aFieldLivesThroughItsLastMillisecondAndTheKeyGoesWithIt() {
        addExpiring(client, "h", 1);

        clock.advance(LIFE);
        assertThat(client.call("HGET", "h", "f0").text()).isEqualTo("1");
        assertThat(client.call("HPTTL", "h", "FIELDS", 1, "f0").item(0).integer())
                .isZero();

        clock.advance(Duration.ofMillis(1));
        assertThat(client.call("HGET", "h", "f0")).isEqualTo(Resp.NIL);
        assertThat(client.call("DBSIZE").integer()).isZero();
        assertThat(client.info("expired_subkeys")).isEqualTo("1");
    }

    /** The larger hash has more expired fields than all of these commands together delete. */
    @ParameterizedTest
    @ValueSource(ints = {10, 20_000})
    void noCommandSeesAFieldWhoseTimeHasPassed(int count) {
        client.call("HSET", "h", "kept", "v");
        addExpiring(client, "h", count);
        clock.advance(PAST_LIFE);

        assertOnlyKeptIsVisible(client);
        assertThat(client.call("HINCRBY", "h", "f1", 5).integer()).isEqualTo(5);
        assertThat(client.call("HSETNX", "h", "f2", 5).integer()).isOne();
        assertThat(client.call("HSET", "h", "f3", 5).integer()).isOne();
        assertThat(client.call("HSETEX", "h", "FNX", "KEEPTTL", "FIELDS", 1, "f4", 5)
                        .integer())
                .isOne();
        assertThat(client.call("HDEL", "h", "f5").integer()).isZero();
        assertThat(client.call("HPERSIST", "h", "FIELDS", 1, "f6").item(0).integer())
                .isEqualTo(-2);
        assertThat(client.call("HEXPIRE", "h", 100, "FIELDS", 1, "f7").item(0).integer())
                .isEqualTo(-2);
        assertThat(client.call("HGETDEL", "h", "FIELDS", 1, "f8").item(0)).isEqualTo(Resp.NIL);
        assertThat(client.call("HKEYS", "h").texts()).containsExactlyInAnyOrder("kept", "f1", "f2", "f3", "f4");
    }

    @Test
    void fieldsThatNobodyTouchesExpireAmongManyThatLiveOn() {
        for (int i = 0; i < 500; i++) {
            client.call("HSETEX", "later" + i, "EX", 1000 + i, "FIELDS", 1, "f", "v");
        }
        addExpiring(client, "large", 3000);
        addExpiring(client, "small", 2);
        client.call("RENAME", "large", "renamed");
        client.call("COPY", "renamed", "copy", "DB", 3);
        client.call("MOVE", "small", 3);
        client.call("SWAPDB", 3, 4);
        client.call("MEMORY", "PURGE");

        clock.advance(PAST_LIFE);

        await().until(() -> client.info("expired_subkeys_active").equals("6002"));
        assertThat(client.info("db0")).startsWith("keys=500,").endsWith("subexpiry=500");
        assertThat(client.call("INFO", "keyspace").text()).doesNotContain("db4");
    }

    @Test
    void anExpiryInvalidatesCachesAndAbortsAWatchingTransaction() {
        client.call("HSET", "h", "kept", "v");
        addExpiring(client, "h", 1);
        RespClient caching = server.connect();
        caching.call("HELLO", 3);
        caching.call("CLIENT", "TRACKING", "ON");
        caching.call("HGET", "h", "f0");
        client.call("WATCH", "h");

        clock.advance(PAST_LIFE);

        assertThat(caching.read().item(1).texts()).containsExactly("h");
        client.call("MULTI");
        assertThat(client.call("EXEC").type()).isEqualTo(Resp.Type.NIL_ARRAY);
    }

    @ParameterizedTest
    @ValueSource(ints = {10, 1000})
    void aReplicaHidesExpiredFieldsUntilItsPrimaryDeletesThem(int count) {
        TestClock ahead = new TestClock();
        ahead.set(clock.instant().plus(PAST_LIFE));
        client.call("HSET", "h", "kept", "v");
        addExpiring(client, "h", count);
        try (TestServer replica = TestServer.start(ahead, "replicaof", "127.0.0.1 " + server.port())) {
            RespClient reader = replica.connect();
            await().until(() -> reader.info("master_link_status").equals("up"));
            assertOnlyKeptIsVisible(reader);

            client.call("HPERSIST", "h", "FIELDS", 1, "f1");
            await().until(() -> reader.call("HLEN", "h").integer() == 2);

            clock.advance(PAST_LIFE);
            await().until(() -> reader.info("db0").endsWith("subexpiry=0"));
            assertThat(Contents.of(replica)).isEqualTo(Contents.of(server));
        }
    }

    @Test
    void theLogReplaysEachCommandAsItRanThoughTheTimesHaveSincePassed(@TempDir Path folder) {
        String[] settings = {"dir", folder.toString(), "appendonly", "yes"};
        Map<String, String> expected;
        try (TestServer first = TestServer.start(clock, settings)) {
            RespClient writer = first.connect();
            addExpiring(writer, "h", 4);
            writer.call("HINCRBY", "h", "f0", 1);
            writer.call("HPERSIST", "h", "FIELDS", 1, "f0");
            writer.call("HEXPIRE", "h", 1000, "GT", "FIELDS", 1, "f1");
            clock.advance(PAST_LIFE);
            writer.call("HINCRBY", "h", "f2", 10);
            assertThat(writer.call("HMGET", "h", "f0", "f1", "f2").texts()).containsExactly("2", "1", "10");
            expected = Contents.of(first);
        }
        try (TestServer second = TestServer.start(clock, settings)) {
            assertThat(Contents.of(second)).isEqualTo(expected);
        }
    }

    @Test
    void aSnapshotDoesNotBringBackAHashWhoseFieldsHaveAllExpired(@TempDir Path folder) {
        try (TestServer first = TestServer.start(clock, "dir", folder.toString())) {
            RespClient writer = first.connect();
            addExpiring(writer, "gone", 3);
            addExpiring(writer, "h", 10);
            writer.call("HSET", "h", "kept", "v");
            writer.call("SAVE");
        }
        clock.advance(PAST_LIFE);
        try (TestServer second = TestServer.start(clock, "dir", folder.toString())) {
            assertThat(second.connect().info("rdb_last_load_keys_expired")).isEqualTo("1");
            assertOnlyKeptIsVisible(second.connect());
        }
    }

    @Test
    void aBackgroundSaveHasTheTimesThatALargeHashHadWhenItBegan(@TempDir Path folder) {
        Map<String, String> expected;
        try (TestServer first = TestServer.start(clock, "dir", folder.toString())) {
            RespClient writer = first.connect();
            addExpiring(writer, "h", 3000);
            expected = Contents.of(first);
            List<Call> calls = new ArrayList<>(List.of(Call.of("BGSAVE")));
            for (int i = 0; i < 400; i += 4) {
                calls.add(Call.of("HPERSIST", "h", "FIELDS", "1", "f" + i));
                calls.add(Call.of("HEXPIRE", "h", "1", "FIELDS", "1", "f" + (i + 1)));
                calls.add(Call.of("HSET", "h", "f" + (i + 2), "2"));
                calls.add(Call.of("HDEL", "h", "f" + (i + 3)));
            }
            Call.pipeline(writer, calls);
            await().until(() -> writer.info("rdb_bgsave_in_progress").equals("0"));
        }
        try (TestServer second = TestServer.start(clock, "dir", folder.toString())) {
            assertThat(Contents.of(second)).isEqualTo(expected);
        }
    }

    private static void addExpiring(RespClient writer, String key, int count) {
        List<Object> command = new ArrayList<>(List.of("HSETEX", key, "PX", LIFE.toMillis(), "FIELDS", count));
        for (int i = 0; i < count; i++) {
            command.addAll(List.of("f" + i, 1));
        }
        assertThat(writer.call(command.toArray()).integer()).isOne();
    }

    private static void assertOnlyKeptIsVisible(RespClient reader) {
        assertThat(reader.call("HLEN", "h").integer()).isOne();
        assertThat(reader.call("HGETALL", "h").texts()).containsExactly("kept", "v");
        assertThat(reader.call("HSCAN", "h", 0, "COUNT", 100_000).item(1).texts())
                .containsExactly("kept", "v");
        assertThat(reader.call("HRANDFIELD", "h", -3).texts()).containsExactly("kept", "kept", "kept");
        assertThat(reader.call("HRANDFIELD", "h", 3).texts()).containsExactly("kept");
        assertThat(reader.call("HEXISTS", "h", "f9").integer()).isZero();
        assertThat(reader.call("HTTL", "h", "FIELDS", 1, "f9").item(0).integer())
                .isEqualTo(-2);
    }
}
