package io.aevum.server.internal.listeners;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import io.aevum.server.testing.OnEachBackend;
import io.aevum.server.testing.Program;
import io.aevum.server.testing.Resp;
import io.aevum.server.testing.RespClient;
import io.aevum.server.testing.TestServer;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.ConnectException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.UnixDomainSocketAddress;
import java.nio.ByteBuffer;
import java.nio.channels.Channels;
import java.nio.channels.SocketChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

/** What a server listens on, at its start and after CONFIG SET. */
class ListenersTest {
    /** Reserved for documentation, so no host has it. */
    private static final String ABSENT = "192.0.2.1";

    @TempDir
    private Path folder;

    @OnEachBackend
    void anAbsentAddressIsSkippedOnlyIfItIsOptional(String backend) {
        try (TestServer server = TestServer.start("backend", backend, "bind", "-" + ABSENT + " 127.0.0.1")) {
            assertServes(server.port());
        }
        int port = Program.freePort();
        assertThatThrownBy(() -> TestServer.start("backend", backend, "port", "" + port, "bind", "127.0.0.1 " + ABSENT))
                .isInstanceOf(UncheckedIOException.class)
                .hasMessageContaining(ABSENT);
        awaitClosed(port);
    }

    @Test
    void anOptionalAddressWhosePortIsTakenIsAnError() throws IOException {
        try (ServerSocket taken = takePort()) {
            assertThatThrownBy(() -> TestServer.start("port", "" + taken.getLocalPort(), "bind", "-127.0.0.1"))
                    .hasMessageContaining("in use");
        }
    }

    @OnEachBackend
    void configSetBindMovesBetweenAnAddressAndBothWildcards(String backend) {
        try (TestServer server = TestServer.start("backend", backend)) {
            RespClient admin = server.connect();
            for (String addresses : new String[] {"* -::*", "127.0.0.1 -::1"}) {
                assertThat(admin.call("CONFIG", "SET", "bind", addresses)).isEqualTo(Resp.OK);
                assertServes(server.port());
            }

            assertThat(admin.call("CONFIG", "SET", "bind", "* " + ABSENT).error())
                    .endsWith("'bind') - Failed to bind to specified addresses.");
            assertServes(server.port());
        }
    }

    @OnEachBackend
    void configSetPortMovesTheListenerOrKeepsIt(String backend) throws IOException {
        try (TestServer server = TestServer.start("backend", backend);
                ServerSocket taken = takePort()) {
            RespClient admin = server.connect();
            assertThat(admin.call("CONFIG", "SET", "port", taken.getLocalPort()).error())
                    .endsWith("'port') - Unable to listen on this port. Check server logs.");
            assertServes(server.port());

            int port = Program.freePort();
            assertThat(admin.call("CONFIG", "SET", "port", port)).isEqualTo(Resp.OK);

            assertServes(port);
            awaitClosed(server.port());
            assertThat(admin.call("PING")).isEqualTo(Resp.PONG);
        }
    }

    @OnEachBackend
    @DisabledOnOs(OS.WINDOWS)
    void aUnixSocketHasItsPermissionsAndGoesWithTheServer(String backend) throws IOException {
        Path path = folder.resolve("s");
        try (TestServer server =
                        TestServer.start("backend", backend, "unixsocket", "" + path, "unixsocketperm", "720");
                SocketChannel channel = SocketChannel.open(UnixDomainSocketAddress.of(path))) {
            assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(path)))
                    .isEqualTo("rwx-w----");

            channel.write(ByteBuffer.wrap("PING\r\nQUIT\r\n".getBytes(US_ASCII)));

            assertThat(Channels.newInputStream(channel)).asString(US_ASCII).isEqualTo("+PONG\r\n+OK\r\n");
            assertServes(server.port());
        }
        assertThat(path).doesNotExist();
    }

    @Test
    @EnabledOnOs(OS.LINUX)
    void aGroupForTheUnixSocketThatDoesNotExistStopsTheStart() {
        assertThatThrownBy(() -> TestServer.start("unixsocket", "s", "unixsocketgroup", "no-such-group"))
                .hasMessageContaining("unixsocketgroup");
    }

    @OnEachBackend
    @EnabledOnOs(OS.LINUX)
    void anAcceptedSocketIsProbedUnlessTcpKeepaliveIsZero(String backend) {
        try (TestServer server = TestServer.start("backend", backend, "tcp-keepalive", "0")) {
            assertThat(server.connect().call("CONFIG", "SET", "tcp-keepalive", "60"))
                    .isEqualTo(Resp.OK);
            assertThat(server.connect().call("PING")).isEqualTo(Resp.PONG);

            await().atMost(RespClient.PATIENCE).until(() -> socketsWithKeepAliveTimer(server.port()) == 1);
        }
    }

    /** The columns are described in the kernel's proc_net_tcp document; timer 2 is the keep-alive timer. */
    private static long socketsWithKeepAliveTimer(int port) throws IOException {
        return Files.readAllLines(Path.of("/proc/net/tcp")).stream()
                .map(row -> row.strip().split(" +"))
                .filter(columns -> columns[1].endsWith(":%04X".formatted(port)) && columns[5].startsWith("02:"))
                .count();
    }

    private static ServerSocket takePort() throws IOException {
        return new ServerSocket(0, 1, InetAddress.getByName("127.0.0.1"));
    }

    private static void assertServes(int port) {
        try (RespClient client = RespClient.connect(port)) {
            assertThat(client.call("PING")).isEqualTo(Resp.PONG);
        }
    }

    private static void awaitClosed(int port) {
        await().atMost(RespClient.PATIENCE)
                .untilAsserted(
                        () -> assertThatThrownBy(() -> RespClient.connect(port).close())
                                .hasCauseInstanceOf(ConnectException.class));
    }
}
