package io.aevum.server.embedding;

import static org.assertj.core.api.Assertions.assertThat;

import io.aevum.core.EventLoop;
import io.aevum.server.testing.Program;
import java.io.File;
import java.io.IOException;
import java.lang.module.ModuleDescriptor;
import java.lang.module.ModuleFinder;
import java.lang.module.ModuleReader;
import java.lang.module.ModuleReference;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.spi.ToolProvider;
import java.util.stream.Stream;
import java.util.zip.Deflater;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import java.util.zip.ZipOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The published jars as modules, and merged into one. */
class ModulePathIT {
    private static final Pattern RUNTIME_JAR =
            Pattern.compile("(aevum-[a-z-]+|jctools-core|compress-lzf|jspecify)-[\\d.]+(-SNAPSHOT)?\\.jar");
    private static final List<String> JARS = Stream.of(
                    System.getProperty("java.class.path").split(File.pathSeparator))
            .filter(entry -> RUNTIME_JAR.matcher(new File(entry).getName()).matches())
            .toList();
    private static final Set<ModuleReference> MODULES =
            ModuleFinder.of(JARS.stream().map(Path::of).toArray(Path[]::new)).findAll();

    private static final String HOST = """
            package host;

            public class Host {
                public static void main(String[] args) throws Exception {
                    var builder = io.aevum.server.AevumServer.builder().port(0).set("io-threads", "2");
                    try (var server = builder.set("latency-monitor-threshold", "1").start();
                            var socket = new java.net.Socket("127.0.0.1", server.port())) {
                        String value = "compressible".repeat(10);
                        String requests = "SET k " + value + "\\nDUMP k\\nEVAL return(6*7) 0\\nINFO everything\\nQUIT\\n";
                        socket.getOutputStream().write(requests.getBytes());
                        socket.getInputStream().transferTo(System.out);
                    }
                }
            }
            """;

    @TempDir
    private Path folder;

    @Test
    void onlyTheApiIsExported() {
        assertThat(aevumModules()
                        .flatMap(module -> module.descriptor().exports().stream())
                        .filter(exports -> !exports.isQualified())
                        .map(ModuleDescriptor.Exports::source))
                .containsExactlyInAnyOrder(
                        "io.aevum.core", "io.aevum.core.spi", "io.aevum.server", "io.aevum.server.junit");
    }

    @Test
    void noClassOrLibraryHasANameThatAHostsNettyCouldHave() throws IOException {
        assertThat(aevumModules()).hasSize(5);
        for (ModuleReference module : aevumModules().toList()) {
            try (ModuleReader jar = module.open()) {
                assertThat(jar.list())
                        .contains("META-INF/LICENSE")
                        .noneMatch(name -> name.matches("io/netty/.*|.*/libnetty.*|META-INF/io.netty.*"));
            }
        }
    }

    @Test
    void aModuleThatRequiresOnlyTheServerGetsTheNativeBackEnd() throws IOException {
        Path descriptor =
                Files.writeString(folder.resolve("module-info.java"), "module host { requires io.aevum.server; }");
        Path program = Files.writeString(folder.resolve("Host.java"), HOST);
        String classes = folder.resolve("classes").toString();
        String path = String.join(File.pathSeparator, JARS);
        ToolProvider javac = ToolProvider.findFirst("javac").orElseThrow();
        assertThat(javac.run(
                        System.out, System.err, "-p", path, "-d", classes, descriptor.toString(), program.toString()))
                .isZero();

        assertHostRunsOnTheDefaultBackEnd(
                "--enable-native-access=io.aevum.netty",
                "--module-path=" + path + File.pathSeparator + classes,
                "--module=host/host.Host");
    }

    /** With its defaults, maven-shade keeps only the first of the files that share a name. */
    @Test
    void aMergedJarThatKeptOneServicesFileGetsTheNativeBackEnd() throws IOException {
        Path merged = folder.resolve("merged.jar");
        Set<String> names = new HashSet<>();
        try (ZipOutputStream output = new ZipOutputStream(Files.newOutputStream(merged))) {
            output.setLevel(Deflater.NO_COMPRESSION);
            for (String path : JARS) {
                try (ZipFile jar = new ZipFile(path)) {
                    for (ZipEntry entry : Collections.list(jar.entries())) {
                        if (names.add(entry.getName())) {
                            output.putNextEntry(new ZipEntry(entry.getName()));
                            jar.getInputStream(entry).transferTo(output);
                        }
                    }
                }
            }
        }

        // JDK 25 runs a source file only from the folder of its package.
        Path program = Files.createDirectory(folder.resolve("host")).resolve("Host.java");
        Files.writeString(program, HOST);

        assertHostRunsOnTheDefaultBackEnd(
                "--enable-native-access=ALL-UNNAMED", "--class-path=" + merged, program.toString());
    }

    private static void assertHostRunsOnTheDefaultBackEnd(String... arguments) {
        ProcessBuilder java = new ProcessBuilder(
                Path.of(System.getProperty("java.home"), "bin", "java").toString());
        java.command().addAll(List.of(arguments));
        java.environment().keySet().removeAll(List.of("JAVA_TOOL_OPTIONS", "JDK_JAVA_OPTIONS", "_JAVA_OPTIONS"));
        Program.Result result = Program.run(java);

        assertThat(result.errors()).isEmpty();
        assertThat(result.exitCode()).isZero();
        try (EventLoop onTheClassPath = EventLoop.create(16)) {
            assertThat(result.output())
                    .contains(":42", "multiplexing_api:" + onTheClassPath.apiName(), "total_error_replies:0")
                    .contains("aevum_version:" + System.getProperty("aevum.version"));
        }
    }

    private static Stream<ModuleReference> aevumModules() {
        return MODULES.stream().filter(module -> module.descriptor().name().startsWith("io.aevum."));
    }
}
