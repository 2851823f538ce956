package io.aevum.server.internal.dispatch;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.aevum.server.testing.Oracle;
import io.aevum.server.testing.OracleRelease;
import io.aevum.server.testing.Prerequisites;
import io.aevum.server.testing.Resp;
import io.aevum.server.testing.RespClient;
import io.aevum.server.testing.RunningServer;
import io.aevum.server.testing.TestServer;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RenameCommandTest {
    private static final String RENAME = "rename-command";

    @Test
    void clientsAndScriptsKnowOnlyTheNewNameAndRulesOnlyTheOld() {
        try (TestServer server = TestServer.start(RENAME, "CONFIG cfg")) {
            RespClient client = server.connect();

            assertThat(client.call("CONFIG", "GET", "hz").error()).startsWith("ERR unknown command 'CONFIG'");
            assertThat(client.call("CFG", "GET", "hz").texts()).containsExactly("hz", "10");
            assertThat(client.call("CFG", "HELP").items()).isNotEmpty();
            assertThat(client.call("EVAL", "return redis.call('config', 'get', 'hz')", 0)
                            .error())
                    .contains("Unknown Redis command");
            assertThat(client.call("ACL", "SETUSER", "default", "-config")).isEqualTo(Resp.OK);
            assertThat(client.call("CFG", "GET", "hz").error()).startsWith("NOPERM");
        }
    }

    @Test
    void aLogReplaysWhateverHasBeenRenamedSince(@TempDir Path folder) {
        String dir = folder.toString();
        try (TestServer server = TestServer.start("dir", dir, "appendonly", "yes", RENAME, "RPUSH add")) {
            RespClient client = server.connect();
            client.call("ADD", "l", "plain");
            client.call("EVAL", "return redis.call('add', 'l', 'script')", 0);
            client.call("MULTI");
            client.call("ADD", "l", "queued");
            client.call("EXEC");
        }

        try (TestServer server = TestServer.start("dir", dir, "appendonly", "yes", RENAME, "RPUSH \"\"")) {
            RespClient client = server.connect();
            assertThat(client.call("LRANGE", "l", 0, -1).texts()).containsExactly("plain", "script", "queued");
            assertThat(client.call("RPUSH", "l", "x").error()).startsWith("ERR unknown command");
            assertThat(client.call("COMMAND", "LIST").texts()).doesNotContain("rpush");
        }
    }

    @Test
    void aReplicaFollowsWhateverEachSideHasRenamed() {
        try (TestServer primary = TestServer.start(RENAME, "SET put", "repl-diskless-sync-delay", "0")) {
            assertFollows(primary, "SET \"\"");
        }
    }

    @Test
    void aReplicaFollowsARedisThatSendsTheNewName() {
        Prerequisites.oracle(OracleRelease.REDIS_7_0);
        try (Oracle primary = Oracle.start(RENAME, "SET put", "repl-diskless-sync-delay", "0")) {
            assertFollows(primary, "SET put");
        }
    }

    @ParameterizedTest
    @CsvSource({"FLUSHAL hunter2, no such command", "SET get, another command has the new name"})
    void aMistakeStopsTheStartWithoutShowingTheNewName(String value, String cause) {
        assertThatThrownBy(() -> TestServer.start(RENAME, value))
                .hasMessageContaining(cause)
                .hasMessageNotContaining("hunter2");
    }

    private static void assertFollows(RunningServer primary, String renaming) {
        try (TestServer replica = TestServer.start(RENAME, renaming, "replicaof", "127.0.0.1 " + primary.port())) {
            RespClient writer = primary.connect();
            // The second write comes after the full sync, and so through the stream.
            for (String value : new String[] {"first", "second"}) {
                writer.call("PUT", "k", value);
                assertThat(writer.call("WAIT", 1, 0).integer()).isOne();
            }
            assertThat(replica.connect().call("GET", "k").text()).isEqualTo("second");
        }
    }
}
