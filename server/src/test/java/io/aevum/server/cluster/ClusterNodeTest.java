package io.aevum.server.cluster;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import io.aevum.server.AevumServer;
import io.aevum.server.testing.Certificates;
import io.aevum.server.testing.Oracle;
import io.aevum.server.testing.OracleRelease;
import io.aevum.server.testing.Prerequisites;
import io.aevum.server.testing.Program;
import io.aevum.server.testing.Resp;
import io.aevum.server.testing.RespClient;
import io.aevum.server.testing.RunningServer;
import io.aevum.server.testing.TestServer;
import java.io.IOException;
import java.net.Socket;
import java.net.UnixDomainSocketAddress;
import java.nio.ByteBuffer;
import java.nio.channels.Channels;
import java.nio.channels.SocketChannel;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What the transcript cannot hold: the node's address and file, and where Aevum differs from Redis on purpose. */
class ClusterNodeTest {
    private static final String ID = "0123456789".repeat(4);
    private static final String OWN_LINE = ID + " :7000@17000 myself,master - 0 0 7 connected 0-99";

    @TempDir
    private Path folder;

    @Test
    void itServesEverySlotWithNoSetUpAndAnnouncesTheAddressThatWasReached() {
        try (TestServer server = start()) {
            RespClient client = server.connect();

            assertThat(client.call("SET", "key", "value")).isEqualTo(Resp.OK);
            assertThat(client.call("CLUSTER", "NODES").text())
                    .contains(" 127.0.0.1:" + server.port() + "@")
                    .endsWith(" connected 0-16383\n");
            assertThat(announced(client.call("CLUSTER", "SLOTS"))).isEqualTo("127.0.0.1:" + server.port());
            assertThat(announced(client.call("EVAL", "return redis.call('cluster', 'slots')", 0)))
                    .isEqualTo("127.0.0.1:" + server.port());

            client.call("CONFIG", "SET", "cluster-preferred-endpoint-type", "hostname");
            assertThat(announced(client.call("CLUSTER", "SLOTS"))).isEqualTo("127.0.0.1:" + server.port());

            client.call("CONFIG", "SET", "cluster-announce-ip", "127.0.0.2", "cluster-announce-port", "7000");
            client.call("CONFIG", "SET", "cluster-announce-client-ipv4", "127.0.0.3");
            client.call("CONFIG", "SET", "cluster-announce-client-port", "7001");
            assertThat(announced(client.call("CLUSTER", "SLOTS"))).isEqualTo("127.0.0.3:7001");
        }
    }

    @Test
    void aTlsClientIsGivenTheTlsPort() throws IOException {
        int tlsPort = Program.freePort();
        try (TestServer server = TestServer.start(
                        Certificates.settings(tlsPort, "cluster-enabled", "yes", "tls-auth-clients", "no"));
                RespClient secure = new RespClient(Certificates.secure(new Socket("127.0.0.1", tlsPort)))) {
            assertThat(announced(secure.call("CLUSTER", "SLOTS"))).isEqualTo("127.0.0.1:" + tlsPort);
            assertThat(announced(server.connect().call("CLUSTER", "SLOTS"))).isEqualTo("127.0.0.1:" + server.port());

            secure.call("CONFIG", "SET", "tls-cluster", "yes", "cluster-announce-port", "7000");
            assertThat(announced(secure.call("CLUSTER", "SLOTS"))).isEqualTo("127.0.0.1:7000");
        }
    }

    @Test
    void aClientOfTheUnixSocketIsGivenTheBoundAddress() throws IOException {
        Path socket = folder.resolve("s");
        try (TestServer server = start("unixsocket", socket.toString());
                SocketChannel channel = SocketChannel.open(UnixDomainSocketAddress.of(socket))) {
            channel.write(ByteBuffer.wrap("CLUSTER NODES\r\nQUIT\r\n".getBytes(StandardCharsets.US_ASCII)));

            assertThat(Channels.newInputStream(channel).readAllBytes())
                    .asString()
                    .contains(" 127.0.0.1:" + server.port() + "@");
        }
    }

    @Test
    void askingForWhatItHasSucceedsAndWhatNeedsASecondNodeIsRefusedByName() {
        try (TestServer server = start()) {
            RespClient client = server.connect();
            String id = client.call("CLUSTER", "MYID").text();

            for (String call : List.of(
                    "ADDSLOTSRANGE 0 16383", "ADDSLOTS 5", "SETSLOT 5 NODE " + id, "MEET 127.0.0.1 " + server.port())) {
                assertThat(cluster(client, call)).as(call).isEqualTo(Resp.OK);
            }
            for (String call : List.of(
                    "MEET 127.0.0.1 0",
                    "REPLICATE " + ID,
                    "FORGET " + ID,
                    "FAILOVER",
                    "DELSLOTS 1",
                    "DELSLOTSRANGE 1 2",
                    "FLUSHSLOTS",
                    "SETSLOT 1 MIGRATING " + ID,
                    "SETSLOT 1 IMPORTING " + ID,
                    "SETSLOT 1 NODE " + ID)) {
                assertThat(cluster(client, call).error())
                        .startsWith("ERR CLUSTER " + call.split(" ")[0])
                        .contains("needs a second node");
            }
            assertThat(cluster(client, "REPLICAS " + id).items()).isEmpty();
            assertThat(cluster(client, "HELP").texts()).contains("KEYSLOT name");
        }
    }

    @Test
    void theIdentityOutlivesARestartUntilAHardReset() {
        String nodes;
        String shardId;
        try (TestServer server = startInFolder()) {
            RespClient client = server.connect();
            cluster(client, "SET-CONFIG-EPOCH 9223372036854775807");
            nodes = cluster(client, "NODES").text();
            shardId = cluster(client, "MYSHARDID").text();
        }
        try (TestServer server = startInFolder()) {
            RespClient client = server.connect();
            assertThat(cluster(client, "NODES").text()).isEqualTo(nodes);
            assertThat(cluster(client, "MYSHARDID").text()).isEqualTo(shardId);

            assertThat(cluster(client, "RESET HARD")).isEqualTo(Resp.OK);
            assertThat(nodes).doesNotContain(cluster(client, "MYID").text());
        }
    }

    @Test
    void anEmbeddedNodeWritesNoFileUnasked() {
        try (AevumServer server = AevumServer.builder()
                        .port(0)
                        .set("cluster-enabled", "yes")
                        .start();
                RespClient client = RespClient.connect(server.port())) {
            assertThat(cluster(client, "BUMPEPOCH").text()).isEqualTo("BUMPED 1");
            assertThat(Path.of("nodes.conf")).doesNotExist();
        }
    }

    @Test
    void redisAndAevumStartFromEachOthersFile() {
        Prerequisites.oracle(OracleRelease.REDIS_8_8);
        List<String> ids = new ArrayList<>();
        for (int start = 0; start < 3; start++) {
            try (RunningServer server = start == 1
                    ? Oracle.start(OracleRelease.REDIS_8_8, "cluster-enabled", "yes", "dir", folder.toString())
                    : startInFolder()) {
                RespClient client = server.connect();
                assertThat(cluster(client, "SAVECONFIG")).isEqualTo(Resp.OK);
                assertThat(cluster(client, "INFO").text()).contains("cluster_slots_assigned:16384");
                ids.add(cluster(client, "MYID").text()
                        + cluster(client, "MYSHARDID").text());
            }
        }
        assertThat(ids).containsOnly(ids.get(0));
    }

    @Test
    void aFileAsAnEditorSavesItIsRead() throws IOException {
        Files.writeString(nodesFile(), "\uFEFF" + OWN_LINE + "\r\n\r\nvars currentEpoch 7 lastVoteEpoch 0\r\n");

        try (TestServer server = startInFolder()) {
            assertThat(cluster(server.connect(), "NODES").text()).startsWith(ID).endsWith(" 7 connected 0-16383\n");
        }
    }

    @Test
    void aFileThatCannotBeUsedIsNamedAndLeftAlone() throws IOException {
        String other = OWN_LINE.replace("myself,", "").replace("0123", "abcd");
        Map<String, String> causes =
                Map.of(OWN_LINE + "\n" + other, "line 2 names another node", "port 6379", "line 1 does not describe");
        for (Map.Entry<String, String> cause : causes.entrySet()) {
            Files.writeString(nodesFile(), cause.getKey());

            assertThatThrownBy(this::startInFolder).hasMessageContainingAll("nodes.conf", cause.getValue());
            assertThat(nodesFile()).hasContent(cause.getKey());
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"yes", "no"})
    void dataInAnotherDatabaseStopsTheStartAndIsKept(String appendOnly) {
        String[] files = {"dir", folder.toString(), "appendonly", appendOnly, "save", "3600 1"};
        try (TestServer standalone = TestServer.start(files)) {
            RespClient client = standalone.connect();
            client.call("SELECT", 1);
            client.call("SET", "key", "value");
        }

        assertThatThrownBy(() -> start(files)).hasMessageContaining("cluster");

        try (TestServer standalone = TestServer.start(files)) {
            assertThat(standalone.connect().info("db1")).startsWith("keys=1");
        }
    }

    @Test
    void aLogWithCommandsAcrossSlotsIsReplayed() {
        String[] files = {"dir", folder.toString(), "appendonly", "yes"};
        try (TestServer standalone = TestServer.start(files)) {
            standalone.connect().call("MSET", "a", 1, "b", 2);
        }
        try (TestServer server = start(files)) {
            assertThat(cluster(server.connect(), "GETKEYSINSLOT 3300 10").texts())
                    .containsExactly("b");
        }
    }

    @Test
    void aNodeCannotBeAReplica() {
        try (TestServer primary = TestServer.start()) {
            assertThatThrownBy(() -> start("replicaof", "127.0.0.1 " + primary.port()))
                    .isInstanceOf(IllegalArgumentException.class)
                    .hasMessageContaining("replicaof is not allowed with cluster-enabled");
        }
    }

    @Test
    void otherClientsDoNotMoveASlowScriptOffItsSlot() {
        try (TestServer server = start("busy-reply-threshold", "1")) {
            RespClient caller = server.connect();
            RespClient other = server.connect();
            String script = "#!lua\nwhile true do redis.call('get', KEYS[1]) end";
            caller.send("EVAL", script, 1, "a");

            await().until(() -> other.call("GET", "b").raw().startsWith("BUSY"));
            assertThat(other.call("GET", "b").error()).startsWith("BUSY");
            other.call("SCRIPT", "KILL");

            assertThat(caller.read().error()).contains("Script killed");
        }
    }

    private Path nodesFile() {
        return folder.resolve("nodes.conf");
    }

    private TestServer startInFolder() {
        return start("dir", folder.toString(), "cluster-announce-port", "7000", "cluster-announce-bus-port", "17000");
    }

    private static TestServer start(String... namesAndValues) {
        return TestServer.start(Stream.concat(Stream.of("cluster-enabled", "yes"), Stream.of(namesAndValues))
                .toArray(String[]::new));
    }

    private static Resp cluster(RespClient client, String words) {
        return client.call((Object[]) ("CLUSTER " + words).split(" "));
    }

    private static String announced(Resp slots) {
        Resp node = slots.item(0).item(2);
        return node.item(0).text() + ":" + node.item(1).integer();
    }
}
