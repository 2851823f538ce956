package io.aevum.server.internal.process;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.aevum.internal.io.netty.channel.unix.DomainSocketAddress;
import io.aevum.internal.io.netty.channel.unix.Socket;
import io.aevum.server.internal.launch.Main;
import io.aevum.server.testing.Program;
import io.aevum.server.testing.RespClient;
import io.aevum.server.testing.TestBackends;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SupervisorTest {
    @ParameterizedTest
    @CsvSource({"systemd, '', auto", "auto, @, select"})
    void systemdIsToldOfTheStartAndTheStop(String mode, String prefix, String backend, @TempDir Path folder)
            throws IOException {
        assumeTrue(TestBackends.usable().contains("epoll"), "systemd runs on Linux");
        String address = prefix + folder.resolve("notify");
        Socket systemd = Socket.newSocketDomainDgram();
        systemd.bind(new DomainSocketAddress(address.replaceFirst("^@", "\0")));
        int port = Program.freePort();
        ProcessBuilder builder = new ProcessBuilder(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-XX:TieredStopAtLevel=1",
                "-cp",
                System.getProperty("java.class.path"),
                Main.class.getName(),
                "--port " + port,
                "--dir",
                folder.toString(),
                "--backend",
                backend,
                "--supervised",
                mode);
        builder.environment().put("NOTIFY_SOCKET", address);

        try (Program server = Program.start(builder)) {
            assertThat(server.awaitOutput("Ready to accept connections"))
                    .as(server.errors())
                    .isTrue();
            assertThat(receive(systemd)).isEqualTo("STATUS=Loading the data\n");
            assertThat(receive(systemd)).isEqualTo("STATUS=Ready to accept connections\nREADY=1\n");
            try (RespClient client = RespClient.connect(port)) {
                client.call("SHUTDOWN");
            }
            assertThat(receive(systemd)).isEqualTo("STOPPING=1\n");
        } finally {
            systemd.close();
        }
    }

    private static String receive(Socket socket) throws IOException {
        ByteBuffer buffer = ByteBuffer.allocateDirect(256);
        return StandardCharsets.US_ASCII
                .decode(buffer.limit(socket.read(buffer, 0, buffer.capacity())))
                .toString();
    }
}
