package io.aevum.server.memory;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.aevum.server.testing.ForkedServer;
import io.aevum.server.testing.Resp;
import io.aevum.server.testing.RespClient;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The byte count and the heap guard, against the real heap of a server with no {@code maxmemory}. */
class HeapTest {
    private static final long HEAP = 64 << 20;

    private static ForkedServer server;
    private static RespClient client;

    @BeforeAll
    static void start() {
        server = ForkedServer.start(Long.toString(HEAP));
        client = server.connect();
    }

    @AfterAll
    static void stop() {
        server.close();
    }

    @AfterEach
    void flush() {
        client.call("FLUSHALL");
        assertThat(server.log()).doesNotContain("OutOfMemoryError", "no room");
    }

    /** In a command, # is its number. The commands go round the keys. */
    @ParameterizedTest
    @CsvSource({
        "short strings, 50000, 50000, SET KEY value#",
        "expiring strings, 50000, 50000, SET KEY value# EX 9000",
        "long strings, 2000, 2000, SETRANGE KEY 2000 v",
        "appended strings, 500, 50000, APPEND KEY a-line-of-a-log-that-grows-and-grows-#",
        "strings of over half a region, 10, 10, SETRANGE KEY 600000 v",
        "small lists, 15000, 45000, RPUSH KEY element#",
        "large lists, 2, 50000, RPUSH KEY element# second# third#",
        "small hashes, 15000, 45000, HSET KEY field# value#",
        "large hashes, 2, 50000, HSET KEY field# value#",
        "small sets of integers, 25000, 50000, SADD KEY # 1# 2#",
        "small sets of words, 10000, 30000, SADD KEY member#",
        "large sets, 2, 50000, SADD KEY member#",
        "small sorted sets, 15000, 45000, ZADD KEY # member#",
        "large sorted sets, 2, 50000, ZADD KEY # member#",
        "small streams, 5000, 15000, XADD KEY * field value#",
        "large streams, 2, 200000, XADD KEY * field value#",
        "groups, 100, 10000, XGROUP CREATE KEY group# 0 MKSTREAM"
    })
    void theCountIsWithinAFifthOfTheHeap(String form, int keys, int commands, String command) {
        Bulk.run(
                client, commands, i -> command.replace("KEY", "key:" + i % keys).replace("#", Integer.toString(i)));

        assertCountIsNearWhatFlushingFrees(form);
    }

    @Test
    void pendingEntriesAreCounted() {
        client.call("XGROUP", "CREATE", "s", "g", 0, "MKSTREAM");
        Bulk.run(client, 30_000, i -> "XADD s * f v");
        Bulk.run(client, 3000, i -> "XREADGROUP GROUP g consumer" + i + " COUNT 10 STREAMS s >");

        assertCountIsNearWhatFlushingFrees("pending entries");
    }

    /** G1 fits only two values of 360 KB, and one of 600 KB, in a region of 1 MB. */
    @ParameterizedTest
    @CsvSource({"100, 200", "360000, 1", "600000, 1"})
    void aFullHeapRefusesWritesButServesReadsAndDeletes(int valueLength, int keysInACommand) {
        String value = "v".repeat(valueLength);
        int written = 0;
        Resp reply;
        while ((reply = write(written, keysInACommand, value)).equals(Resp.OK)) {
            written += keysInACommand;
        }

        assertThat(reply.error()).isEqualTo(Bulk.OOM);
        assertThat((long) written * valueLength).isGreaterThan(HEAP / 3);
        assertThat(client.call("DBSIZE").integer()).isEqualTo(written);
        assertThat(server.connect().call("GET", "key:0").text()).isEqualTo(value);

        Bulk.run(client, written / 4, i -> "DEL key:" + i);
        for (int i = 0; i < written / 8; i += keysInACommand) {
            assertThat(write(i, keysInACommand, value)).isEqualTo(Resp.OK);
        }
    }

    private static Resp write(int firstKey, int keys, String value) {
        return client.call(IntStream.rangeClosed(0, 2 * keys)
                .mapToObj(i -> i == 0 ? "MSET" : i % 2 == 0 ? value : "key:" + (firstKey + i / 2))
                .toArray());
    }

    private static void assertCountIsNearWhatFlushingFrees(String form) {
        client.call("MEMORY", "PURGE");
        long counted = Bulk.dataBytes(client);
        long full = server.usage().heapBytes();
        client.call("FLUSHALL");
        client.call("MEMORY", "PURGE");
        counted -= Bulk.dataBytes(client);
        long freed = full - server.usage().heapBytes();
        System.out.printf("%s: counted %d bytes, freed %d%n", form, counted, freed);
        assertThat(counted).as(form).isCloseTo(freed, withinPercentage(20));
    }
}
