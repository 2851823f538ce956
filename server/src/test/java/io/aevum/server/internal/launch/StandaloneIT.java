package io.aevum.server.internal.launch;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;
import static org.junit.jupiter.api.Assumptions.assumeFalse;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.aevum.server.testing.Program;
import io.aevum.server.testing.Resp;
import io.aevum.server.testing.RespClient;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The jar as an operator runs it: with a config file, a logfile, a pidfile and signals. */
@DisabledOnOs(OS.WINDOWS)
class StandaloneIT {
    private final int port = Program.freePort();

    @TempDir
    private Path folder;

    @ParameterizedTest
    @ValueSource(strings = {"TERM", "INT"})
    void ignoresHangUpsAndStopsCleanlyOnASignal(String name) throws IOException {
        // What a shell starts in the background ignores SIGINT, and the JVM leaves that as it is.
        assumeFalse(Program.run("sh", "-c", "kill -s " + name + " $$").exitCode() == 0, "the signal is ignored here");
        try (Program server = serve("");
                RespClient client = RespClient.connect(port)) {
            assertThat(folder.resolve("pid")).hasContent(Long.toString(server.pid()));
            signal(server, "HUP");
            signal(server, "PIPE");
            assertThat(client.call("PING")).isEqualTo(Resp.PONG);

            assertThat(folder.resolve("dump.rdb")).doesNotExist();

            signal(server, name);

            assertThat(server.awaitExit()).isEqualTo(new Program.Result(0, "", ""));
            assertThat(log()).contains("SIG" + name, "Shutting down");
            assertThat(folder.resolve("pid")).doesNotExist();
            assertThat(folder.resolve("dump.rdb")).isNotEmptyFile();
        }
    }

    @Test
    void debiansStockFileLoadsAndTheLogNamesWhatHasNoEffect() throws IOException {
        Path stock = Path.of("/etc/redis/redis.conf");
        assumeTrue(Files.isReadable(stock), "only root and the redis group may read " + stock);
        String text = Files.readString(stock);
        try (Program server = serve(text);
                RespClient client = RespClient.connect(port)) {
            assertThat(log()).contains("daemonize");

            assertThat(client.call("CONFIG", "SET", "hz", "20")).isEqualTo(Resp.OK);
            assertThat(client.call("CONFIG", "REWRITE")).isEqualTo(Resp.OK);

            List<String> lines = Files.readAllLines(folder.resolve("redis.conf"));
            assertThat(lines).contains("hz 20", "port " + port).doesNotContain("hz 10");
            assertThat(lines)
                    .containsSubsequence(
                            text.lines().filter(line -> line.startsWith("#")).toList());
            assertThat(server.errors()).isEmpty();
        }
    }

    @Test
    @EnabledOnOs(OS.LINUX)
    void whatTheLoopLogsReachesTheLogfile() throws IOException {
        try (Program server = serve("", "-Dio.netty.transport.noNative=true")) {
            assertThat(log().lines()).anyMatch(line -> line.matches("\\d+:M .* [#*] .*epoll.*"));
            assertThat(server.errors()).isEmpty();
        }
    }

    private Program serve(String config, String... jvmOptions) throws IOException {
        Files.writeString(folder.resolve("redis.conf"), config);
        Files.createFile(folder.resolve("log"));
        List<String> command = new ArrayList<>();
        command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
        command.addAll(List.of(jvmOptions));
        command.addAll(List.of(
                "-jar", Path.of("target/aevum-server.jar").toAbsolutePath().toString(), "redis.conf"));
        command.addAll(
                List.of("--port", "" + port, "--dir", folder.toString(), "--logfile", "log", "--pidfile", "pid"));
        ProcessBuilder builder = new ProcessBuilder(command).directory(folder.toFile());
        builder.environment().keySet().removeAll(List.of("JAVA_TOOL_OPTIONS", "JDK_JAVA_OPTIONS", "_JAVA_OPTIONS"));
        Program server = Program.start(builder);
        try {
            await().atMost(RespClient.PATIENCE)
                    .untilAsserted(() -> assertThat(log()).as(server::errors).contains("Ready to accept"));
        } catch (RuntimeException e) {
            server.close();
            throw e;
        }
        return server;
    }

    private String log() throws IOException {
        return Files.readString(folder.resolve("log"));
    }

    private static void signal(Program server, String name) {
        assertThat(Program.run("sh", "-c", "kill -s " + name + " " + server.pid())
                        .exitCode())
                .isZero();
    }
}
