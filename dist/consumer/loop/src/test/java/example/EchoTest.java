package example;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.net.Socket;
import java.nio.file.Path;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;

class EchoTest {
    @Test
    void theReadmesServerEchoesOnEpoll() throws IOException {
        String java = Path.of(System.getProperty("java.home"), "bin", "java").toString();
        Process echo = new ProcessBuilder(java, "-cp", System.getProperty("java.class.path"), Echo.class.getName())
                .redirectError(ProcessBuilder.Redirect.INHERIT)
                .start();
        try {
            String line = echo.inputReader().readLine();
            Matcher port = Pattern.compile("Echoing on .*:(\\d+)] with epoll").matcher(line);
            assertTrue(port.matches(), line);
            try (Socket client = new Socket("127.0.0.1", Integer.parseInt(port.group(1)))) {
                client.getOutputStream().write("hello".getBytes(UTF_8));

                assertEquals("hello", new String(client.getInputStream().readNBytes(5), UTF_8));
            }
        } finally {
            echo.destroyForcibly();
        }
    }
}
