package io.aevum.server;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import io.aevum.server.testing.OnEachBackend;
import io.aevum.server.testing.Resp;
import io.aevum.server.testing.RespClient;
import io.aevum.server.testing.TestBackends;
import io.aevum.server.testing.TestServer;
import java.io.UncheckedIOException;
import java.net.ConnectException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;

/** How connections and servers begin and end. */
class ConnectionsTest {
    @OnEachBackend
    void aClientPastMaxclientsIsRefusedUntilAnotherLeaves(String backend) {
        try (TestServer server = TestServer.start("backend", backend, "maxclients", "2")) {
            RespClient staying = server.connect();
            RespClient leaving = server.connect();
            assertThat(staying.call("PING")).isEqualTo(Resp.PONG);
            assertThat(leaving.call("PING")).isEqualTo(Resp.PONG);

            RespClient refused = server.connect();
            assertThat(refused.read().error()).isEqualTo("ERR max number of clients reached");
            assertThat(refused.read()).isEqualTo(Resp.CLOSED);
            assertThat(staying.info("rejected_connections")).isEqualTo("1");

            leaving.close();
            await().atMost(RespClient.PATIENCE).until(() -> staying.info("connected_clients"), "1"::equals);
            assertThat(server.connect().call("PING")).isEqualTo(Resp.PONG);
        }
    }

    @OnEachBackend
    void shutdownClosesEveryConnectionAndThePort(String backend) {
        try (TestServer server = TestServer.start("backend", backend)) {
            RespClient other = server.connect();
            assertThat(other.call("PING")).isEqualTo(Resp.PONG);

            assertThat(server.connect().call("SHUTDOWN")).isEqualTo(Resp.CLOSED);

            assertThat(other.read()).isEqualTo(Resp.CLOSED);
            // The JDK's selector frees a socket only in its next turn.
            await().atMost(RespClient.PATIENCE)
                    .untilAsserted(
                            () -> assertThatThrownBy(server::connect).hasCauseInstanceOf(ConnectException.class));
        }
    }

    @OnEachBackend
    void aTakenPortIsRefusedAndFreeAgainAfterClose(String backend) {
        String port;
        try (TestServer first = TestServer.start("backend", backend)) {
            port = Integer.toString(first.port());
            assertThatThrownBy(() -> TestServer.start("backend", backend, "port", port))
                    .isInstanceOf(UncheckedIOException.class)
                    .hasMessageContaining("127.0.0.1:" + port);
            assertThat(first.connect().call("PING")).isEqualTo(Resp.PONG);
        }
        try (TestServer second = TestServer.start("backend", backend, "port", port)) {
            assertThat(second.connect().call("PING")).isEqualTo(Resp.PONG);
        }
    }

    @Test
    void serversInOneJvmShareNothing() {
        try (TestServer one = TestServer.start();
                TestServer two = TestServer.start()) {
            assertThat(one.connect().call("SET", "k", "v")).isEqualTo(Resp.OK);

            RespClient client = two.connect();
            assertThat(client.info("total_commands_processed")).isEqualTo("0");
            assertThat(client.call("GET", "k")).isEqualTo(Resp.NIL);
        }
    }

    @OnEachBackend
    void longArgumentsArriveWholeAndEachByteIsCountedOnce(String backend) {
        try (TestServer server = TestServer.start("backend", backend)) {
            RespClient client = server.connect();
            for (int length : new int[] {1_000_000, 1_000_000, 999_999, 100_000, 70_001, 100_000}) {
                String value = (length + "-").repeat(length).substring(0, length);
                long before = Long.parseLong(client.info("total_net_input_bytes"));

                assertThat(client.call("MSET", "long", value, "after", length)).isEqualTo(Resp.OK);

                assertThat(Long.parseLong(client.info("total_net_input_bytes")) - before)
                        .isBetween((long) length, length + 200L);
                assertThat(client.call("GET", "after").text()).isEqualTo(Integer.toString(length));
                assertThat(client.call("GETDEL", "long").text()).isEqualTo(value);
            }
        }
    }

    @Test
    void clientIdsRiseAndMatchHello() {
        try (TestServer server = TestServer.start()) {
            long first = server.connect().call("CLIENT", "ID").integer();
            RespClient client = server.connect();

            assertThat(client.call("CLIENT", "ID").integer())
                    .isGreaterThan(first)
                    .isEqualTo(client.call("HELLO").item(7).integer());
        }
    }

    /** Redis 7.0 lacks this subcommand, so no transcript can hold it. */
    @Test
    void clientSetinfoTakesALibrarysNameAndVersion() {
        try (TestServer server = TestServer.start()) {
            RespClient client = server.connect();

            assertThat(client.call("CLIENT", "SETINFO", "LIB-NAME", "jedis")).isEqualTo(Resp.OK);
            assertThat(client.call("CLIENT", "SETINFO", "lib-ver", "1.2")).isEqualTo(Resp.OK);
            assertThat(client.call("CLIENT", "SETINFO", "lib-name", "a b").error())
                    .contains("cannot contain spaces");
            assertThat(client.call("CLIENT", "SETINFO", "bogus", "x").error()).contains("'bogus'");
        }
    }

    @Test
    void commandCountAgreesWithCommand() {
        try (TestServer server = TestServer.start()) {
            RespClient client = server.connect();

            assertThat(client.call("COMMAND").items())
                    .hasSize((int) client.call("COMMAND", "COUNT").integer());
        }
    }

    /** Otherwise a back end that failed to load would silently drop out of every test. */
    @Test
    @EnabledIfSystemProperty(named = "aevum.expectedBackend", matches = "epoll")
    void onLinuxTheTestsRunOnAllThreeBackends() {
        assertThat(TestBackends.usable()).containsExactly("epoll", "kqueue", "select");
    }
}
