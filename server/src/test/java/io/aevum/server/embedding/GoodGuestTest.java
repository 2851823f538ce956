package io.aevum.server.embedding;

import static org.assertj.core.api.Assertions.assertThat;

import io.aevum.server.testing.OnEachBackend;
import io.aevum.server.testing.Program;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

/** What a server does to the process around it, seen in a JVM that holds nothing but a {@link HostProgram}. */
@DisabledOnOs(value = OS.WINDOWS, disabledReason = "It counts descriptors and sends a signal.")
class GoodGuestTest {
    private static final int KILLED_BY_SIGTERM = 128 + 15;

    @TempDir
    private Path folder;

    @OnEachBackend
    void closeLeavesNoThreadDescriptorOrDirectMemory(String backend) {
        Program.Result result = Program.run(host("leaks", backend));

        assertThat(result.errors()).isEmpty();
        assertThat(result.exitCode()).isZero();
        assertThat(result.output()).isEmpty();
    }

    @Test
    void itPrintsNothingWritesNoFileAndLeavesExitAndSignalsToTheHost() throws IOException {
        try (Program host = Program.start(host("quiet"))) {
            assertThat(host.awaitOutput(HostProgram.ALIVE)).as(host::errors).isTrue();

            ProcessHandle.of(host.pid()).orElseThrow().destroy();

            Program.Result result = host.awaitExit();
            assertThat(result.exitCode()).isEqualTo(KILLED_BY_SIGTERM);
            assertThat(result.output()).isEqualTo(HostProgram.ALIVE);
            assertThat(result.errors()).isEmpty();
        }
        try (Stream<Path> files = Files.list(folder)) {
            assertThat(files).isEmpty();
        }
    }

    @Test
    void warningsReachAHostThatAsksForThem() {
        Program.Result result = Program.run(host("logs"));

        assertThat(result.errors()).containsOnlyOnce(HostProgram.WARNING);
        assertThat(result.output()).containsOnlyOnce(HostProgram.WARNING).doesNotContain("Ready to accept");
    }

    private ProcessBuilder host(String... arguments) {
        Stream<String> java = Stream.of(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-XX:TieredStopAtLevel=1",
                "-Xmn512m", // So that no collection hides a buffer that was only dropped.
                "-Djava.io.tmpdir=" + folder,
                "--enable-native-access=ALL-UNNAMED",
                "-cp",
                System.getProperty("java.class.path"),
                HostProgram.class.getName());
        ProcessBuilder builder =
                new ProcessBuilder(Stream.concat(java, Stream.of(arguments)).toList());
        builder.environment().keySet().removeAll(List.of("JAVA_TOOL_OPTIONS", "JDK_JAVA_OPTIONS", "_JAVA_OPTIONS"));
        return builder.directory(folder.toFile());
    }
}
