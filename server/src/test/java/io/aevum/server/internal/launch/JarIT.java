package io.aevum.server.internal.launch;

import static org.assertj.core.api.Assertions.assertThat;

import io.aevum.server.testing.Prerequisites;
import io.aevum.server.testing.Program;
import io.aevum.server.testing.Resp;
import io.aevum.server.testing.RespClient;
import io.aevum.server.testing.TestServer;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.jar.JarFile;
import java.util.zip.ZipEntry;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The runnable jar, started with a plain {@code java -jar} on the JDK that runs the tests. */
class JarIT {
    private static final String READY = "Ready to accept connections";
    private static final String VERSION = System.getProperty("aevum.version");

    private final int port = Program.freePort();

    @TempDir
    private Path folder;

    @Test
    void servesWithoutAWarningAndEndsWellOnShutdown() {
        try (Program server = serve();
                RespClient client = RespClient.connect(port)) {
            String backend = client.info("multiplexing_api");
            assertThat(backend).isEqualTo(System.getProperty("aevum.expectedBackend", backend));
            assertThat(client.info("aevum_version")).isEqualTo(VERSION);
            assertThat(client.call("SET", "k", "v")).isEqualTo(Resp.OK);

            assertThat(client.call("SHUTDOWN")).isEqualTo(Resp.CLOSED);

            Program.Result result = server.awaitExit();
            assertThat(result.exitCode()).isZero();
            assertThat(result.errors()).isEmpty();
            assertThat(result.output()).contains("127.0.0.1:" + port, backend).doesNotContainIgnoringCase("warn");
        }
    }

    @Test
    void keepsItsDataOverAShutdownByDefault() {
        for (long run = 1; run <= 2; run++) {
            try (Program server = serve();
                    RespClient client = RespClient.connect(port)) {
                assertThat(client.call("INCR", "runs").integer()).isEqualTo(run);
                assertThat(client.call("SHUTDOWN")).isEqualTo(Resp.CLOSED);
                assertThat(server.awaitExit().exitCode()).isZero();
            }
        }
    }

    @Test
    void flagsTakeEffect() throws IOException {
        String[] flags = {"--bind", "127.0.0.1", "--save", "", "--maxclients", "7", "--hz", "33", "--backend", "select"
        };
        try (Program server = serve(flags);
                RespClient client = RespClient.connect(port)) {
            assertThat(server.output()).contains("select").doesNotContain("::1");
            assertThat(client.info("multiplexing_api")).isEqualTo("select");
            assertThat(client.info("maxclients")).isEqualTo("7");
            assertThat(client.info("hz")).isEqualTo("33");
            Path dir = Path.of(client.call("CONFIG", "GET", "dir").item(1).text());
            assertThat(dir.toRealPath()).isEqualTo(folder.toRealPath());
        }
    }

    @Test
    void helpListsTheFlags() {
        Program.Result result = Program.run(jar(List.of("--help")));

        assertThat(result.exitCode()).isZero();
        assertThat(result.output())
                .contains("--port", "--bind", "--dir", "--save", "--maxclients", "--hz", "--backend", "--version");
    }

    @Test
    void versionIsTheProjects() {
        Program.Result result = Program.run(jar(List.of("--version")));

        assertThat(result.exitCode()).isZero();
        assertThat(result.output()).contains("v=" + VERSION).hasLineCount(1);
    }

    @Test
    void aTakenPortIsOneLineAndExitCodeOne() {
        try (TestServer owner = TestServer.start()) {
            assertRefused(List.of("--port", Integer.toString(owner.port())), "127.0.0.1:" + owner.port());
        }
    }

    @ParameterizedTest
    @CsvSource({
        "--bogus 1, bogus",
        "--port 70000, port",
        "--maxclients, maxclients",
        "--backend iocp, backend",
        "--dir no-such-folder, no-such-folder"
    })
    void aBadFlagIsOneLineAndExitCodeOne(String flags, String cause) {
        assertRefused(List.of(("--port " + port + " " + flags).split(" ")), cause);
    }

    @Test
    void redisCliDrivesIt() {
        Prerequisites.program("redis-cli");
        try (Program server = serve()) {
            assertThat(tool("redis-cli", "SET", "greeting", "hello world")).isEqualTo("OK\n");
            assertThat(tool("redis-cli", "-3", "GET", "greeting")).isEqualTo("hello world\n");
            assertThat(tool("redis-cli", "--scan")).isEqualTo("greeting\n");
            assertThat(tool("redis-cli", "SHUTDOWN")).isEmpty();
            assertThat(server.awaitExit().exitCode()).isZero();
        }
    }

    @Test
    void redisBenchmarkDrivesIt() {
        Prerequisites.program("redis-benchmark");
        try (Program server = serve();
                RespClient client = RespClient.connect(port)) {
            String report = tool("redis-benchmark", "--csv", "-n", "2000", "-P", "4", "-t", "ping,set,get,incr,mset");

            assertThat(report).contains("PING_INLINE", "PING_MBULK", "\"SET", "GET", "INCR", "MSET");
            assertThat(Long.parseLong(client.call("GET", "counter:__rand_int__").text()))
                    .isGreaterThanOrEqualTo(2000);
            assertThat(client.info("total_error_replies")).isEqualTo("0");
            assertThat(server.errors()).isEmpty();
        }
    }

    @Test
    void thePublishedJarHoldsOnlyTheServer() throws IOException {
        try (JarFile jar = new JarFile("target/aevum-server-" + VERSION + ".jar")) {
            assertThat(jar.stream().map(ZipEntry::getName).filter(name -> name.endsWith(".class")))
                    .isNotEmpty()
                    .allMatch(name -> name.startsWith("io/aevum/server/") || name.equals("module-info.class"));
        }
    }

    private Program serve(String... flags) {
        List<String> arguments = new ArrayList<>(List.of("--port", Integer.toString(port), "--dir", folder.toString()));
        TestServer.settingsFromProperties().forEach((name, value) -> arguments.addAll(List.of("--" + name, value)));
        arguments.addAll(List.of(flags));
        Program server = Program.start(jar(arguments));
        assertThat(server.awaitOutput(READY)).as(server::errors).isTrue();
        return server;
    }

    private String tool(String name, String... arguments) {
        List<String> command = new ArrayList<>(List.of(name, "-h", "127.0.0.1", "-p", Integer.toString(port)));
        command.addAll(List.of(arguments));
        Program.Result result = Program.run(new ProcessBuilder(command));
        assertThat(result.errors()).isEmpty();
        assertThat(result.exitCode()).isZero();
        return result.output();
    }

    private void assertRefused(List<String> arguments, String cause) {
        Program.Result result = Program.run(jar(arguments));

        assertThat(result.exitCode()).isEqualTo(1);
        assertThat(result.errors()).hasLineCount(1).contains(cause);
        assertThat(result.output()).doesNotContain(READY);
    }

    private ProcessBuilder jar(List<String> arguments) {
        List<String> command = new ArrayList<>(List.of(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-jar",
                Path.of("target/aevum-server.jar").toAbsolutePath().toString()));
        command.addAll(arguments);
        ProcessBuilder builder = new ProcessBuilder(command).directory(folder.toFile());
        // The JVM announces each of these on standard error.
        builder.environment().keySet().removeAll(List.of("JAVA_TOOL_OPTIONS", "JDK_JAVA_OPTIONS", "_JAVA_OPTIONS"));
        return builder;
    }
}
