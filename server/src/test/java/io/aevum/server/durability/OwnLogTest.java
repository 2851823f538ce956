package io.aevum.server.durability;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.aevum.server.testing.Resp;
import io.aevum.server.testing.RespClient;
import io.aevum.server.testing.TestServer;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.LinkedHashMap;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A log that the server has written loads again, whatever limits its clients have by then. */
class OwnLogTest {
    private static final String ZEROS = "\0".repeat(4096);

    private final Map<String, String> settings = new LinkedHashMap<>(Map.of("appendonly", "yes", "appendfsync", "no"));

    @TempDir
    Path folder;

    @Test
    void whenTheDefaultUserMayDoNothing() throws IOException {
        Path users = Files.writeString(folder.resolve("users.acl"), "user default off\nuser u on nopass ~* +@all\n");
        settings.put("aclfile", users.toString());
        try (TestServer server = start()) {
            RespClient client = server.connect();
            client.call("AUTH", "u", "any");
            client.call("RPUSH", "ids", 1, 2);
            client.call("MSET", "w_1", 9, "w_2", 8);
            client.call("SORT", "ids", "BY", "w_*", "STORE", "out");
        }
        try (TestServer server = start()) {
            RespClient client = server.connect();
            client.call("AUTH", "u", "any");
            assertThat(client.call("LRANGE", "out", 0, -1).texts()).containsExactly("2", "1");
        }
    }

    @Test
    void whenItsStringsAreLongerThanClientsMayMakeThem() {
        try (TestServer server = start()) {
            RespClient client = server.connect();
            client.call("SETRANGE", "s", 2_000_000, "x");
            client.call("APPEND", "s", new byte[2_000_000]);
            client.call("SETBIT", "s", 8 * 5_000_000, 1);
            client.call("BITFIELD", "s", "SET", "u8", "#6000000", 1);
        }
        settings.put("proto-max-bulk-len", "1mb");
        try (TestServer server = start()) {
            assertThat(server.connect().call("STRLEN", "s").integer()).isEqualTo(6_000_001);
        }
    }

    /** The library does twice as much each time, until it takes longer than a client's may. */
    @Test
    void whenALibraryTakesLongerThanAClientsMay() throws IOException {
        String library;
        try (TestServer server = start()) {
            long turns = 1 << 22;
            do {
                turns *= 2;
                library = "#!lua name=slow\nfor i = 1, %d do end redis.register_function('f', function() return 1 end)"
                        .formatted(turns);
            } while (server.connect()
                            .call("FUNCTION", "LOAD", "REPLACE", library)
                            .type()
                    != Resp.Type.ERROR);
        }
        Files.write(log(), RespClient.encode("FUNCTION", "LOAD", library));
        try (TestServer server = start()) {
            assertThat(server.connect().call("FCALL", "f", 0).integer()).isOne();
        }
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "",
                "*3",
                "*3\r\n$3\r\nSET\r\n$1\r\nk\r\n$9\r\nab",
                "#TS:1",
                "*1\r\n$5\r\nMULTI\r\n*2\r\n$3\r\nDEL\r\n$1\r\nk\r\n"
            })
    void whenAPowerCutHasLeftZerosAtItsEnd(String tornWrite) throws IOException {
        long whole = writeKeyAndThen(tornWrite + ZEROS);

        settings.put("aof-load-truncated", "no");
        assertThatThrownBy(this::start).hasStackTraceContaining("aof-load-truncated is off");
        settings.remove("aof-load-truncated");
        try (TestServer server = start()) {
            assertThat(server.connect().call("GET", "k").text()).isEqualTo("v");
            assertThat(log()).hasSize(whole);
        }
    }

    @Test
    void butNotWhenCommandsFollowTheZeros() throws IOException {
        long whole = writeKeyAndThen(ZEROS + "*2\r\n$3\r\nDEL\r\n$1\r\nk\r\n");

        assertThatThrownBy(this::start).hasStackTraceContaining("zeros in place of a command from offset " + whole);
    }

    /** Returns the log's length without the tail. */
    private long writeKeyAndThen(String tail) throws IOException {
        try (TestServer server = start()) {
            server.connect().call("SET", "k", "v");
        }
        long whole = Files.size(log());
        Files.writeString(log(), tail, ISO_8859_1, StandardOpenOption.APPEND);
        return whole;
    }

    private Path log() {
        return folder.resolve("appendonlydir/appendonly.aof.1.incr.aof");
    }

    private TestServer start() {
        settings.put("dir", folder.toString());
        return TestServer.start(settings);
    }
}
