package io.aevum.server.memory;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.aevum.server.testing.Resp;
import io.aevum.server.testing.RespClient;
import io.aevum.server.testing.TestClock;
import io.aevum.server.testing.TestServer;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What the server does with its pages by itself, and what it reports of them. */
class PagesTest {
    private static final long MEGABYTE = 1 << 20;

    private final TestClock clock = new TestClock();
    private final TestServer server = TestServer.start(clock);
    private final RespClient client = server.connect();

    @AfterEach
    void stop() {
        server.close();
    }

    @Test
    void anEmptyServerHoldsNoPageAndAFewKeysHoldLittle() {
        assertThat(figure("allocator_resident")).isZero();

        Bulk.run(client, 100, i -> "SET key" + i + " " + "v".repeat(1 + 10 * i));

        assertThat(figure("allocator_resident")).isLessThan(200_000);
    }

    @Test
    void sparsePagesAreCompactedAndEmptyOnesGoBackToTheJvm() {
        String value = "v".repeat(1000);
        Bulk.run(client, 20_000, i -> "SET key" + i + " " + value + " EX " + (i % 10 == 0 ? 9000 : 10));
        assertThat(figure("allocator_active")).isGreaterThan(19 * MEGABYTE);

        clock.advance(Duration.ofSeconds(20));

        await().atMost(Duration.ofSeconds(60)).until(() -> figure("allocator_resident") < 8 * MEGABYTE);
        assertThat(figure("active_defrag_hits")).isPositive();
        assertThat(client.call("GET", "key19990").text()).isEqualTo(value);
    }

    @Test
    void aDeletedValueStopsCountingAtOnceAndIsFreedInSlices() {
        long empty = figure("used_memory_dataset");
        client.call("EVAL", "for i = 1, 50000 do redis.call('SADD', KEYS[1], 'm' .. i) end", 1, "set");

        client.call("MULTI");
        client.call("DEL", "set");
        client.call("INFO", "memory");

        assertThat(client.call("EXEC").item(1).text())
                .contains("used_memory_dataset:" + empty + "\r", "lazyfree_pending_objects:1\r");
        await().until(() -> figure("allocator_allocated") == 0);
        assertThat(figure("lazyfree_pending_objects")).isZero();
    }

    @ParameterizedTest
    @CsvSource({
        "RPUSH queue job-#, LPOP queue",
        "XADD queue * job #, XTRIM queue MAXLEN 3000",
        "ZADD queue # job-#, ZPOPMIN queue"
    })
    void aQueueThatIsDrainedAsItIsFilledStaysLevel(String push, String pop) {
        Bulk.run(client, 3000, i -> push.replace("#", Integer.toString(100_000 + i)));
        long filled = figure("allocator_allocated");

        Bulk.run(client, 30_000, i -> i % 2 == 0 ? push.replace("#", Integer.toString(200_000 + i)) : pop);

        assertThat(figure("allocator_allocated")).isLessThan(filled * 5 / 4 + 16_384);
    }

    @Test
    void theMemoryCommandDescribesThePages() {
        assertThat(client.call("MEMORY", "DOCTOR").text()).contains("too little data");
        Bulk.run(client, 500, i -> "SETRANGE key" + (100 + i) + " 99999 v");
        assertThat(client.call("MEMORY", "DOCTOR").text()).contains("No problem");

        List<Resp> stats = client.call("MEMORY", "STATS").items();
        Map<String, Resp> byName = new HashMap<>();
        for (int i = 0; i < stats.size(); i += 2) {
            byName.put(stats.get(i).text(), stats.get(i + 1));
        }
        long usage = client.call("MEMORY", "USAGE", "key100").integer();
        assertThat(byName.get("keys.count").integer()).isEqualTo(500);
        assertThat(byName.get("allocator.allocated").integer())
                .isEqualTo(figure("allocator_allocated"))
                .isBetween(500 * (usage - 20), 500 * (usage + 20));
        assertThat(byName.get("db.0").item(1).integer()).isBetween(500 * 9L, 500 * 16L);
        assertThat(client.call("MEMORY", "MALLOC-STATS").text()).containsPattern("(?m)^ +10\\d{4} +\\d+ +\\d+ +500 ");

        client.call("FLUSHALL");
        assertThat(client.call("MEMORY", "DOCTOR").text()).containsPattern("once used (49|50) MB, and now uses 0 MB");
        client.call("MEMORY", "PURGE");
        assertThat(figure("allocator_resident")).isZero();
    }

    private long figure(String name) {
        return Long.parseLong(client.info(name));
    }
}
