package io.aevum.core;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.BufferedReader;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.File;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.ByteBuffer;
import java.nio.channels.ServerSocketChannel;
import java.nio.channels.SocketChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicLong;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import javax.tools.ToolProvider;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The programs of the manual, each in a JVM of its own with a 64 MB heap and the best back end on the class path. */
@Timeout(value = 300, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
public class ManualExamplesTest {
    private static final Pattern PROGRAM =
            Pattern.compile("```java\\R(import .*?public class (\\w+) .*?)```", Pattern.DOTALL);
    private static final InetAddress LOOPBACK = InetAddress.getLoopbackAddress();

    /** Of a prime length, so that bytes which are lost or repeated in blocks do not go unnoticed. */
    private static final ByteBuffer PATTERN = ByteBuffer.allocateDirect(1_000_003)
            .put(LoopFixture.noise(1_000_003))
            .flip();

    @TempDir
    static Path folder;

    private Process process;
    private BufferedReader output;

    /** How much the proxy carries each way. It is the full amount where a native back end is tested. */
    protected long proxiedBytes() {
        return 256L << 20;
    }

    @BeforeAll
    protected static void compileThePrograms() throws IOException {
        List<String> arguments = new ArrayList<>(List.of("-proc:none", "-cp", System.getProperty("java.class.path")));
        for (String page : List.of("reactor.md", "threads.md")) {
            for (Matcher found = PROGRAM.matcher(Files.readString(Path.of("..", "docs", page))); found.find(); ) {
                Path source = folder.resolve(found.group(2) + ".java");
                arguments.add(Files.writeString(source, found.group(1)).toString());
            }
        }
        assertThat(ToolProvider.getSystemJavaCompiler().run(null, null, null, arguments.toArray(String[]::new)))
                .isZero();
    }

    @AfterEach
    protected void stopTheProgram() throws Exception {
        process.destroyForcibly().waitFor();
        assertThat(folder.resolve("errors")).content().doesNotContain("Exception", "Error");
    }

    @ParameterizedTest
    @CsvSource({"EchoServer, hello", "OneLoop, HELLO", "Workers, HELLO", "Group, HELLO"})
    protected void aServerAnswers(String name, String answer) throws Exception {
        try (Socket client = new Socket(LOOPBACK, startServer(name, "0"))) {
            client.getOutputStream().write("hello".getBytes(US_ASCII));
            client.shutdownOutput();
            assertThat(client.getInputStream().readAllBytes())
                    .asString(US_ASCII)
                    .isEqualTo(answer);
        }
    }

    @Test
    protected void theFramedServerAnswersEachFrameAndEndsAtABadLength() throws Exception {
        List<String> frames = List.of("one", "", "two", "x".repeat(200_000));
        try (Socket client = new Socket(LOOPBACK, startServer("FramedServer", "0"))) {
            Future<?> sent = LoopFixture.onOtherThread(() -> {
                DataOutputStream requests = new DataOutputStream(client.getOutputStream());
                for (String frame : frames) {
                    requests.writeInt(frame.length());
                    requests.write(frame.getBytes(US_ASCII));
                }
                requests.writeInt(-1);
                return null;
            });
            DataInputStream replies = new DataInputStream(client.getInputStream());
            for (String frame : frames) {
                assertThat(replies.readNBytes(replies.readInt()))
                        .asString(US_ASCII)
                        .isEqualToIgnoringCase(frame)
                        .doesNotContainPattern("[a-z]");
            }
            assertThat(replies.read()).isNegative();
            sent.get();
        }
    }

    @Test
    protected void theClientComesBackAfterACloseAndAfterARefusal() throws Exception {
        int port;
        try (ServerSocket server = new ServerSocket(0, 1, LOOPBACK)) {
            port = server.getLocalPort();
            start("ReconnectingClient", "localhost", Integer.toString(port));
            greet(server, "first");
            assertThat(output.readLine()).isEqualTo("Down: the server has closed");
            greet(server, "second");
        }
        assertThat(output.lines()
                        .filter(line -> line.startsWith("Down: Connection refused"))
                        .findFirst())
                .isPresent();
        try (ServerSocket server = new ServerSocket(port, 1, LOOPBACK)) {
            greet(server, "third");
        }
    }

    @Test
    protected void theProxyCarriesBothDirectionsUnchangedPastStallsAndAHalfClose() throws Exception {
        long size = proxiedBytes();
        try (ServerSocketChannel backEnd = ServerSocketChannel.open().bind(new InetSocketAddress(LOOPBACK, 0))) {
            int port = startServer(
                    "Proxy", "0", "localhost", Integer.toString(backEnd.socket().getLocalPort()));
            try (SocketChannel client = SocketChannel.open(new InetSocketAddress(LOOPBACK, port));
                    SocketChannel server = backEnd.accept()) {
                // Neither side reads until both senders are stuck.
                Future<?> upload = sendUntilStuck(client, 0, size, true);
                Future<?> firstHalf = sendUntilStuck(server, 1, size / 2, false);
                receive(server, 0, size);
                assertThat(server.read(ByteBuffer.allocate(1))).isNegative();
                upload.get();

                receive(client, 1, size / 2);
                firstHalf.get();
                Future<?> secondHalf = sendUntilStuck(server, 2, size / 2, true);
                receive(client, 2, size / 2);
                assertThat(client.read(ByteBuffer.allocate(1))).isNegative();
                secondHalf.get();
            }
        }
    }

    private void greet(ServerSocket server, String answer) throws IOException {
        try (Socket client = server.accept()) {
            assertThat(client.getInputStream().readNBytes(6)).asString(US_ASCII).isEqualTo("hello\n");
            client.getOutputStream().write((answer + "\n").getBytes(US_ASCII));
            assertThat(output.lines().filter(line -> !line.startsWith("Down")).findFirst())
                    .contains(answer);
        }
    }

    /** Starts to send the pattern on another thread, and returns once that makes no more progress. */
    private static Future<?> sendUntilStuck(SocketChannel channel, int start, long size, boolean ends)
            throws InterruptedException {
        AtomicLong sent = new AtomicLong();
        Future<?> sender = LoopFixture.onOtherThread(() -> {
            while (sent.get() < size) {
                sent.addAndGet(channel.write(patternAt(start + sent.get(), size - sent.get())));
            }
            return ends ? channel.shutdownOutput() : channel;
        });
        for (long before = -1; before < sent.get(); Thread.sleep(200)) {
            before = sent.get();
        }
        assertThat(sent.get())
                .as("what was taken from a sender that nobody reads")
                .isLessThan(size);
        return sender;
    }

    private static void receive(SocketChannel channel, int start, long size) throws IOException {
        ByteBuffer received = ByteBuffer.allocateDirect(PATTERN.capacity());
        for (long done = 0; done < size; done += received.limit()) {
            ByteBuffer expected = patternAt(start + done, size - done);
            int count = channel.read(received.clear().limit(expected.remaining()));
            assertThat(count).as("read after %d bytes", done).isPositive();
            assertThat(received.flip().mismatch(expected.limit(count)))
                    .as("after %d bytes", done)
                    .isNegative();
        }
    }

    private static ByteBuffer patternAt(long index, long most) {
        int offset = (int) (index % PATTERN.capacity());
        return PATTERN.slice(offset, (int) Math.min(PATTERN.capacity() - offset, most));
    }

    /** Returns the port that it prints. */
    private int startServer(String... nameAndArguments) throws IOException {
        start(nameAndArguments);
        String line = output.readLine();
        assertThat(line).as(Files.readString(folder.resolve("errors"))).matches("\\D+\\d+\\D*");
        return Integer.parseInt(line.replaceAll("\\D", ""));
    }

    private void start(String... nameAndArguments) throws IOException {
        ProcessBuilder java = new ProcessBuilder(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "--enable-native-access=ALL-UNNAMED",
                "-XX:TieredStopAtLevel=1",
                "-Xmx64m",
                "-cp",
                folder + File.pathSeparator + System.getProperty("java.class.path"));
        java.command().addAll(List.of(nameAndArguments));
        process = java.redirectError(folder.resolve("errors").toFile()).start();
        output = process.inputReader();
    }
}
