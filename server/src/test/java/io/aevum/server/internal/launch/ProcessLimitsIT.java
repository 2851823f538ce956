package io.aevum.server.internal.launch;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.aevum.server.testing.Prerequisites;
import io.aevum.server.testing.Program;
import io.aevum.server.testing.Resp;
import io.aevum.server.testing.RespClient;
import java.io.IOException;
import java.net.UnixDomainSocketAddress;
import java.nio.ByteBuffer;
import java.nio.channels.Channels;
import java.nio.channels.SocketChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The jar in a process whose ulimit or umask a shell has set. */
class ProcessLimitsIT {
    /** Leaves fewer descriptors than maxclients counts on, as a program that embeds the server might. */
    private static final String TAKE_DESCRIPTORS = "for fd in {60..119}; do eval \"exec $fd</dev/null\"; done";

    private final int port = Program.freePort();

    @TempDir
    private Path folder;

    @Test
    void maxclientsFitsTheDescriptorLimit() {
        try (Program server = serve("ulimit -n 128", "--port", "" + port);
                RespClient client = RespClient.connect(port)) {
            assertThat(server.output()).contains("Lowered maxclients from 10000 to 96");
            assertThat(client.info("maxclients")).isEqualTo("96");

            assertThat(client.call("CONFIG", "SET", "maxclients", 97).error())
                    .endsWith(
                            "The operating system is not able to handle the specified number of clients, try with 96");
            assertThat(client.info("maxclients")).isEqualTo("96");
            assertThat(client.call("CONFIG", "SET", "maxclients", 96)).isEqualTo(Resp.OK);
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"auto", "select"})
    void withoutDescriptorsAcceptWaitsAndRecovers(String backend) {
        try (Program server = serve("ulimit -n 128; " + TAKE_DESCRIPTORS, "--port", "" + port, "--backend", backend);
                RespClient first = RespClient.connect(port)) {
            long uptime = Long.parseLong(first.info("uptime_in_seconds"));
            List<RespClient> crowd = new ArrayList<>(
                    Stream.generate(() -> RespClient.connect(port)).limit(80).toList());
            try (RespClient waiting = crowd.remove(crowd.size() - 1).send("PING")) {
                assertThat(server.awaitOutput("Cannot accept"))
                        .as(server::errors)
                        .isTrue();

                long turns = Long.parseLong(first.info("eventloop_cycles"));
                await().atMost(RespClient.PATIENCE)
                        .until(() -> Long.parseLong(first.info("uptime_in_seconds")) > uptime + 1);
                assertThat(Long.parseLong(first.info("eventloop_cycles")) - turns)
                        .isLessThan(2000);

                crowd.forEach(RespClient::close);
                assertThat(waiting.read()).isEqualTo(Resp.PONG);
            }
        }
    }

    @Test
    void aUnixSocketServesAloneAndIsRestrictedDespiteTheUmask() throws IOException {
        Path path = folder.resolve("s");
        try (Program server = serve("umask 0", "--port", "0", "--unixsocket", "s", "--unixsocketperm", "600");
                SocketChannel channel = SocketChannel.open(UnixDomainSocketAddress.of(path))) {
            assertThat(server.output()).doesNotContain("127.0.0.1");
            assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(path)))
                    .isEqualTo("rw-------");

            channel.write(ByteBuffer.wrap("PING\r\nQUIT\r\n".getBytes(US_ASCII)));

            assertThat(Channels.newInputStream(channel)).asString(US_ASCII).isEqualTo("+PONG\r\n+OK\r\n");
        }
    }

    private Program serve(String preparation, String... flags) {
        Prerequisites.program("bash");
        List<String> command = new ArrayList<>(List.of("bash", "-c", preparation + "; exec \"$@\"", "bash"));
        command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
        command.addAll(List.of(
                "-jar", Path.of("target/aevum-server.jar").toAbsolutePath().toString()));
        command.addAll(List.of("--bind", "127.0.0.1", "--save", ""));
        command.addAll(List.of(flags));
        Program server = Program.start(new ProcessBuilder(command).directory(folder.toFile()));
        assertThat(server.awaitOutput("Ready to accept connections"))
                .as(server::errors)
                .isTrue();
        return server;
    }
}
