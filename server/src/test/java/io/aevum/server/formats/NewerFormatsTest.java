package io.aevum.server.formats;

import static io.aevum.server.formats.DataFiles.assertSame;
import static io.aevum.server.formats.DataFiles.loadedBy;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.aevum.server.differential.Call;
import io.aevum.server.differential.CommandGenerator;
import io.aevum.server.differential.Contents;
import io.aevum.server.testing.Oracle;
import io.aevum.server.testing.OracleRelease;
import io.aevum.server.testing.Prerequisites;
import io.aevum.server.testing.Resp;
import io.aevum.server.testing.RespClient;
import io.aevum.server.testing.RunningServer;
import io.aevum.server.testing.TestServer;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/** The files and payloads of Redis 8.8 and Valkey 9.1 load, and Aevum writes the oldest format that holds its data. */
class NewerFormatsTest {
    private static final long DEADLINE = 4102444800123L;
    private static final String LIBRARY = "#!lua name=moved\nredis.register_function('one', function() return 1 end)";

    @TempDir
    private Path folder;

    @TempDir
    private Path scratch;

    @ParameterizedTest
    @EnumSource(names = {"REDIS_8_8", "VALKEY_9_1"})
    void aSnapshotLoadsAndGoesOnToRedis(OracleRelease release) throws IOException {
        Map<String, String> expected;
        try (Oracle source = start(release, "dir", folder.toString())) {
            fill(source, "");
            source.connect().call("FUNCTION", "LOAD", LIBRARY);
            expected = Contents.of(source);
            source.connect().call("SAVE");
        }
        try (TestServer aevum = startAevum(Map.of("dir", folder.toString()))) {
            assertSame("in Aevum", Contents.of(aevum), expected);
            assertThat(aevum.connect().call("FCALL", "one", 0).integer()).isOne();
            assertThat(savedHeader(aevum.connect())).isEqualTo("REDIS0012");
        }
        assertSame("in Redis", loadedBy(NewerFormatsTest::startRedis, folder, scratch, false), expected);
        assertSame("in Aevum again", loadedBy(NewerFormatsTest::startAevum, folder, scratch, false), expected);
    }

    @ParameterizedTest
    @CsvSource({"REDIS_8_8, yes", "REDIS_8_8, no", "VALKEY_9_1, yes", "VALKEY_9_1, no"})
    void aLogLoadsAndGoesOnToRedis(OracleRelease release, String preamble) throws IOException {
        Prerequisites.oracle(release);
        Map<String, String> settings = Map.of(
                "dir",
                folder.toString(),
                "appendonly",
                "yes",
                "aof-use-rdb-preamble",
                preamble,
                "proto-max-bulk-len",
                "1mb");
        try (Oracle source = Oracle.start(release, settings)) {
            RespClient client = source.connect();
            fill(source, "base:");
            DataFiles.rewrite(client);
            Call.pipeline(
                    client,
                    new CommandGenerator(client, List.of(), release).calls(Long.getLong("replay.seed", 1), 1000));
            fill(source, "log:");
        }
        Map<String, String> expected = loadedBy(all -> Oracle.start(release, all), folder, scratch, true);
        assertThat(expected.get("db0 \"log:expiring:700\"")).contains("with fields until");

        try (TestServer aevum = startAevum(settings)) {
            assertSame("in Aevum", Contents.of(aevum), expected);
            DataFiles.rewrite(aevum.connect());
            fill(aevum, "appended:");
            expected = Contents.of(aevum);
        }
        assertSame("in Redis", loadedBy(NewerFormatsTest::startRedis, folder, scratch, true), expected);
    }

    @ParameterizedTest
    @EnumSource(names = {"REDIS_8_8", "VALKEY_9_1"})
    void payloadsAreRestoredAndGoOnToRedis(OracleRelease release) {
        try (Oracle source = start(release);
                TestServer aevum = startAevum(Map.of());
                Oracle redis = start(OracleRelease.REDIS_8_8, "sanitize-dump-payload", "yes")) {
            fill(source, "");
            source.connect().call("FUNCTION", "LOAD", LIBRARY);
            Map<String, String> expected = Contents.of(source);

            InterchangeTest.move(source, aevum);
            assertSame("in Aevum", Contents.of(aevum), expected);
            byte[] libraries = source.connect().call("FUNCTION", "DUMP").bytes();
            assertThat(aevum.connect().call("FUNCTION", "RESTORE", libraries)).isEqualTo(Resp.OK);

            // In version 10, a value of 16,378 bytes is stored as only Redis 7.0 reads it.
            aevum.connect().call("DEL", "stream:long");
            expected = Contents.of(aevum);
            InterchangeTest.move(aevum, redis);
            assertSame("in Redis", Contents.of(redis), expected);
        }
    }

    @ParameterizedTest
    @CsvSource({"ARSET odd 0 x, an array", "VADD odd VALUES 2 1 1 x, vectorset"})
    void aTypeThatAevumLacksIsRefusedByKeyAndTheFileIsLeftAlone(String command, String type) throws IOException {
        try (Oracle redis = start(OracleRelease.REDIS_8_8, "dir", folder.toString())) {
            redis.connect().call("SET", "plain", "v");
            redis.connect().call((Object[]) command.split(" "));
            redis.connect().call("SAVE");
        }
        byte[] saved = Files.readAllBytes(folder.resolve("dump.rdb"));

        assertThatThrownBy(() -> startAevum(Map.of("dir", folder.toString(), "save", "1 1")))
                .hasMessageContainingAll("dump.rdb", type, "key \"odd\"");
        assertThat(folder.resolve("dump.rdb")).hasBinaryContent(saved);
    }

    @ParameterizedTest
    @CsvSource({"HPERSIST h FIELDS 1 a", "HDEL h a", "HSET h a 2", "SET h text", "DEL h", "FLUSHALL"})
    void theFormatIsVersion10AgainOnceNoFieldExpires(String command) throws IOException {
        try (TestServer aevum = startAevum(Map.of("dir", folder.toString()))) {
            RespClient client = aevum.connect();
            for (String value : List.of("small", "large".repeat(1000))) {
                client.call("DEL", "h");
                client.call("HSET", "h", "a", 1, "b", value);
                client.call("HPEXPIREAT", "h", DEADLINE, "FIELDS", 1, "a");
                assertThat(savedHeader(client)).isEqualTo("REDIS0012");

                client.call((Object[]) command.split(" "));
                assertThat(savedHeader(client)).isEqualTo("REDIS0010");
            }
        }
    }

    /** No oracle writes the first two, which are from the release candidates of Redis 7.4. */
    @Test
    void everyLayoutOfExpiringFieldsIsRead() {
        String time = "7bd8c32cbb030000";
        try (TestServer aevum = startAevum(Map.of())) {
            RespClient client = aevum.connect();
            for (byte[] payload : List.of(
                    Bytes.payload(12, "16 01 81000003bb2cc3d87b ['a] ['v]"),
                    Bytes.payload(12, "17 [ 17000000 0300 81 'a 02 81 'v 02 f4" + time + " 09 ff ]"),
                    Bytes.payload(12, "18 " + time + " 01 01 ['a] ['v]"),
                    Bytes.payload(80, "16 01 ['a] ['v] " + time))) {
                assertThat(client.call("RESTORE", "h", 0, payload, "REPLACE")).isEqualTo(Resp.OK);
                assertThat(client.call("HPEXPIRETIME", "h", "FIELDS", 1, "a")
                                .item(0)
                                .integer())
                        .isEqualTo(DEADLINE);
            }
            byte[] twice = Bytes.payload(12, "18 " + time + " 02 01 ['a] ['v] 00 ['a] ['w]");
            assertThat(client.call("RESTORE", "h", 0, twice, "REPLACE").error()).contains("Bad data format");
            assertThat(client.call("HGET", "h", "a").text()).isEqualTo("v");
        }
    }

    private static Oracle start(OracleRelease release, String... settings) {
        Prerequisites.oracle(release);
        return Oracle.start(release, settings);
    }

    /** In this style, scores read as they do from the oracles. */
    private static TestServer startAevum(Map<String, String> settings) {
        Map<String, String> all = new HashMap<>(settings);
        all.put("reply-style", "8");
        return TestServer.start(all);
    }

    private static Oracle startRedis(Map<String, String> settings) {
        Prerequisites.oracle(OracleRelease.REDIS_8_8);
        return Oracle.start(OracleRelease.REDIS_8_8, settings);
    }

    /** Adds every type, and hashes of both sizes in which two fields of three expire. */
    private static void fill(RunningServer server, String prefix) {
        Samples.fill(server, prefix);
        RespClient client = server.connect();
        for (int size : new int[] {5, 700}) {
            for (int i = 0; i < size; i++) {
                String key = prefix + "expiring:" + size;
                if (i % 3 == 0) {
                    client.send("HSET", key, "f" + i, i);
                } else {
                    client.send("HSETEX", key, "PXAT", DEADLINE - 1000L * (i / 3), "FIELDS", 1, "f" + i, i);
                }
            }
            Call.receive(client, size);
        }
    }

    private String savedHeader(RespClient client) throws IOException {
        assertThat(client.call("SAVE")).isEqualTo(Resp.OK);
        return Files.readString(folder.resolve("dump.rdb"), ISO_8859_1).substring(0, "REDIS0010".length());
    }
}
