package io.aevum.core;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.BufferedReader;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

class ReactorPageTest {
    @Test
    @Timeout(value = 120, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
    void theEchoServerOnThePageCompilesAndEchoes(@TempDir Path folder) throws Exception {
        String page = Files.readString(Path.of("..", "docs", "reactor.md"));
        Matcher example =
                Pattern.compile("```java\\R(import .*?)```", Pattern.DOTALL).matcher(page);
        assertThat(example.find()).isTrue();
        Path source = Files.writeString(folder.resolve("EchoServer.java"), example.group(1));
        String java = Path.of(System.getProperty("java.home"), "bin", "java").toString();
        Process server = new ProcessBuilder(
                        java,
                        "--enable-native-access=ALL-UNNAMED",
                        "-cp",
                        System.getProperty("java.class.path"),
                        source.toString(),
                        "0")
                .redirectError(folder.resolve("errors").toFile())
                .start();
        try (BufferedReader output = server.inputReader();
                Socket client = new Socket()) {
            String line = output.readLine();
            assertThat(line).as(Files.readString(folder.resolve("errors"))).matches("Echoing on port \\d+ with select");
            client.connect(
                    new InetSocketAddress(InetAddress.getLoopbackAddress(), Integer.parseInt(line.split(" ")[3])));
            client.getOutputStream().write("hello".getBytes(US_ASCII));
            client.shutdownOutput();
            assertThat(client.getInputStream().readAllBytes())
                    .asString(US_ASCII)
                    .isEqualTo("hello");
        } finally {
            server.destroyForcibly().waitFor();
        }
    }
}
