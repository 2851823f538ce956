package io.aevum.core;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.BufferedReader;
import java.net.InetAddress;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ManualExamplesTest {
    private static final Pattern PROGRAM = Pattern.compile("```java\\R(import .*?)```", Pattern.DOTALL);

    @ParameterizedTest
    @CsvSource({
        "reactor.md, EchoServer, hello",
        "threads.md, OneLoop, HELLO",
        "threads.md, Workers, HELLO",
        "threads.md, Group, HELLO"
    })
    @Timeout(value = 120, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
    void theServerOnThePageCompilesAndAnswers(String page, String name, String answer, @TempDir Path folder)
            throws Exception {
        String program = PROGRAM.matcher(Files.readString(Path.of("..", "docs", page)))
                .results()
                .map(example -> example.group(1))
                .filter(text -> text.contains("class " + name + " "))
                .findAny()
                .orElseThrow();
        Process server = new ProcessBuilder(
                        Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                        "--enable-native-access=ALL-UNNAMED",
                        "-XX:TieredStopAtLevel=1",
                        "-cp",
                        System.getProperty("java.class.path"),
                        Files.writeString(folder.resolve(name + ".java"), program)
                                .toString(),
                        "0")
                .redirectError(folder.resolve("errors").toFile())
                .start();
        try (BufferedReader output = server.inputReader()) {
            String line = output.readLine();
            assertThat(line).as(Files.readString(folder.resolve("errors"))).matches("\\D+\\d+\\D*");
            try (Socket client =
                    new Socket(InetAddress.getLoopbackAddress(), Integer.parseInt(line.replaceAll("\\D", "")))) {
                client.getOutputStream().write("hello".getBytes(US_ASCII));
                client.shutdownOutput();
                assertThat(client.getInputStream().readAllBytes())
                        .asString(US_ASCII)
                        .isEqualTo(answer);
            }
        } finally {
            server.destroyForcibly().waitFor();
        }
    }
}
