package io.aevum.server.internal.access;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import io.aevum.server.testing.Resp;
import io.aevum.server.testing.RespClient;
import io.aevum.server.testing.TestClock;
import io.aevum.server.testing.TestServer;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Assumptions;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Access control at start, in files and over time. The replies themselves are in the transcripts. */
class AccessTest {
    @TempDir
    Path folder;

    @Test
    void oneSelectorMustAllowAllOfASort() {
        try (TestServer server = TestServer.start()) {
            RespClient client = server.connect();
            client.call("RPUSH", "pub:l", 1);
            client.call("SET", "sec:1", "secret");
            client.call("ACL", "SETUSER", "u", "on", "nopass", "(+sort %R~*)", "(+sort +lrange ~pub:*)");
            client.call("AUTH", "u", "any");

            assertThat(client.call("SORT", "pub:l", "GET", "sec:*", "STORE", "pub:o")
                            .error())
                    .contains("GET option of SORT denied");
            assertThat(client.call("SORT", "pub:l", "BY", "sec:*", "ALPHA", "STORE", "pub:o")
                            .error())
                    .contains("BY option of SORT denied");
            assertThat(client.call("SORT", "pub:l", "STORE", "pub:o").integer()).isOne();
            assertThat(client.call("SORT", "pub:l", "GET", "sec:*").texts()).containsExactly("secret");
        }
    }

    @ParameterizedTest
    @CsvSource({
        "BLPOP k 0, RPUSH k v, -blpop",
        "BLMOVE k to LEFT LEFT 0, RPUSH k v, resetkeys ~k",
        "BZPOPMIN k 0, ZADD k 1 v, resetkeys",
        "XREAD BLOCK 0 STREAMS k $, XADD k * f v, -@stream"
    })
    void aBlockedClientGetsNothingOnceItsRightsAreGone(String waiting, String waking, String rules) {
        try (TestServer server = TestServer.start()) {
            RespClient admin = server.connect();
            admin.call("ACL", "SETUSER", "u", "on", "nopass", "~*", "+@all");
            RespClient blocked = server.connect();
            blocked.call("AUTH", "u", "any");
            blocked.sendRaw(waiting + "\r\n");
            await().until(() -> admin.info("blocked_clients").equals("1"));

            assertThat(admin.sendRaw("ACL SETUSER u " + rules + "\r\n").read()).isEqualTo(Resp.OK);
            admin.sendRaw(waking + "\r\n").read();

            assertThat(blocked.read().error()).startsWith("NOPERM");
            assertThat(admin.call("KEYS", "*").texts()).containsExactly("k");
        }
    }

    @Test
    void requirepassHoldsFromTheStart() {
        try (TestServer server = TestServer.start("requirepass", "secret")) {
            RespClient client = server.connect();
            assertThat(client.call("PING").error()).startsWith("NOAUTH");
            assertThat(client.call("AUTH", "secret")).isEqualTo(Resp.OK);
            assertThat(client.call("PING")).isEqualTo(Resp.PONG);
        }
    }

    @Test
    void protectedModeAdmitsOtherAddressesOnlyOnceThereIsAPassword() throws IOException {
        try (TestServer server = TestServer.start("protected-mode", "yes")) {
            try (RespClient stranger = connectFromOtherAddress(server)) {
                assertThat(stranger.read().error()).startsWith("DENIED");
                assertThat(stranger.read()).isEqualTo(Resp.CLOSED);
            }
            server.connect().call("CONFIG", "SET", "requirepass", "secret");
            try (RespClient stranger = connectFromOtherAddress(server)) {
                assertThat(stranger.call("AUTH", "secret")).isEqualTo(Resp.OK);
            }
        }
    }

    @Test
    void aFileFromAWindowsEditorLoads() throws IOException {
        try (TestServer server = start("\uFEFFuser a on >pä +ping\r\n\r\n  USER b  off \r\n")) {
            RespClient client = server.connect();
            assertThat(client.call("ACL", "USERS").texts()).containsExactly("a", "b", "default");
            assertThat(client.call("AUTH", "a", "pä".getBytes(StandardCharsets.UTF_8)))
                    .isEqualTo(Resp.OK);
        }
    }

    @Test
    void aFaultyFileChangesNothingAndShowsNoPassword() throws IOException {
        try (TestServer server = start("user a on\n")) {
            RespClient client = server.connect();
            Files.writeString(
                    file(), "user b on\nuser c +cluster|nope\nuser d <hunter2\nuser b\nuser e (>hunter2\nx\n");
            assertThat(client.call("ACL", "LOAD").error())
                    .contains(file() + ":2: Error in applying operation '+cluster|nope': Unknown command")
                    .contains(":3: The password", ":4: Duplicate user 'b'", ":5: Unmatched", ":6 should start")
                    .doesNotContain("hunter2");
            assertThat(client.call("ACL", "USERS").texts()).containsExactly("a", "default");
        }
        assertThatThrownBy(() -> start("\nuser a +nope\n")).hasMessageContaining("users.acl:2");
    }

    @Test
    void loadingKeepsOnlyTheDefaultUsersClients() throws IOException {
        try (TestServer server = start("user a on nopass +@all\n")) {
            RespClient admin = server.connect();
            RespClient other = server.connect();
            other.call("AUTH", "a", "x");
            Files.writeString(file(), "user a on nopass +@all\nuser default on >p +ping\n");
            assertThat(admin.call("ACL", "LOAD")).isEqualTo(Resp.OK);
            assertThat(other.read()).isEqualTo(Resp.CLOSED);
            assertThat(admin.call("PING")).isEqualTo(Resp.PONG);
            assertThat(admin.call("GET", "k").error()).startsWith("NOPERM");
            assertThat(server.connect().call("PING").error()).startsWith("NOAUTH");
        }
    }

    @Test
    void requirepassOutlastsAFileWithoutTheDefaultUser() throws IOException {
        Files.writeString(file(), "user a on\n");
        try (TestServer server = TestServer.start("aclfile", file().toString(), "requirepass", "secret")) {
            assertThat(server.connect().call("PING").error()).startsWith("NOAUTH");
        }
    }

    @Test
    void savingDoesNotPassAGroupsRightToReadToAnother() throws IOException {
        Assumptions.assumeTrue("root".equals(System.getProperty("user.name")), "only root may choose any group");
        try (TestServer server = start("")) {
            Files.setAttribute(file(), "unix:gid", 12_345);

            assertThat(server.connect().call("ACL", "SAVE")).isEqualTo(Resp.OK);

            assertThat(Files.getAttribute(file(), "unix:gid")).isEqualTo(12_345);
        }
    }

    @Test
    void whatIsSavedLoadsAsItWas() throws IOException {
        try (TestServer server = start("")) {
            RespClient client = server.connect();
            client.call("ACL", "SETUSER", "a\"é", "on", ">x\ny", "%RW~*", "~b)", "+@read", "-get", "(&c +select|1)");
            for (String forgery : List.of("+select|0\nuser evil on", "+select|0 +@all", "(~a) +@all)")) {
                assertThat(client.call("ACL", "SETUSER", "b", forgery).error()).endsWith("Syntax error");
            }
            List<String> before = client.call("ACL", "LIST").texts();
            assertThat(client.call("ACL", "SAVE")).isEqualTo(Resp.OK);
            assertThat(Files.readAllLines(file())).hasSize(2);
            assertThat(client.call("ACL", "LOAD")).isEqualTo(Resp.OK);
            assertThat(client.call("ACL", "LIST").texts()).isEqualTo(before);
            assertThat(folder.toFile().list()).containsExactly("users.acl");
        }
    }

    @Test
    void theLogGroupsRepeatsForAMinuteAndKeepsToItsLength() {
        TestClock clock = new TestClock();
        try (TestServer server = TestServer.start(clock, "acllog-max-len", "3")) {
            RespClient admin = server.connect();
            RespClient client = server.connect();
            admin.call("ACL", "SETUSER", "u", "on", ">p", "+get");
            client.call("AUTH", "u", "hunter2");
            client.call("AUTH", "u", "p");
            client.call("GET", "k");
            client.call("PING");
            client.call("GET", "k");
            assertThat(log(admin)).containsExactly("2 key k", "1 command ping", "1 auth AUTH");
            assertThat(admin.call("ACL", "LOG").toString())
                    .contains("cmd=get user=u")
                    .doesNotContain("hunter2");

            clock.advance(Duration.ofSeconds(61));
            client.call("GET", "k");
            assertThat(log(admin)).containsExactly("1 key k", "2 key k", "1 command ping");
            assertThat(Double.parseDouble(
                            admin.call("ACL", "LOG").item(1).item(11).text()))
                    .isEqualTo(61);
        }
    }

    private static List<String> log(RespClient admin) {
        return admin.call("ACL", "LOG").items().stream()
                .map(entry -> entry.item(1).integer() + " " + entry.item(3).text() + " "
                        + entry.item(7).text())
                .toList();
    }

    private static RespClient connectFromOtherAddress(TestServer server) throws IOException {
        Socket socket = new Socket();
        try {
            socket.bind(new InetSocketAddress("127.0.0.2", 0));
        } catch (IOException e) {
            socket.close();
            Assumptions.abort("127.0.0.2 cannot be bound here");
        }
        socket.connect(new InetSocketAddress("127.0.0.1", server.port()));
        return new RespClient(socket);
    }

    private Path file() {
        return folder.resolve("users.acl");
    }

    private TestServer start(String contents) throws IOException {
        Files.writeString(file(), contents);
        return TestServer.start("aclfile", file().toString());
    }
}
