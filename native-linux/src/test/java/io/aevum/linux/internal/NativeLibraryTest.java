package io.aevum.linux.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.aevum.core.EventLoop;
import io.aevum.internal.io.netty.channel.epoll.Native;
import java.io.File;
import java.io.IOException;
import java.lang.invoke.MethodType;
import java.net.URISyntaxException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

@EnabledOnOs(OS.LINUX)
class NativeLibraryTest {
    @TempDir
    Path folder;

    @Test
    void muslIsRecognisedAmongTheMappedFiles() throws IOException {
        assertThat(NativeLibrary.load(memoryMap("/lib/ld-musl-x86_64.so.1"))).hasMessageContaining("runs on musl");
        assertThat(NativeLibrary.load(memoryMap("/home/musl/lib/libc.so.6"))).isNull();
    }

    @Test
    void aMissingMemberNamesTheVersionOfNetty() {
        assertThatThrownBy(() -> EpollWait.find("epollWait9", MethodType.methodType(int.class)))
                .satisfies(failure -> assertThat(NativeLibrary.explain(failure))
                        .hasMessageContaining("epollWait9")
                        .hasMessageContaining("the version found is 4.2."));
    }

    @Test
    void loadingPrintsNothing() throws Exception {
        assertThat(runProgram(System.getProperty("java.class.path"))).containsExactly("epoll", "epoll", "epoll");
    }

    @Test
    void anUnusableTempFolderIsLoggedOnceAndFailsByName() throws Exception {
        Path notAFolder = Files.createFile(folder.resolve("file"));
        List<String> output =
                runProgram(System.getProperty("java.class.path"), "-Dio.netty.native.workdir=" + notAFolder);
        assertFellBack(output, "-Dio.netty.native.workdir");
    }

    @Test
    void anotherProcessorFallsBack() throws Exception {
        List<String> output = runProgram(System.getProperty("java.class.path"), "-Dos.arch=riscv64");
        assertFellBack(output, "has no epoll library for riscv64");
    }

    @Test
    void aClassPathWithoutTheBindingFallsBack() throws Exception {
        assertFellBack(runProgram(classPathWithout(Native.class)), "the version found is none");
    }

    private static void assertFellBack(List<String> output, String cause) {
        assertThat(output)
                .filteredOn(line -> line.contains("Falling back"))
                .singleElement()
                .asString()
                .contains(cause);
        assertThat(output).containsSequence("select", "select");
        assertThat(output.get(output.size() - 1))
                .startsWith("the epoll back end is unavailable")
                .contains(cause);
    }

    private static String classPathWithout(Class<?> type) throws URISyntaxException {
        Path home =
                Path.of(type.getProtectionDomain().getCodeSource().getLocation().toURI());
        List<String> entries = Arrays.stream(
                        System.getProperty("java.class.path").split(File.pathSeparator))
                .filter(entry -> !Path.of(entry).equals(home))
                .toList();
        return String.join(File.pathSeparator, entries);
    }

    private Path memoryMap(String library) throws IOException {
        return Files.writeString(folder.resolve("maps"), "7f00-7f10 r-xp 00000000 08:01 42    " + library + "\n");
    }

    private List<String> runProgram(String classPath, String... options) throws Exception {
        List<String> command = new ArrayList<>();
        command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
        command.addAll(List.of(options));
        command.addAll(List.of("--enable-native-access=ALL-UNNAMED", "-cp", classPath, Program.class.getName()));
        Path output = folder.resolve("output");
        ProcessBuilder builder =
                new ProcessBuilder(command).redirectErrorStream(true).redirectOutput(output.toFile());
        builder.environment().keySet().removeAll(List.of("JAVA_TOOL_OPTIONS", "JDK_JAVA_OPTIONS", "_JAVA_OPTIONS"));
        Process process = builder.start();
        try {
            assertThat(process.waitFor(60, TimeUnit.SECONDS)).isTrue();
        } finally {
            process.destroyForcibly();
        }
        assertThat(process.exitValue()).as(Files.readString(output)).isZero();
        return Files.readAllLines(output);
    }

    /** Prints the back ends of two default loops, and then that of a loop that asks for epoll. */
    static final class Program {
        public static void main(String[] arguments) {
            for (int i = 0; i < 2; i++) {
                try (EventLoop loop = EventLoop.create(16)) {
                    System.out.println(loop.apiName());
                }
            }
            try (EventLoop loop = EventLoop.create(16, "epoll")) {
                System.out.println(loop.apiName());
            } catch (IllegalStateException e) {
                System.out.println(e.getMessage());
            }
        }
    }
}
