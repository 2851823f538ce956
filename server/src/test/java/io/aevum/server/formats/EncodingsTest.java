package io.aevum.server.formats;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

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
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

/** What other versions of Redis write and 7.0 does not, spelled out by the format's description. */
class EncodingsTest {
    private static final int ORACLES_VERSION = 10;

    private static final String PAIR_ZIPLIST = "[11000000 0d000000 0200 00 01 'a 03 01 '2 ff]";
    private static final String ID_5_1 = " 0000000000000005 0000000000000001 ";
    /** 5-1 shares the node's field, 5-2 is deleted, and 6-1 has a field of its own. */
    private static final String ENTRIES = "01 [" + ID_5_1 + "] [38000000 1600 0201 0101 0101 81 'f 02 0001"
            + " 0201 0001 0001 81 'a 02 0401 0301 0001 0101 81 'b 02 0401"
            + " 0001 0101 0001 0101 81 'g 02 81 'c 02 0601 ff] 02 06 01 ";

    private static final String MILLIS = " e803000000000000 ";
    private static final String PENDING = " 01" + ID_5_1 + MILLIS + "03 01 ['ann]" + MILLIS;
    private static final String STREAM_COMMANDS = "XADD k 5-1 f a; XADD k 6-1 g c; XGROUP CREATE k g 5-1 ENTRIESREAD 1;"
            + " XCLAIM k g ann 0 5-1 FORCE RETRYCOUNT 3";

    @TempDir
    private Path folder;

    /** A value of the key {@code k}, and commands that make the same. */
    record Case(String name, int version, String type, String value, String commands) {
        @Override
        public String toString() {
            return name;
        }
    }

    static List<Case> cases() {
        return List.of(
                new Case("compressed string", 1, "00", "c3 05 0a 00 'a e0 00 00", "SET k aaaaaaaaaa"),
                new Case("64-bit length", 8, "00", "81 0000000000000002 'ab", "SET k ab"),
                new Case("linked list", 6, "01", "04 ['a] c0ff c13930 c2ffffff7f", "RPUSH k a -1 12345 2147483647"),
                new Case("text scores", 6, "03", "03 ['a] ['1.5] ['b] fe ['c] ff", "ZADD k 1.5 a inf b -inf c"),
                new Case("zipmap", 3, "09", "[02 01 'a 01 02 'x 0000 02 'bb 02 00 'yy ff]", "HSET k a x bb yy"),
                new Case("uncounted zipmap", 3, "09", "[fe 01 'a 01 00 'x ff]", "HSET k a x"),
                new Case(
                        "ziplist of each width",
                        6,
                        "0a",
                        "[3b000000 33000000 0900 00f1 02fd 02fe80 03c00080 04f0000080 05d000000080"
                                + " 06e00000000000000080 fe0a000000 4002 'ab 09 8000000001 'c ff]",
                        "RPUSH k 0 12 -128 -32768 -8388608 -2147483648 -9223372036854775808 ab c"),
                new Case("sorted set in a ziplist", 6, "0c", PAIR_ZIPLIST, "ZADD k 2 a"),
                new Case("hash in a ziplist", 6, "0d", PAIR_ZIPLIST, "HSET k a 2"),
                new Case("list of ziplists", 7, "0e", "02" + PAIR_ZIPLIST + PAIR_ZIPLIST, "RPUSH k a 2 a 2"),
                new Case("plain list node", 10, "12", "02 01 ['big] 02 [09000000 0100 0701 ff]", "RPUSH k big 7"),
                new Case("first stream", 9, "0f", ENTRIES + "01 ['g] 05 01" + PENDING + "01" + ID_5_1, STREAM_COMMANDS),
                new Case("set in a listpack", 11, "14", "[0c000000 0200 81 'a 02 0701 ff]", "SADD k a 7"),
                new Case(
                        "third stream",
                        12,
                        "15",
                        ENTRIES + "05 01 05 02 03 01 ['g] 05 01 01" + PENDING + MILLIS + "01" + ID_5_1,
                        STREAM_COMMANDS + "; XSETID k 6-1 ENTRIESADDED 3 MAXDELETEDID 5-2"));
    }

    static Stream<Case> casesThatTheOracleReads() {
        return cases().stream().filter(sample -> sample.version <= ORACLES_VERSION);
    }

    @ParameterizedTest
    @MethodSource("cases")
    void aevumReads(Case sample) throws IOException {
        write(sample.version, "fe00 " + sample.type + " ['k] " + sample.value);
        try (TestServer server = TestServer.start("dir", folder.toString())) {
            assertHolds(server, sample);
        }
    }

    @ParameterizedTest
    @MethodSource("casesThatTheOracleReads")
    void theOracleAgrees(Case sample) throws IOException {
        Prerequisites.oracle();
        write(sample.version, "fe00 " + sample.type + " ['k] " + sample.value);
        try (Oracle oracle = Oracle.start("dir", folder.toString(), "sanitize-dump-payload", "yes")) {
            assertHolds(oracle, sample);
        }
    }

    @Test
    void whatStandsBetweenKeysIsUnderstood() throws IOException {
        write(
                12,
                "fa ['valkey-ver] ['8.0.1] fe02 fb0302 f4 7fff 03 02 fd ffffff7f f8 05 00 ['seconds] ['v]" + " fc"
                        + MILLIS + "00 ['past] ['v] f9 09 00 ['lasting] ['v] 02 ['empty] 00");

        try (TestServer server = TestServer.start("dir", folder.toString())) {
            assertThat(Contents.of(server))
                    .containsOnly(
                            Map.entry("db2 \"seconds\"", "string until 2147483647000 \"v\""),
                            Map.entry("db2 \"lasting\"", "string until -1 \"v\""));
        }
    }

    @ParameterizedTest
    @CsvSource({"06, module", "07, module", "1c, an array"})
    void whatAevumCannotHoldIsRefusedByName(String type, String name) throws IOException {
        write(12, type + " ['k] 00");
        assertThatThrownBy(() -> TestServer.start("dir", folder.toString()))
                .hasMessageContainingAll("dump.rdb", name, "key \"k\"");
        write(12, "f7 00");
        assertThatThrownBy(() -> TestServer.start("dir", folder.toString())).hasMessageContaining("a module's data");

        try (TestServer server = TestServer.start()) {
            assertThat(server.connect()
                            .call("RESTORE", "k", 0, Bytes.payload(12, type + " 00"))
                            .error())
                    .contains(name);
        }
    }

    @ParameterizedTest
    @CsvSource(quoteCharacter = '"', textBlock = """
            a string longer than the payload, 00 80 7fffffff 'a
            a count beyond the payload,       01 81 7fffffffffffffff ['a]
            an impossible expansion,          00 c3 02 80 7ffffff0 00 'a
            a reference before the start,     00 c3 02 03 20 05
            a member twice,                   02 02 ['a] ['a]
            a score that is no number,        03 01 ['a] fd
            half a pair,                      10 [09000000 0100 0701 ff]
            a wrong count,                    14 [09000000 0200 0701 ff]
            no elements,                      04 00
            an unknown type,                  08 00
            """)
    void aDamagedPayloadWithARightChecksumIsRefused(String damage, String bytes) {
        try (TestServer server = TestServer.start()) {
            RespClient client = server.connect();
            client.call("SET", "k", "before");

            assertThat(client.call("RESTORE", "k", 0, Bytes.payload(10, bytes), "REPLACE")
                            .error())
                    .as(damage)
                    .isEqualTo("ERR Bad data format");
            assertThat(client.call("GET", "k").text()).isEqualTo("before");
        }
    }

    private void write(int version, String body) throws IOException {
        Files.write(folder.resolve("dump.rdb"), Bytes.snapshot(version, body));
    }

    private static void assertHolds(RunningServer server, Case sample) {
        RespClient client = server.connect();
        Map<String, String> loaded = Contents.of(server);
        byte[] payload = Bytes.payload(sample.version, sample.type + " " + sample.value);
        assertThat(client.call("RESTORE", "k", 0, payload, "REPLACE")).isEqualTo(Resp.OK);
        assertThat(Contents.of(server)).isEqualTo(loaded);

        client.call("DEL", "k");
        for (String command : sample.commands.split("; ", -1)) {
            client.call((Object[]) command.split(" "));
        }
        assertThat(loaded).hasSize(1).isEqualTo(Contents.of(server));
    }
}
