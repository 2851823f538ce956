package io.aevum.server.ecosystem;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.aevum.server.testing.OnEachBackend;
import io.aevum.server.testing.TestServer;
import io.lettuce.core.KeyValue;
import io.lettuce.core.RedisCommandExecutionException;
import io.lettuce.core.RedisFuture;
import io.lettuce.core.ScanIterator;
import io.lettuce.core.SetArgs;
import io.lettuce.core.api.StatefulRedisConnection;
import io.lettuce.core.api.sync.RedisCommands;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import redis.clients.jedis.AbstractPipeline;
import redis.clients.jedis.Jedis;
import redis.clients.jedis.RedisClient;
import redis.clients.jedis.Response;
import redis.clients.jedis.exceptions.JedisDataException;
import redis.clients.jedis.params.SetParams;

/** Jedis and Lettuce with their default settings, and so with their own handshakes. */
class ClientLibrariesTest {
    private static final String HOST = "127.0.0.1";
    private static final int PIPELINE = 1000;

    @OnEachBackend
    void aJedisConnectionWorks(String backend) {
        try (TestServer server = TestServer.start("backend", backend);
                Jedis jedis = new Jedis(HOST, server.port())) {
            byte[] binary = {0, -1, '\r', '\n'};

            assertThat(jedis.ping()).isEqualTo("PONG");
            assertThat(jedis.set(binary, binary)).isEqualTo("OK");
            assertThat(jedis.get(binary)).isEqualTo(binary);
            assertThat(jedis.configGet("databases")).containsEntry("databases", "16");
            assertThat(jedis.info("server")).contains("multiplexing_api:" + backend);
            assertThat(jedis.select(1)).isEqualTo("OK");
            assertThat(jedis.dbSize()).isZero();
        }
    }

    @OnEachBackend
    void theJedisPoolWorks(String backend) {
        try (TestServer server = TestServer.start("backend", backend);
                RedisClient jedis = RedisClient.create(HOST, server.port())) {
            assertThat(jedis.set("k", "grüße", SetParams.setParams().nx().ex(1000)))
                    .isEqualTo("OK");
            assertThat(jedis.mget("k", "missing")).containsExactly("grüße", null);
            assertThat(jedis.ttl("k")).isBetween(900L, 1000L);
            assertThat(jedis.incrByFloat("f", 1.5)).isEqualTo(1.5);
            assertThatThrownBy(() -> jedis.incr("k"))
                    .isInstanceOf(JedisDataException.class)
                    .hasMessage("ERR value is not an integer or out of range");

            try (AbstractPipeline pipeline = jedis.pipelined()) {
                List<Response<Long>> counts = IntStream.range(0, PIPELINE)
                        .mapToObj(i -> pipeline.incr("n"))
                        .toList();
                pipeline.sync();
                for (int i = 0; i < PIPELINE; i++) {
                    assertThat(counts.get(i).get()).isEqualTo(i + 1);
                }
            }
        }
    }

    @OnEachBackend
    void lettuceWorks(String backend) throws Exception {
        try (TestServer server = TestServer.start("backend", backend);
                var client = io.lettuce.core.RedisClient.create("redis://" + HOST + ":" + server.port());
                StatefulRedisConnection<String, String> connection = client.connect()) {
            RedisCommands<String, String> redis = connection.sync();

            assertThat(redis.set("k", "grüße", SetArgs.Builder.nx().ex(1000))).isEqualTo("OK");
            assertThat(redis.mget("k", "missing"))
                    .containsExactly(KeyValue.just("k", "grüße"), KeyValue.empty("missing"));
            assertThat(redis.ttl("k")).isBetween(900L, 1000L);
            assertThat(redis.configGet("databases")).containsEntry("databases", "16");
            assertThat(redis.info("server")).contains("multiplexing_api:" + backend);
            assertThatThrownBy(() -> redis.incr("k"))
                    .isInstanceOf(RedisCommandExecutionException.class)
                    .hasMessage("ERR value is not an integer or out of range");

            List<RedisFuture<Long>> counts = IntStream.range(0, PIPELINE)
                    .mapToObj(i -> connection.async().incrby("n" + i, i))
                    .toList();
            for (int i = 0; i < PIPELINE; i++) {
                assertThat(counts.get(i).get(20, TimeUnit.SECONDS)).isEqualTo(i);
            }
            assertThat(ScanIterator.scan(redis).stream().distinct()).hasSize(PIPELINE + 1);
        }
    }
}
