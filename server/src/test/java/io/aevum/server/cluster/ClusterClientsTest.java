package io.aevum.server.cluster;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.aevum.server.AevumServer;
import io.aevum.server.junit.AevumExtension;
import io.aevum.server.testing.Prerequisites;
import io.aevum.server.testing.Program;
import io.aevum.server.testing.RespClient;
import io.lettuce.core.KeyValue;
import io.lettuce.core.cluster.RedisClusterClient;
import io.lettuce.core.cluster.api.StatefulRedisClusterConnection;
import io.lettuce.core.cluster.api.sync.RedisAdvancedClusterCommands;
import io.lettuce.core.cluster.pubsub.StatefulRedisClusterPubSubConnection;
import io.lettuce.core.pubsub.RedisPubSubAdapter;
import java.util.Map;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.redisson.Redisson;
import org.redisson.api.RLock;
import org.redisson.api.RedissonClient;
import org.redisson.config.Config;
import redis.clients.jedis.ClusterPipeline;
import redis.clients.jedis.HostAndPort;
import redis.clients.jedis.Response;

/** The JVM's cluster clients with their default settings, and redis-cli. The Node and Python clients are in .ci. */
class ClusterClientsTest {
    @RegisterExtension
    static final AevumExtension REDIS = AevumExtension.perTest().cluster();

    private final BlockingQueue<String> heard = new LinkedBlockingQueue<>();

    @Test
    void jedis(AevumServer server) {
        try (var jedis = redis.clients.jedis.RedisClusterClient.create(new HostAndPort("127.0.0.1", server.port()))) {
            jedis.set("a", "1");
            try (ClusterPipeline pipeline = jedis.pipelined()) {
                pipeline.set("b", "2");
                Response<Long> sum = pipeline.incr("a");
                pipeline.sync();
                assertThat(sum.get()).isEqualTo(2);
            }
            String sha = jedis.scriptLoad("return redis.call('get', KEYS[1])");
            assertThat(jedis.evalsha(sha, 1, "b")).isEqualTo("2");
        }
    }

    @Test
    void lettuce(AevumServer server) throws InterruptedException {
        try (RedisClusterClient client = RedisClusterClient.create("redis://127.0.0.1:" + server.port());
                StatefulRedisClusterConnection<String, String> connection = client.connect();
                StatefulRedisClusterPubSubConnection<String, String> subscriber = client.connectPubSub()) {
            RedisAdvancedClusterCommands<String, String> redis = connection.sync();
            redis.mset(Map.of("a", "1", "b", "2"));
            assertThat(redis.mget("a", "b")).extracting(KeyValue::getValue).containsExactly("1", "2");
            assertThatThrownBy(() -> redis.rename("a", "b")).hasMessageStartingWith("CROSSSLOT");

            subscriber.addListener(new RedisPubSubAdapter<>() {
                @Override
                public void smessage(String channel, String message) {
                    heard.add(message);
                }
            });
            subscriber.sync().ssubscribe("orders");
            redis.spublish("orders", "a hat");
            assertThat(nextHeard()).isEqualTo("a hat");
        }
    }

    @Test
    void redisson(AevumServer server) throws InterruptedException {
        Config config = new Config();
        config.useClusterServers().addNodeAddress("redis://127.0.0.1:" + server.port());
        RedissonClient redisson = Redisson.create(config);
        try {
            RLock lock = redisson.getLock("lock");
            lock.lock();
            redisson.getMapCache("prices").put("hat", 5, 1, TimeUnit.HOURS);
            lock.unlock();
            assertThat(redisson.getMapCache("prices").get("hat")).isEqualTo(5);

            redisson.getShardedTopic("orders").addListener(String.class, (channel, message) -> heard.add(message));
            redisson.getShardedTopic("orders").publish("a hat");
            assertThat(nextHeard()).isEqualTo("a hat");
        } finally {
            redisson.shutdown();
        }
    }

    @Test
    void redisCli(AevumServer server) {
        Prerequisites.program("redis-cli");
        String port = Integer.toString(server.port());

        assertThat(Program.run("redis-cli", "-c", "-p", port, "set", "a", "1").output())
                .isEqualTo("OK\n");
        assertThat(Program.run("redis-cli", "--cluster", "check", "127.0.0.1:" + port)
                        .output())
                .contains("1 keys in 1 masters", "All 16384 slots covered");
    }

    private String nextHeard() throws InterruptedException {
        return heard.poll(RespClient.PATIENCE.toSeconds(), TimeUnit.SECONDS);
    }
}
