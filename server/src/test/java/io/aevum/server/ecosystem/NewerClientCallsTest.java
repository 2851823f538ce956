package io.aevum.server.ecosystem;

import static org.assertj.core.api.Assertions.assertThat;

import io.aevum.server.testing.TestServer;
import io.lettuce.core.Consumer;
import io.lettuce.core.SetArgs;
import io.lettuce.core.StreamMessage;
import io.lettuce.core.XAddArgs;
import io.lettuce.core.XGroupCreateArgs;
import io.lettuce.core.XReadArgs;
import io.lettuce.core.api.StatefulRedisConnection;
import io.lettuce.core.api.sync.RedisCommands;
import java.util.Map;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import redis.clients.jedis.RedisClient;
import redis.clients.jedis.StreamEntryID;
import redis.clients.jedis.args.StreamDeletionPolicy;
import redis.clients.jedis.args.XNackMode;
import redis.clients.jedis.params.IncrexParams;
import redis.clients.jedis.params.MSetExParams;
import redis.clients.jedis.params.SetParams;
import redis.clients.jedis.params.XAddParams;
import redis.clients.jedis.params.XCfgSetParams;
import redis.clients.jedis.params.XReadGroupParams;
import redis.clients.jedis.resps.StreamEntry;
import redis.clients.jedis.resps.StreamEntryDeletionResult;
import redis.clients.jedis.util.CompareCondition;

/** The string and stream calls that Jedis and Lettuce have gained for Redis 8. */
class NewerClientCallsTest {
    private static final String HOST = "127.0.0.1";
    private static final Map<String, String> FIELDS = Map.of("f", "v");

    private final TestServer server = TestServer.start();

    @AfterEach
    void stop() {
        server.close();
    }

    @Test
    void jedisSetsAndDeletesOnConditions() {
        try (RedisClient jedis = RedisClient.create(HOST, server.port())) {
            assertThat(jedis.msetex(new MSetExParams().nx().ex(1000), "a", "1", "b", "2"))
                    .isTrue();
            assertThat(jedis.set("a", "x", SetParams.setParams().condition(CompareCondition.valueEq("2"))))
                    .isNull();
            assertThat(jedis.set("a", "x", SetParams.setParams().condition(CompareCondition.valueEq("1"))))
                    .isEqualTo("OK");
            assertThat(jedis.delex("a", CompareCondition.digestEq(jedis.digestKey("a"))))
                    .isOne();
            assertThat(jedis.increx("b", 5, new IncrexParams().ubound(4).saturate()))
                    .containsExactly(4L, 2L);
        }
    }

    @Test
    void jedisReleasesClaimsAndDeletesEntries() {
        try (RedisClient jedis = RedisClient.create(HOST, server.port())) {
            jedis.xgroupCreate("s", "g", new StreamEntryID(), true);
            assertThat(jedis.xcfgset("s", new XCfgSetParams().idmpDuration(1000)))
                    .isEqualTo("OK");
            StreamEntryID id = jedis.xadd("s", XAddParams.xAddParams().idmpAuto("p"), FIELDS);
            assertThat(jedis.xadd("s", XAddParams.xAddParams().idmpAuto("p"), FIELDS))
                    .isEqualTo(id);
            Map<String, StreamEntryID> undelivered = Map.of("s", StreamEntryID.XREADGROUP_UNDELIVERED_ENTRY);
            jedis.xreadGroup("g", "ann", XReadGroupParams.xReadGroupParams(), undelivered);

            assertThat(jedis.xnack("s", "g", XNackMode.FAIL, id)).isOne();
            StreamEntry claimed = jedis.xreadGroup(
                            "g", "bob", XReadGroupParams.xReadGroupParams().claim(60_000), undelivered)
                    .get(0)
                    .getValue()
                    .get(0);

            assertThat(claimed.getID()).isEqualTo(id);
            assertThat(claimed.getDeliveredCount()).isOne();
            assertThat(jedis.xinfoConsumers2("s", "g")).hasSize(2).allMatch(consumer -> consumer.getInactive() >= 0);
            assertThat(jedis.xinfoStreamFull("s").getGroups()).hasSize(1);
            assertThat(jedis.xdelex("s", StreamDeletionPolicy.ACKNOWLEDGED, id))
                    .containsExactly(StreamEntryDeletionResult.NOT_DELETED_UNACKNOWLEDGED_OR_STILL_REFERENCED);
            assertThat(jedis.xackdel("s", "g", id)).containsExactly(StreamEntryDeletionResult.DELETED);
        }
    }

    @Test
    @SuppressWarnings("unchecked") // Lettuce takes its streams as an array of a generic type.
    void lettuceDoesTheSame() {
        try (var client = io.lettuce.core.RedisClient.create("redis://" + HOST + ":" + server.port());
                StatefulRedisConnection<String, String> connection = client.connect()) {
            RedisCommands<String, String> redis = connection.sync();
            redis.set("a", "1");
            assertThat(redis.set(
                            "a", "2", new SetArgs().compareCondition(io.lettuce.core.CompareCondition.valueEq("1"))))
                    .isEqualTo("OK");
            assertThat(redis.increx("a").getValue()).isEqualTo(3);
            assertThat(redis.delex("a", io.lettuce.core.CompareCondition.digestNe(redis.digestKey("a"))))
                    .isZero();

            redis.xgroupCreate(XReadArgs.StreamOffset.from("s", "0"), "g", XGroupCreateArgs.Builder.mkstream());
            String id = redis.xadd("s", new XAddArgs().idmp("p", "i"), FIELDS);
            assertThat(redis.xadd("s", new XAddArgs().idmp("p", "i"), FIELDS)).isEqualTo(id);
            redis.xreadgroup(Consumer.from("g", "ann"), XReadArgs.StreamOffset.lastConsumed("s"));
            assertThat(redis.xnack("s", "g", io.lettuce.core.XNackMode.FAIL, id))
                    .isOne();
            assertThat(redis.xreadgroup(
                            Consumer.from("g", "bob"),
                            new XReadArgs().claim(60_000),
                            XReadArgs.StreamOffset.lastConsumed("s")))
                    .extracting(StreamMessage::getId)
                    .containsExactly(id);
            assertThat(redis.xackdel("s", "g", id))
                    .containsExactly(io.lettuce.core.models.stream.StreamEntryDeletionResult.DELETED);
        }
    }
}
