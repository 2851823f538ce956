package io.aevum.server.ecosystem;

import static org.assertj.core.api.Assertions.assertThat;

import io.aevum.server.testing.TestClock;
import io.aevum.server.testing.TestServer;
import io.lettuce.core.ExpireArgs;
import io.lettuce.core.HGetExArgs;
import io.lettuce.core.HSetExArgs;
import io.lettuce.core.KeyValue;
import io.lettuce.core.api.StatefulRedisConnection;
import io.lettuce.core.api.sync.RedisCommands;
import java.time.Duration;
import java.util.Map;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import redis.clients.jedis.RedisClient;
import redis.clients.jedis.args.ExpiryOption;
import redis.clients.jedis.params.HGetExParams;
import redis.clients.jedis.params.HSetExParams;

/** The calls of Jedis and Lettuce for hash fields that expire. */
class HashExpiryClientsTest {
    private static final String HOST = "127.0.0.1";

    private final TestClock clock = new TestClock();
    private final TestServer server = TestServer.start(clock);

    @AfterEach
    void stop() {
        server.close();
    }

    @Test
    void jedis() {
        try (RedisClient jedis = RedisClient.create(HOST, server.port())) {
            assertThat(jedis.hsetex(
                            "h",
                            HSetExParams.hSetExParams().fnx().ex(10),
                            Map.of("a", "1", "b", "2", "c", "3", "d", "4")))
                    .isOne();
            assertThat(jedis.hexpire("h", 100, ExpiryOption.GT, "a", "missing")).containsExactly(1L, -2L);
            assertThat(jedis.hgetex("h", HGetExParams.hGetExParams().persist(), "b"))
                    .containsExactly("2");
            assertThat(jedis.httl("h", "a", "b", "c")).containsExactly(100L, -1L, 10L);
            assertThat(jedis.hgetdel("h", "d", "missing")).containsExactly("4", null);

            clock.advance(Duration.ofSeconds(11));
            assertThat(jedis.hscanNoValues("h", "0").getResult()).containsExactlyInAnyOrder("a", "b");
            assertThat(jedis.hpersist("h", "a", "b", "c")).containsExactly(1L, -1L, -2L);
        }
    }

    @Test
    void lettuce() {
        try (var client = io.lettuce.core.RedisClient.create("redis://" + HOST + ":" + server.port());
                StatefulRedisConnection<String, String> connection = client.connect()) {
            RedisCommands<String, String> redis = connection.sync();

            assertThat(redis.hsetex(
                            "h",
                            HSetExArgs.Builder.ex(Duration.ofSeconds(10)),
                            Map.of("a", "1", "b", "2", "c", "3", "d", "4")))
                    .isOne();
            assertThat(redis.hexpire("h", 100, ExpireArgs.Builder.gt(), "a", "missing"))
                    .containsExactly(1L, -2L);
            assertThat(redis.hgetex("h", HGetExArgs.Builder.persist(), "b")).containsExactly(KeyValue.just("b", "2"));
            assertThat(redis.httl("h", "a", "b", "c")).containsExactly(100L, -1L, 10L);
            assertThat(redis.hgetdel("h", "d")).containsExactly(KeyValue.just("d", "4"));

            clock.advance(Duration.ofSeconds(11));
            assertThat(redis.hscanNovalues("h").getKeys()).containsExactlyInAnyOrder("a", "b");
            assertThat(redis.hpersist("h", "a", "b", "c")).containsExactly(1L, -1L, -2L);
        }
    }
}
