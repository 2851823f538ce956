package io.aevum.server.formats;

import static io.aevum.server.formats.DataFiles.assertAcceptedBy;
import static io.aevum.server.formats.DataFiles.assertSame;
import static io.aevum.server.formats.DataFiles.loadedBy;
import static org.assertj.core.api.Assertions.assertThat;

import io.aevum.server.differential.Call;
import io.aevum.server.differential.Contents;
import io.aevum.server.testing.Oracle;
import io.aevum.server.testing.Prerequisites;
import io.aevum.server.testing.Resp;
import io.aevum.server.testing.RespClient;
import io.aevum.server.testing.RunningServer;
import io.aevum.server.testing.TestServer;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Every type goes from Redis to Aevum and back, in each format. */
class InterchangeTest {
    @TempDir
    private Path folder;

    @TempDir
    private Path scratch;

    @BeforeEach
    void needsTheOracle() {
        Prerequisites.oracle();
    }

    @ParameterizedTest
    @CsvSource({"yes, noeviction", "no, allkeys-lru", "yes, allkeys-lfu"})
    void bySnapshot(String packed, String policy) throws IOException {
        Map<String, String> settings = Map.of(
                "dir", folder.toString(), "rdbcompression", packed, "rdbchecksum", packed, "maxmemory-policy", policy);
        Map<String, String> expected;
        try (Oracle redis = Oracle.start(settings)) {
            Samples.fill(redis, "");
            expected = Contents.of(redis);
            assertThat(redis.connect().call("SAVE")).isEqualTo(Resp.OK);
        }

        try (TestServer aevum = TestServer.start(settings)) {
            assertSame("in Aevum", Contents.of(aevum), expected);
            Files.delete(folder.resolve("dump.rdb"));
            assertThat(aevum.connect().call("SAVE")).isEqualTo(Resp.OK);
        }

        assertAcceptedBy("redis-check-rdb", folder.resolve("dump.rdb"));
        assertSame("back in Redis", loadedBy(Oracle::start, folder, scratch, false), expected);
        assertSame("in Aevum again", loadedBy(TestServer::start, folder, scratch, false), expected);
    }

    @ParameterizedTest
    @CsvSource({"yes, false", "no, false", "yes, true", "no, true"})
    void byAppendOnlyFile(String preamble, boolean singleFile) throws IOException {
        Map<String, String> settings = Map.of(
                "dir",
                folder.toString(),
                "appendonly",
                "yes",
                "aof-use-rdb-preamble",
                preamble,
                "aof-timestamp-enabled",
                preamble);
        try (Oracle redis = Oracle.start(settings)) {
            Samples.fill(redis, "base:");
            DataFiles.rewrite(redis.connect());
            Samples.fill(redis, "log:");
        }
        if (singleFile) {
            joinParts(preamble.equals("yes") ? "rdb" : "aof");
        }
        // Not what Redis held: its log leaves out how many entries a group has read.
        Map<String, String> expected = loadedBy(Oracle::start, folder, scratch, true);
        assertThat(expected).containsKeys("db0 \"base:stream:many\"", "db9 \"log:bits\"");

        try (TestServer aevum = TestServer.start(settings)) {
            assertSame("in Aevum", Contents.of(aevum), expected);
            Samples.fill(aevum, "appended:");
            assertLoadsBack(aevum);
            DataFiles.rewrite(aevum.connect());
            aevum.connect().call("SET", "after", "the rewrite");
            assertLoadsBack(aevum);
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"yes", "no"})
    void byDumpAndRestore(String compression) {
        try (Oracle redis = Oracle.start("rdbcompression", compression, "sanitize-dump-payload", "yes");
                TestServer aevum = TestServer.start("rdbcompression", compression)) {
            Samples.fill(redis, "");
            Map<String, String> expected = Contents.of(redis);

            move(redis, aevum);
            assertSame("in Aevum", Contents.of(aevum), expected);
            move(aevum, redis);
            assertSame("back in Redis", Contents.of(redis), expected);
        }
    }

    @Test
    void whatRedisLoggedOfRandomCommandsLoadsAsItDoesThere() throws IOException {
        for (long seed = 0; seed < Long.getLong("replay.rounds", 4); seed++) {
            Path written = Files.createDirectory(folder.resolve("round" + seed));
            try (Oracle redis =
                    Oracle.start("dir", written.toString(), "appendonly", "yes", "proto-max-bulk-len", "1mb")) {
                RespClient client = redis.connect();
                Call.pipeline(client, ReplayTest.randomCalls(client, seed));
            }
            assertSame(
                    "seed " + seed,
                    loadedBy(TestServer::start, written, scratch, true),
                    loadedBy(Oracle::start, written, scratch, true));
        }
    }

    @Test
    void aPendingEntryKeepsItsTimeAndAConsumerWhenItWasSeen() {
        try (Oracle redis = Oracle.start();
                TestServer aevum = TestServer.start()) {
            Samples.fill(redis, "");
            RespClient client = redis.connect();
            Object[] describe = {"XINFO", "STREAM", "stream:many", "FULL", "COUNT", 0};
            Resp groups = client.call(describe).field("groups");

            move(redis, aevum);
            move(aevum, redis);

            assertThat(client.call(describe).field("groups")).isEqualTo(groups);
        }
    }

    private void assertLoadsBack(TestServer aevum) throws IOException {
        Map<String, String> held = Contents.of(aevum);
        assertAcceptedBy("redis-check-aof", folder.resolve(DataFiles.MANIFEST));
        assertSame("back in Redis", loadedBy(Oracle::start, folder, scratch, true), held);
        assertSame("in Aevum again", loadedBy(TestServer::start, folder, scratch, true), held);
    }

    /** Makes the one file that Redis kept before 7.0. */
    private void joinParts(String baseType) throws IOException {
        Path parts = folder.resolve("appendonlydir");
        Path single = Files.move(parts.resolve("appendonly.aof.2.base." + baseType), folder.resolve("appendonly.aof"));
        Files.write(single, Files.readAllBytes(parts.resolve("appendonly.aof.2.incr.aof")), StandardOpenOption.APPEND);
        Files.move(parts, scratch.resolve("parts"));
    }

    static void move(RunningServer from, RunningServer to) {
        RespClient source = from.connect();
        RespClient target = to.connect();
        for (int database : new int[] {0, 9}) {
            source.call("SELECT", database);
            target.call("SELECT", database);
            for (Resp key : source.call("KEYS", "*").items()) {
                long deadline = Math.max(source.call("PEXPIRETIME", key.bytes()).integer(), 0);
                byte[] payload = source.call("DUMP", key.bytes()).bytes();
                assertThat(target.call("RESTORE", key.bytes(), deadline, payload, "ABSTTL"))
                        .as(key.text())
                        .isEqualTo(Resp.OK);
            }
        }
        source.call("FLUSHALL");
    }
}
