package io.aevum.server.internal.scripting;

import static org.assertj.core.api.Assertions.assertThat;

import io.aevum.server.testing.Resp;
import io.aevum.server.testing.RespClient;
import io.aevum.server.testing.TestServer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** {@code redis-cli --ldb} promises to roll a script's writes back, and sends the script even if SCRIPT DEBUG fails. */
class DebuggerGuardTest {
    private static final String WRITE = "return redis.call('SET', 'k', 'v')";

    @ParameterizedTest
    @ValueSource(strings = {"YES", "sync"})
    void noScriptRunsAfterARefusalUntilTheClientSaysNo(String mode) {
        try (TestServer server = TestServer.start()) {
            RespClient client = server.connect();
            String sha = client.call("SCRIPT", "LOAD", WRITE).text();
            client.call("FUNCTION", "LOAD", "#!lua name=l\nredis.register_function('f', function() " + WRITE + " end)");
            assertThat(client.call("SCRIPT", "DEBUG", mode).error()).contains("no script debugger");

            assertThat(client.call("EVAL", WRITE, 0).error()).contains("SCRIPT DEBUG NO");
            assertThat(client.call("EVALSHA", sha, 0).error()).contains("SCRIPT DEBUG NO");
            assertThat(client.call("FCALL", "f", 0).error()).contains("SCRIPT DEBUG NO");
            assertThat(server.connect()
                            .call("EVAL", "return redis.call('EXISTS', 'k')", 0)
                            .integer())
                    .isZero();

            assertThat(client.call("SCRIPT", "DEBUG", "NO")).isEqualTo(Resp.OK);
            assertThat(client.call("EVAL", WRITE, 0)).isEqualTo(Resp.OK);
        }
    }

    @Test
    void aRefusalByAnAclRuleCountsToo() {
        try (TestServer server = TestServer.start("user", "default on nopass ~* +@all -script")) {
            RespClient client = server.connect();
            assertThat(client.call("SCRIPT", "DEBUG", "YES").error()).startsWith("NOPERM");

            assertThat(client.call("EVAL", WRITE, 0).error()).contains("SCRIPT DEBUG NO");
        }
    }
}
