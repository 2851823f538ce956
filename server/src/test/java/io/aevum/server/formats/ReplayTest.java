package io.aevum.server.formats;

import static io.aevum.server.formats.DataFiles.assertSame;
import static io.aevum.server.formats.DataFiles.loadedBy;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.aevum.server.differential.Call;
import io.aevum.server.differential.CommandGenerator;
import io.aevum.server.differential.Contents;
import io.aevum.server.testing.Oracle;
import io.aevum.server.testing.OracleRelease;
import io.aevum.server.testing.Resp;
import io.aevum.server.testing.RespClient;
import io.aevum.server.testing.TestClock;
import io.aevum.server.testing.TestServer;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.stream.LongStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

/** Whatever commands did, the log and a snapshot give the same data again: here, and in Redis where it is installed. */
class ReplayTest {
    private static final boolean HAS_ORACLE = OracleRelease.REDIS_7_0.isInstalled();
    private static final int STEPS = 500;

    private final TestClock clock = new TestClock();
    private final TestServer server = start();
    private final RespClient client = server.connect();

    @TempDir
    private Path scratch;

    @AfterEach
    void stop() {
        server.close();
    }

    static LongStream seeds() {
        return LongStream.range(0, Long.getLong("replay.rounds", 12));
    }

    @ParameterizedTest
    @MethodSource("seeds")
    void randomCommands(long seed) throws IOException {
        Call.pipeline(client, randomCalls(client, seed));

        assertReplays();
    }

    @ParameterizedTest
    @CsvSource({"streams, 1", "streams, 2", "streams, 3", "strings, 4", "zsets, 5", "bitmaps, 6"})
    void randomCommandsOfRedis8(String family, long seed) throws IOException {
        Call.pipeline(
                client,
                new CommandGenerator(client, List.of(family), OracleRelease.REDIS_8_8)
                        .calls(seed, STEPS).stream()
                                .filter(call -> !mayWrapACount(call))
                                .toList());

        assertSame("from the log", loadedBy(TestServer::start, server.folder(), scratch, true), Contents.of(server));
    }

    @Test
    void aCountOfEntriesReadThatWasGivenTooHigh() throws IOException {
        run("XADD s 1-1 a b", "XADD s 1-2 a b", "XGROUP CREATE s g 1-1 ENTRIESREAD " + Long.MAX_VALUE);
        run(
                "XREADGROUP GROUP g c STREAMS s >",
                "XGROUP CREATE s h 0 ENTRIESREAD 2",
                "XGROUP SETID s h 1-1 ENTRIESREAD 3");
        assertReplays();
    }

    @Test
    void whatACommandChangedBeforeItFailed() throws IOException {
        // Its runs cover only the first half of the registers.
        String sketch = "HYLL\1" + "\0".repeat(11) + "_\u00ff";
        Call.pipeline(client, List.of(Call.of("SET", "k", sketch, "EX", "9000")));
        for (int i = 0; i < 10; i++) {
            assertThat(client.call((Object[]) ("PFADD k a" + i + " b" + i + " c d e f g h").split(" "))
                            .error())
                    .startsWith("INVALIDOBJ");
        }

        assertThat(client.call("GET", "k").raw()).isNotEqualTo(sketch);
        assertReplays();
    }

    @Test
    void whatChanceAndTheClockDecided() throws IOException {
        for (int i = 0; i < 200; i++) {
            run("SADD numbers " + i, "SADD words w" + i, "XADD stream MAXLEN ~ 50 * n " + i);
        }
        run("SPOP numbers", "SPOP numbers 20", "SPOP words 190", "SADD all a b", "SPOP all 5");
        run("SET a 1 EX 9000", "SETEX b 9000 1", "PSETEX c 9000000 1", "MSET d 1 e 1 f 1", "EXPIRE d 9000");
        run("GETEX e EX 9000", "EXPIRE f -1", "INCRBYFLOAT a 0.1", "HINCRBYFLOAT h f 0.1", "SET b 2 KEEPTTL");
        client.call("RESTORE", "g", 9_000_000, client.call("DUMP", "words").bytes());
        run("XGROUP CREATE stream g 0", "XREADGROUP GROUP g ann COUNT 9 STREAMS stream >");
        clock.advance(Duration.ofSeconds(5));
        run("XAUTOCLAIM stream g bob 4000 0 COUNT 3", "XREADGROUP GROUP g cy NOACK COUNT 2 STREAMS stream >");

        assertReplays();
    }

    @ParameterizedTest
    @CsvSource({
        "BLPOP other k 0, RPUSH k a b c",
        "BRPOP k 0, RPUSH k a b c",
        "BLMOVE k to LEFT RIGHT 0, RPUSH k a b c",
        "BRPOPLPUSH k k 0, RPUSH k a b c",
        "BLMPOP 0 2 other k RIGHT COUNT 2, RPUSH k a b c",
        "BZPOPMIN k 0, ZADD k 1 a 2 b",
        "BZPOPMAX k 0, ZADD k 1 a 2 b",
        "BZMPOP 0 1 k MAX COUNT 2, ZADD k 1 a 2 b 3 c",
        "XREADGROUP GROUP g ann BLOCK 0 STREAMS s >, XADD s * a b",
        "XREADGROUP GROUP g ann BLOCK 0 NOACK STREAMS s >, XADD s * a b"
    })
    void whatAWokenClientTook(String waiting, String feeding) throws IOException {
        run("SELECT 3", "XGROUP CREATE s g $ MKSTREAM");
        RespClient waiter = server.connect();
        waiter.call("SELECT", 3);
        waiter.send((Object[]) waiting.split(" "));
        await().atMost(RespClient.PATIENCE)
                .pollInterval(Duration.ofMillis(5))
                .until(() -> client.info("blocked_clients").equals("1"));

        run("MULTI", feeding, "SELECT 0", "SET elsewhere 1", "EXEC");

        assertThat(waiter.read().type()).isIn(Resp.Type.ARRAY, Resp.Type.BULK);
        assertReplays();
    }

    @Test
    void aKeyThatExpiredIsGoneBeforeItsNameIsUsedAgain() throws IOException {
        run("SET found 5 EX 10", "SET swept 5 EX 10", "SET spared 5 EX 10", "INCR spared", "PERSIST spared");
        run("SADD source a", "EXPIRE source 10", "SADD lasting b");
        clock.advance(Duration.ofSeconds(11));
        run("INCR found", "SUNIONSTORE union source lasting");
        await().atMost(RespClient.PATIENCE)
                .until(() -> client.info("expired_keys").equals("3"));
        run("RPUSH swept a");

        assertThat(client.call("MGET", "found", "spared").texts()).containsExactly("1", "6");
        assertReplays();
    }

    @Test
    void aKeyDoesNotExpireInTheMiddleOfTheLog() throws IOException {
        clock.set(Instant.now().minus(Duration.ofDays(1)));
        run("SET k 5 EX 10", "INCR k", "COPY k copy", "PERSIST copy", "EXPIRE k 20", "PERSIST k");
        clock.set(Instant.now());

        assertReplays();
    }

    @Test
    void evictedKeysStayAway() throws IOException {
        long limit = Long.parseLong(client.info("used_memory")) + 300_000;
        run("CONFIG SET maxmemory-policy allkeys-random maxmemory " + limit);
        for (int i = 0; i < 600; i++) {
            run("APPEND k" + i % 400 + " " + "x".repeat(1000));
        }
        run("CONFIG SET maxmemory 0");

        assertThat(client.info("evicted_keys")).isNotEqualTo("0");
        assertReplays();
    }

    /** Every other round is of streams, whose commands are the ones most often logged as others. */
    static List<Call> randomCalls(RespClient server, long seed) {
        List<String> families = seed % 2 == 0 ? List.of() : List.of("streams");
        return new CommandGenerator(server, families)
                .calls(seed, STEPS).stream()
                        .filter(call -> !mayWrapACount(call))
                        .toList();
    }

    private static boolean mayWrapACount(Call call) {
        return List.of("XGROUP", "XSETID").contains(call.name())
                && call.words().stream().anyMatch(word -> word.matches("92233720368547758\\d\\d"));
    }

    private TestServer start() {
        clock.set(Instant.now());
        TestServer started = TestServer.start(clock, "appendonly", "yes", "enable-debug-command", "yes");
        RespClient operator = started.connect();
        CommandGenerator.SETTINGS.forEach((name, value) -> operator.call("CONFIG", "SET", name, value));
        return started;
    }

    private void run(String... commands) {
        for (String command : commands) {
            Resp reply = client.call((Object[]) command.split(" "));
            assertThat(reply.type()).as("%s: %s", command, reply).isNotEqualTo(Resp.Type.ERROR);
        }
    }

    private void assertReplays() throws IOException {
        Map<String, String> held = Contents.of(server);
        assertSame("from the log", loadedBy(TestServer::start, server.folder(), scratch, true), held);
        run("DEBUG RELOAD");
        assertSame("from a snapshot", Contents.of(server), held);
        if (HAS_ORACLE) {
            assertSame("in Redis, from the log", loadedBy(Oracle::start, server.folder(), scratch, true), held);
            assertSame("in Redis, from a snapshot", loadedBy(Oracle::start, server.folder(), scratch, false), held);
        }
    }
}
