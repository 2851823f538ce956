package io.aevum.server.internal.scripting;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.aevum.server.testing.ForkedServer;
import io.aevum.server.testing.OnEachBackend;
import io.aevum.server.testing.Oracle;
import io.aevum.server.testing.Resp;
import io.aevum.server.testing.RespClient;
import io.aevum.server.testing.TestServer;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What a transcript cannot show of scripts: slow ones, runaway ones, and what they leave on the disk. */
class ScriptingTest {
    private static final String LIBRARY =
            "#!lua name=lib\nredis.register_function('twice', function(keys, words) return words[1] * 2 end)";

    @TempDir
    Path folder;

    @OnEachBackend
    void aSlowScriptIsKilledEvenIfItCatchesErrors(String backend) {
        try (TestServer server = TestServer.start("backend", backend, "busy-reply-threshold", "1")) {
            RespClient other = server.connect();
            RespClient caller = server.connect()
                    .send("EVAL", "while true do pcall(function() while true do end end) end", 0)
                    .send("ECHO", "behind");
            awaitBusy(other);

            assertThat(server.connect().call("GET", "k").error()).startsWith("BUSY ");
            assertThat(other.call("FUNCTION", "KILL").error()).startsWith("BUSY ");
            assertThat(other.call("SCRIPT", "KILL")).isEqualTo(Resp.OK);

            assertThat(caller.read().error()).startsWith("ERR Script killed by user");
            assertThat(caller.read().text()).isEqualTo("behind");
            assertThat(other.call("PING")).isEqualTo(Resp.PONG);
        }
    }

    @Test
    void aTransactionWithAScriptThatDeclaresWritesIsRefusedWhole() {
        try (TestServer server = TestServer.start()) {
            RespClient client = server.connect();
            client.call("SET", "k", "v");
            client.call("MULTI");
            client.call("DEL", "k");
            client.call("EVAL", "#!lua\nreturn redis.call('set', 'other', 1)", 0);
            server.connect().call("CONFIG", "SET", "maxmemory", 1);

            assertThat(client.call("EXEC").error()).startsWith("EXECABORT").contains("OOM");
            assertThat(client.call("EXISTS", "k").integer()).isOne();
        }
    }

    @Test
    void aPauseOfWritesLetsThroughWhatDeclaresNoWrites() {
        try (TestServer server = TestServer.start()) {
            RespClient client = server.connect();
            String script = "#!lua flags=no-writes\nreturn 1";
            String sha = client.call("SCRIPT", "LOAD", script).text();
            client.call(
                    "FUNCTION",
                    "LOAD",
                    "#!lua name=l\nredis.register_function{function_name='f', callback=function() return 1 end, flags={'no-writes'}}");
            client.call("CLIENT", "PAUSE", 600_000, "WRITE");
            RespClient writer = server.connect().send("EVAL", "return 2", 0);

            assertThat(client.call("EVAL", script, 0).integer()).isOne();
            assertThat(client.call("EVALSHA", sha, 0).integer()).isOne();
            assertThat(client.call("FCALL", "f", 0).integer()).isOne();
            client.call("MULTI");
            client.call("FCALL", "f", 0);
            assertThat(client.call("EXEC").items()).hasSize(1);
            await().until(() -> client.info("blocked_clients").equals("1"));
            client.call("CLIENT", "UNPAUSE");
            assertThat(writer.read().integer()).isEqualTo(2);
        }
    }

    @Test
    void aSlowScriptThatHasWrittenEndsOnlyWithTheServerAndLeavesNothing() {
        try (TestServer server = withLog("busy-reply-threshold", "1")) {
            RespClient other = server.connect();
            other.call("SET", "before", 1);
            RespClient caller = server.connect().send("EVAL", "redis.call('SET', 'half', 1) while true do end", 0);
            awaitBusy(other);

            assertThat(other.call("SCRIPT", "KILL").error()).startsWith("UNKILLABLE ");
            assertThat(other.call("SHUTDOWN").error()).startsWith("BUSY ");
            assertThat(other.call("SHUTDOWN", "NOSAVE")).isEqualTo(Resp.CLOSED);
            assertThat(caller.read()).isEqualTo(Resp.CLOSED);
        }
        try (TestServer server = withLog()) {
            assertThat(server.connect().call("KEYS", "*").texts()).containsExactly("before");
        }
    }

    @Test
    void aScriptIsLoggedAsItsEffectsInOneTransaction() throws IOException {
        String script = "redis.call('SADD', 's', 'only') redis.call('SET', 'k', redis.call('SPOP', 's'))"
                + " redis.set_repl(redis.REPL_NONE) redis.call('SET', 'unlogged', 1)";
        try (TestServer server = withLog()) {
            assertThat(server.connect().call("EVAL", script, 0)).isEqualTo(Resp.NIL);
        }

        assertThat(Files.readString(folder.resolve("appendonlydir/appendonly.aof.1.incr.aof"), ISO_8859_1))
                .containsSubsequence("MULTI", "SADD", "SREM", "SET", "EXEC")
                .doesNotContain("EVAL", "SPOP", "unlogged");
        try (TestServer server = withLog()) {
            assertThat(server.connect().call("GET", "k").text()).isEqualTo("only");
        }
    }

    @Test
    void functionsComeBackFromTheLog() {
        try (TestServer server = withLog()) {
            server.connect().call("FUNCTION", "LOAD", LIBRARY);
        }
        try (TestServer server = withLog()) {
            assertHasLibrary(server.connect());
        }
    }

    @Test
    void functionsComeBackFromASnapshot() {
        try (TestServer server = TestServer.start("dir", folder.toString())) {
            RespClient client = server.connect();
            client.call("FUNCTION", "LOAD", LIBRARY);
            assertThat(client.call("SAVE")).isEqualTo(Resp.OK);
        }
        try (TestServer server = TestServer.start("dir", folder.toString())) {
            assertHasLibrary(server.connect());
        }
    }

    @Test
    void functionsGoToRedisAndBack() {
        try (TestServer server = TestServer.start();
                Oracle oracle = Oracle.start()) {
            RespClient aevum = server.connect();
            RespClient redis = oracle.connect();
            aevum.call("FUNCTION", "LOAD", LIBRARY);

            redis.call("FUNCTION", "RESTORE", aevum.call("FUNCTION", "DUMP").bytes());
            aevum.call("FUNCTION", "FLUSH");
            aevum.call("FUNCTION", "RESTORE", redis.call("FUNCTION", "DUMP").bytes());

            assertHasLibrary(redis);
            assertHasLibrary(aevum);
        }
    }

    @Test
    void runawayScriptsEndAsErrorsOnASmallHeap() {
        List<String> scripts = List.of(
                "local function f() return 1 + f() end return f()",
                "local t = setmetatable({}, {__index = function(t, k) return t[k] .. 'x' end}) return t.x",
                "return " + "(".repeat(100_000) + "1" + ")".repeat(100_000),
                "local s = 'x' while true do s = s .. s end",
                "local t = {} while true do t[#t + 1] = {} end",
                "return string.rep('x', 2 ^ 30)");
        try (ForkedServer server = ForkedServer.start("64m")) {
            RespClient client = server.connect();
            for (String script : scripts) {
                assertThat(client.call("EVAL", script, 0).error()).doesNotContain("java", "Exception");
                assertThat(client.call("EVAL", "return 7", 0).integer()).isEqualTo(7);
            }
            assertThat(server.log()).doesNotContain("OutOfMemoryError", "StackOverflowError");
        }
    }

    private TestServer withLog() {
        return withLog("busy-reply-threshold", "5000");
    }

    private TestServer withLog(String name, String value) {
        return TestServer.start("dir", folder.toString(), "appendonly", "yes", "appendfsync", "always", name, value);
    }

    private static void awaitBusy(RespClient client) {
        Resp reply;
        do {
            reply = client.call("PING");
        } while (reply.equals(Resp.PONG));
        assertThat(reply.error()).startsWith("BUSY ");
    }

    private static void assertHasLibrary(RespClient client) {
        assertThat(client.call("FCALL", "twice", 0, 21).integer()).isEqualTo(42);
    }
}
