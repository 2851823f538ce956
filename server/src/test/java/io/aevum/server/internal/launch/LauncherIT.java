package io.aevum.server.internal.launch;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.aevum.server.testing.Program;
import io.aevum.server.testing.RespClient;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.attribute.FileTime;
import java.nio.file.attribute.PosixFilePermissions;
import java.time.Instant;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

/** bin/aevum-server in a checkout of its own, where a stand-in for Maven "builds" by copying the real jar. */
@DisabledOnOs(OS.WINDOWS)
class LauncherIT {
    private static final String BUILD_OUTPUT = "output of the build";

    private final Map<String, String> environment = new HashMap<>();

    @TempDir
    private Path folder;

    private Path checkout;
    private Path tools;
    private Path launcher;

    @BeforeEach
    void makeCheckout() throws IOException {
        checkout = folder.resolve("a checkout");
        launcher = Files.createDirectories(checkout.resolve("bin")).resolve("aevum-server");
        Files.copy(Path.of("../bin/aevum-server"), launcher, StandardCopyOption.COPY_ATTRIBUTES);
        Files.createDirectories(checkout.resolve("core/src/main"));

        tools = Files.createDirectory(folder.resolve("tools"));
        for (String tool : List.of("dirname", "readlink", "find", "rm", "mkdir", "cp", "ls", "cksum", "mv")) {
            install(tool, "exec '" + onPath(tool) + "' \"$@\"");
        }
        Path jar = Path.of("target/aevum-server.jar").toAbsolutePath();
        installMaven("mkdir -p server/target && cp '" + jar + "' server/target/");
        environment.put("PATH", tools.toString());
        environment.put("JAVA_HOME", System.getProperty("java.home"));
        environment.put("AEVUM_CACHE", "none");
    }

    @Test
    void buildsOnlyWhenTheJarIsMissingOrStale() throws IOException {
        Program.Result first = run("--version");
        assertThat(first.errors()).contains(BUILD_OUTPUT);
        assertThat(first.output()).startsWith("Aevum").hasLineCount(1);

        assertThat(run("--version").errors()).isEmpty();

        Path source = Files.createFile(checkout.resolve("core/src/main/New.java"));
        Files.setLastModifiedTime(source, FileTime.from(Instant.now().plusSeconds(60)));
        assertThat(run("--version").errors()).contains(BUILD_OUTPUT);
    }

    @Test
    void becomesTheServerThroughLinksFromAnyFolder() throws IOException {
        Path relative = Files.createSymbolicLink(tools.resolve("link"), tools.relativize(launcher));
        launcher = Files.createSymbolicLink(folder.resolve("link to link"), relative);
        Path data = Files.createDirectory(folder.resolve("my data"));
        int port = Program.freePort();

        try (Program server = Program.start(command("--port", "" + port, "--dir", "my data", "--save", ""))) {
            assertThat(server.awaitOutput("Ready to accept connections"))
                    .as(server::errors)
                    .isTrue();
            try (RespClient client = RespClient.connect(port)) {
                assertThat(client.info("process_id")).isEqualTo(Long.toString(server.pid()));
                Path dir = Path.of(client.call("CONFIG", "GET", "dir").item(1).text());
                assertThat(dir.toRealPath()).isEqualTo(data.toRealPath());
            }
        }
    }

    @Test
    void aUsersCollectorAndHeapReplaceTheDefaults() {
        environment.put("JAVA_OPTS", "-XX:+UseSerialGC  -Xmx64m -XX:+PrintCommandLineFlags");

        Program.Result result = run("--version");

        assertThat(result.exitCode()).isZero();
        assertThat(result.output())
                .contains("+UseSerialGC", "MaxHeapSize=67108864")
                .doesNotContain("RAMPercentage");
    }

    @Test
    void theCollectorsTuningSuitsAnyHeapAndGivesWayToTheUsersOwn() {
        for (String heap : List.of("-Xmx32m", "-Xms256m -Xmx256m", "-Xmx64g")) {
            environment.put("JAVA_OPTS", heap + " -XX:+PrintCommandLineFlags");
            assertThat(run("--version").output())
                    .contains("+ExplicitGCInvokesConcurrent")
                    .hasLineCount(2);
        }
        for (String own : List.of("-XX:+UseG1GC", "-Xmn16m", "-XX:G1HeapRegionSize=4m", "-XX:+DisableExplicitGC")) {
            environment.put("JAVA_OPTS", own + " -XX:+PrintCommandLineFlags");
            assertThat(run("--version").output()).contains("+UseG1GC").doesNotContain("InitiatingHeapOccupancy");
        }
    }

    @Test
    void theHeapShrinksAfterAFlush() throws IOException {
        int port = Program.freePort();
        environment.put("JAVA_OPTS", "-Xmx1g");
        try (Program server = Program.start(command("--port", "" + port, "--save", ""))) {
            assertThat(server.awaitOutput("Ready to accept connections"))
                    .as(server::errors)
                    .isTrue();
            try (RespClient client = RespClient.connect(port)) {
                for (int key = 0; key < 1000; key++) {
                    client.call("SETRANGE", key, 200_000, "x");
                }
                assertThat(Long.parseLong(client.info("jvm_heap_committed"))).isGreaterThan(200_000_000);

                client.call("FLUSHALL");

                await().until(() -> Long.parseLong(client.info("jvm_heap_committed")) < 100_000_000);
            }
        }
    }

    @Test
    void aCollectorChosenInTheJvmsOwnVariableDoesNotClash() {
        environment.put("JAVA_TOOL_OPTIONS", "-XX:+UseSerialGC");

        assertThat(run("--version").output()).startsWith("Aevum");
    }

    @Test
    void theClassArchiveIsMadeOnceAndOneThatIsDamagedDoesNoHarm() throws IOException {
        // JDK 17 archives no class of a jar whose path has a space.
        launcher = Files.move(checkout, folder.resolve("checkout")).resolve("bin/aevum-server");
        Path cache = folder.resolve("a cache");
        environment.put("AEVUM_CACHE", cache.toString());
        environment.put("JAVA_OPTS", "-Xmx256m -Xlog:class+load");
        String fromArchive = "launch.Main source: shared objects file";

        Program.Result first = run("--version");
        assertThat(first.output()).contains(fromArchive);
        assertThat(first.errors()).containsOnlyOnce("making a class archive");

        Path archive = onlyFileIn(cache);
        Files.delete(archive);
        Files.writeString(archive, "damaged");
        environment.put("JAVA_OPTS", "-Xmx256m");
        Program.Result result = run("--version");

        assertThat(result.output()).startsWith("Aevum").hasLineCount(1);
        assertThat(result.errors()).isEmpty();
        assertThat(onlyFileIn(cache)).hasContent("damaged");
    }

    @Test
    void aCacheThatCannotBeMadeIsDoneWithout() {
        environment.put("AEVUM_CACHE", launcher.resolve("cache").toString());

        assertThat(run("--version").output()).startsWith("Aevum").hasLineCount(1);
    }

    @Test
    void aMissingJavaIsNamed() {
        environment.put("JAVA_HOME", folder.toString());
        assertFails("has no bin/java");

        environment.remove("JAVA_HOME");
        assertFails("Java was not found");
    }

    @Test
    void aMissingMavenIsNamed() throws IOException {
        Files.delete(tools.resolve("mvn"));

        assertFails("Maven (mvn) was not found");
    }

    @Test
    void aFailedBuildLeavesNoJarToRunNextTime() throws IOException {
        installMaven("mkdir -p server/target; echo half > server/target/aevum-server.jar; exit 1");

        assertFails("the build failed");
        assertThat(checkout.resolve("server/target/aevum-server.jar")).doesNotExist();
    }

    private void assertFails(String cause) {
        Program.Result result = run("--version");

        assertThat(result.exitCode()).isEqualTo(1);
        assertThat(result.errors()).contains(cause);
        assertThat(result.output()).isEmpty();
    }

    private void installMaven(String script) throws IOException {
        install("mvn", "echo " + BUILD_OUTPUT + "\n" + script);
    }

    private void install(String name, String script) throws IOException {
        Path tool = Files.writeString(tools.resolve(name), "#!/bin/sh\n" + script + "\n");
        Files.setPosixFilePermissions(tool, PosixFilePermissions.fromString("rwx------"));
    }

    private Program.Result run(String... arguments) {
        return Program.run(command(arguments));
    }

    private ProcessBuilder command(String... arguments) {
        ProcessBuilder builder = new ProcessBuilder(Stream.concat(Stream.of(launcher.toString()), Stream.of(arguments))
                .toList());
        builder.environment().clear();
        builder.environment().putAll(environment);
        return builder.directory(folder.toFile());
    }

    private static Path onlyFileIn(Path folder) throws IOException {
        try (Stream<Path> listing = Files.list(folder)) {
            List<Path> files = listing.toList();
            assertThat(files).hasSize(1);
            return files.get(0);
        }
    }

    private static Path onPath(String tool) {
        return Arrays.stream(System.getenv("PATH").split(File.pathSeparator))
                .map(entry -> Path.of(entry, tool))
                .filter(Files::isExecutable)
                .findFirst()
                .orElseThrow();
    }
}
