package io.aevum.server.internal.config.files;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.aevum.server.internal.config.Config;
import io.aevum.server.internal.config.Settings;
import io.aevum.server.internal.persistence.RealDisk;
import io.aevum.server.internal.process.ConsoleLog;
import io.aevum.server.internal.wiring.Server;
import io.aevum.server.testing.Oracle;
import io.aevum.server.testing.OracleRelease;
import io.aevum.server.testing.Prerequisites;
import io.aevum.server.testing.Program;
import io.aevum.server.testing.Resp;
import io.aevum.server.testing.RespClient;
import io.aevum.server.testing.TestServer;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Clock;
import java.util.List;
import java.util.function.Consumer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** The config and ACL files of Redis and Valkey start Aevum. */
class PeerFilesTest {
    @TempDir
    private Path folder;

    @Test
    void theStockConfigOfRedisStartsTheServer() throws Exception {
        Prerequisites.oracle(OracleRelease.REDIS_8_8);
        Path stock = OracleRelease.REDIS_8_8.home().resolve("etc/redis.conf");
        assumeTrue(Files.exists(stock), "this Redis came without its redis.conf");

        serve(stock, client -> assertThat(client.call("PING")).isEqualTo(Resp.PONG));
    }

    @ParameterizedTest
    @EnumSource
    void aRewriteOfEverySettingStartsTheServer(OracleRelease release) throws Exception {
        Prerequisites.oracle(release);
        int port = Program.freePort();
        Path file = Files.writeString(
                folder.resolve("peer.conf"), "bind 127.0.0.1\nenable-debug-command yes\nport " + port);
        ProcessBuilder builder =
                new ProcessBuilder(release.program("server"), file.toString()).directory(folder.toFile());
        try (Program peer = Program.start(builder)) {
            assertThat(peer.awaitOutput("Ready to accept connections")).isTrue();
            try (RespClient client = RespClient.connect(port)) {
                client.call("CONFIG", "SET", "maxmemory", "3gb", "masterauth", "a b");
                client.call("ACL", "SETUSER", "bob", "on", ">secret", "~a*", "+@read");
                assertThat(client.call("DEBUG", "CONFIG-REWRITE-FORCE-ALL")).isEqualTo(Resp.OK);
            }
        }

        serve(file, client -> {
            assertThat(client.call("CONFIG", "GET", "maxmemory", "primaryauth").texts())
                    .containsExactly("maxmemory", "3221225472", "primaryauth", "a b");
            assertBobMayOnlyRead(client);
        });
    }

    @ParameterizedTest
    @EnumSource
    void aSavedAclFileLoads(OracleRelease release) throws IOException {
        Prerequisites.oracle(release);
        String file = Files.createFile(folder.resolve("users.acl")).toString();
        try (Oracle peer = Oracle.start(release, "aclfile", file)) {
            RespClient client = peer.connect();
            client.call("ACL", "SETUSER", "bob", "on", ">secret", "~a*", "+@read");
            // One user is denied, and another allowed, each command and category by name.
            for (String sign : List.of("-", "+")) {
                client.call("ACL", "SETUSER", sign, sign.equals("-") ? "+@all" : "-@all");
                client.call("ACL", "CAT")
                        .texts()
                        .forEach(name -> client.call("ACL", "SETUSER", sign, sign + "@" + name));
                client.call("COMMAND", "LIST").texts().stream()
                        .sorted()
                        .forEach(name -> client.call("ACL", "SETUSER", sign, sign + name));
            }
            assertThat(client.call("ACL", "SAVE")).isEqualTo(Resp.OK);
        }

        try (TestServer server = TestServer.start("aclfile", file)) {
            assertBobMayOnlyRead(server.connect());
        }
    }

    @Test
    void anAclFileMayHaveCommentsAndTheCommandsOfModules() throws IOException {
        Path file = Files.writeString(folder.resolve("users.acl"), """
                # Reports
                  # user eve on nopass +@all
                user bob on >secret ~a* +@read -JSON.SET -@search +ft.search
                """);
        try (TestServer server = TestServer.start("aclfile", file.toString())) {
            RespClient client = server.connect();
            assertThat(client.call("ACL", "USERS").texts()).containsExactly("bob", "default");
            assertThat(client.call("ACL", "SAVE")).isEqualTo(Resp.OK);

            assertThat(file).content().contains("+@read -json.set -@search +ft.search");
            assertBobMayOnlyRead(client);
        }
    }

    private static void assertBobMayOnlyRead(RespClient client) {
        assertThat(client.call("AUTH", "bob", "secret")).isEqualTo(Resp.OK);
        assertThat(client.call("GET", "a")).isEqualTo(Resp.NIL);
        assertThat(client.call("SET", "a", 1).error()).startsWith("NOPERM");
    }

    private void serve(Path file, Consumer<RespClient> test) throws IOException, InterruptedException {
        Config config = CommandLine.parse(
                List.of(file.toString(), "--port", "0", "--dir", folder.toString(), "--pidfile", "", "--save", ""),
                InputStream.nullInputStream());
        Server server = Server.open(
                config, Clock.systemUTC(), new RealDisk(), new ConsoleLog(config, line -> {}), Server.Host.EMBEDDED);
        server.load();
        Thread thread = new Thread(server::run);
        thread.start();
        try (RespClient client = RespClient.connect(config.get(Settings.PORT))) {
            test.accept(client);
        } finally {
            server.stop();
            thread.join();
        }
    }
}
