package io.aevum.server.embedding;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import io.aevum.server.testing.Resp;
import io.aevum.server.testing.RespClient;
import io.aevum.server.testing.TestServer;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ResetTest {
    private static final String LIBRARY = "#!lua name=shop\nredis.register_function('f', function() return 1 end)";

    @Test
    void nothingThatATestLeftRemains() {
        try (TestServer server = TestServer.start("maxclients", "70")) {
            RespClient client = server.connect();
            Resp settings = client.call("CONFIG", "GET", "*");
            Resp users = client.call("ACL", "LIST");
            String sha = client.call("SCRIPT", "LOAD", "return 1").text();
            client.call("FUNCTION", "LOAD", LIBRARY);
            client.call("CONFIG", "SET", "slowlog-log-slower-than", 0, "maxclients", 80, "appendonly", "yes");
            client.call("CONFIG", "SET", "requirepass", "secret", "notify-keyspace-events", "KEA");
            client.call("AUTH", "wrong");
            client.call("SELECT", 3);
            client.call("SET", "key", "value");
            client.call("ACL", "SETUSER", "extra", "on");
            client.call("ACL", "SETUSER", "default", "-get");
            client.call("HOTKEYS", "START", "METRICS", 1, "CPU");
            client.call("CLIENT", "PAUSE", 3_600_000);

            server.embedded().reset();

            RespClient next = server.connect();
            assertThat(next.info("total_error_replies")).isEqualTo("0");
            assertThat(next.info("acl_access_denied_auth")).isEqualTo("0");
            assertThat(next.call("HOTKEYS", "GET")).isEqualTo(Resp.NIL);
            assertThat(next.info("aof_enabled")).isEqualTo("0");
            assertThat(next.call("CONFIG", "GET", "*")).isEqualTo(settings);
            assertThat(next.call("ACL", "LIST")).isEqualTo(users);
            assertThat(next.call("SCRIPT", "EXISTS", sha).item(0).integer()).isZero();
            assertThat(next.call("FUNCTION", "LIST").items()).isEmpty();
            assertThat(next.call("ACL", "LOG").items()).isEmpty();
            assertThat(next.call("SLOWLOG", "GET", -1).toString()).doesNotContain("SELECT");
            assertThat(client.call("GET", "key")).isEqualTo(Resp.NIL);
        }
    }

    @Test
    void clientsStayUnlessTheirUserGoesAndTheyHearOfTheFlush() {
        try (TestServer server = TestServer.start("user", "shop on nopass +@all ~* &*")) {
            RespClient subscriber = server.connect();
            subscriber.call("AUTH", "shop", "any");
            subscriber.call("SUBSCRIBE", "orders");
            RespClient caching = server.connect();
            caching.call("HELLO", 3);
            caching.call("CLIENT", "TRACKING", "ON");
            RespClient guest = server.connect();
            guest.call("ACL", "SETUSER", "guest", "on", "nopass", "+@all");
            guest.call("AUTH", "guest", "any");

            server.embedded().reset();

            assertThat(server.connect().call("PUBLISH", "orders", "a hat").integer())
                    .isEqualTo(1);
            assertThat(caching.read().item(0).text()).isEqualTo("invalidate");
            assertThat(guest.read()).isEqualTo(Resp.CLOSED);
        }
    }

    @Test
    void keptSettingsAndUsersAreWhatAResetReturnsTo() {
        try (TestServer server = TestServer.start()) {
            RespClient client = server.connect();
            client.call("CONFIG", "SET", "maxclients", 80);
            client.call("ACL", "SETUSER", "shop");
            server.embedded().keepSettings();
            client.call("CONFIG", "SET", "maxclients", 90);
            client.call("ACL", "DELUSER", "shop");

            server.embedded().reset();

            assertThat(client.info("maxclients")).isEqualTo("80");
            assertThat(client.call("ACL", "USERS").texts()).containsExactly("default", "shop");
        }
    }

    @Test
    void keysExpireByThemselvesAgain() {
        try (TestServer server = TestServer.start("enable-debug-command", "yes")) {
            RespClient client = server.connect();
            assertThat(client.call("DEBUG", "SET-ACTIVE-EXPIRE", 0)).isEqualTo(Resp.OK);

            server.embedded().reset();

            client.call("SET", "key", "value", "PX", 1);
            await().until(() -> client.call("DBSIZE").integer() == 0);
        }
    }

    @Test
    void aScriptThatHasWrittenAndNeverEndsIsEnded() {
        try (TestServer server = TestServer.start("busy-reply-threshold", "1")) {
            RespClient caller = server.connect();
            RespClient other = server.connect();
            caller.send("EVAL", "redis.call('set', 'key', 1) while true do end", 0);
            await().until(() -> other.call("PING").raw().startsWith("BUSY"));

            server.embedded().reset();

            assertThat(caller.read().error()).contains("Script killed");
            assertThat(other.call("DBSIZE").integer()).isZero();
        }
    }

    @Test
    void theLogAndTheReplicasFollow(@TempDir Path folder) {
        String[] files = {"dir", folder.toString(), "appendonly", "yes"};
        try (TestServer primary = TestServer.start(files);
                TestServer replica = TestServer.start("replicaof", "127.0.0.1 " + primary.port())) {
            RespClient client = primary.connect();
            RespClient reader = replica.connect();
            client.call("FUNCTION", "LOAD", LIBRARY);
            client.call("SET", "before", 1);
            await().atMost(RespClient.PATIENCE)
                    .until(() -> reader.call("GET", "before").raw().equals("1"));

            primary.embedded().reset();
            client.call("SET", "after", 1);

            await().until(() -> reader.call("KEYS", "*").texts().equals(List.of("after")));
            assertThat(reader.call("FUNCTION", "LIST").items()).isEmpty();
            assertThatThrownBy(replica.embedded()::reset)
                    .isInstanceOf(IllegalStateException.class)
                    .hasMessageContaining("it is a replica");
        }
        try (TestServer restarted = TestServer.start(files)) {
            assertThat(restarted.connect().call("KEYS", "*").texts()).containsExactly("after");
            assertThat(restarted.connect().call("FUNCTION", "LIST").items()).isEmpty();
        }
    }

    @Test
    void aServerThatATestMadeAReplicaIsAPrimaryAgain() {
        try (TestServer primary = TestServer.start();
                TestServer server = TestServer.start()) {
            RespClient client = server.connect();
            client.call("REPLICAOF", "127.0.0.1", primary.port());

            server.embedded().reset();

            assertThat(client.call("SET", "key", "value")).isEqualTo(Resp.OK);
        }
    }

    @Test
    void aStoppedServerSaysSo() {
        try (TestServer server = TestServer.start()) {
            assertThat(server.connect().call("SHUTDOWN", "NOSAVE")).isEqualTo(Resp.CLOSED);

            assertThatThrownBy(server.embedded()::reset).hasMessage("the server cannot be reset: it has stopped");
        }
    }
}
