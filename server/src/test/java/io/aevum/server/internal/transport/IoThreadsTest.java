package io.aevum.server.internal.transport;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.sun.management.UnixOperatingSystemMXBean;
import io.aevum.server.testing.OnEachBackend;
import io.aevum.server.testing.Resp;
import io.aevum.server.testing.RespClient;
import io.aevum.server.testing.TestServer;
import java.io.ByteArrayOutputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.lang.management.ManagementFactory;
import java.net.Socket;
import java.net.SocketException;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

class IoThreadsTest {
    private final ExecutorService pool = Executors.newCachedThreadPool();

    @AfterEach
    void stopPool() {
        pool.shutdownNow();
    }

    @Test
    void withOneThreadNoneOfItIsOnThePath() {
        try (TestServer server = TestServer.start("io-threads", "1")) {
            RespClient client = server.connect();
            client.call("PING");
            assertThat(ioThreads()).isEmpty();
            assertThat(client.info("io_threaded_reads_processed")).isEqualTo("0");
            assertThat(client.info("io_threaded_writes_processed")).isEqualTo("0");
        }
    }

    @Test
    void theThreadsReadAndWriteAndEndWithTheServer() {
        try (TestServer server = start("select")) {
            RespClient client = server.connect();
            client.call("PING");
            assertThat(ioThreads()).hasSize(4);
            assertThat(client.info("io_threaded_reads_processed")).isEqualTo("2");
            assertThat(client.info("io_threaded_writes_processed")).isEqualTo("2");
        }
        assertThat(ioThreads()).isEmpty();
    }

    /** With cron at its slowest and one request at a time, every hop needs its wake-up: a lost one would stall it. */
    @OnEachBackend
    void noWakeUpIsLost(String backend) {
        try (TestServer server = start(backend, "hz", "1")) {
            RespClient client = server.connect();
            for (int i = 1; i <= 2000; i++) {
                assertThat(client.call("INCR", "n").integer()).isEqualTo(i);
            }
        }
    }

    @OnEachBackend
    void everyReplyReachesItsOwnClientOnceAndInOrderThroughKillsResetsLimitsAndShutdown(String backend)
            throws Exception {
        start(backend).close(); // Whatever the JVM opens once, it opens now.
        long descriptors = openDescriptors();
        AtomicLong checked = new AtomicLong();
        try (TestServer server = start(backend, "client-output-buffer-limit", "normal 8mb 0 0")) {
            RespClient admin = server.connect();
            admin.call("SET", "big", "x".repeat(1 << 20));
            BlockingQueue<Long> victims = new LinkedBlockingQueue<>();
            List<Future<?>> work = new ArrayList<>();
            for (int i = 0; i < 4; i++) {
                Random random = new Random(i);
                work.add(repeat(
                        1,
                        () -> assertThat(converse(server.connect(), random, 60, checked))
                                .isTrue()));
            }
            work.add(repeat(25, () -> {
                RespClient doomed = server.connect();
                victims.add(doomed.call("CLIENT", "ID").integer());
                assertThat(converse(doomed, new Random(5), 100_000, checked)).isFalse();
            }));
            work.add(repeat(
                    25,
                    () -> assertThat(admin.call("CLIENT", "KILL", "ID", victims.take())
                                    .integer())
                            .isOne()));
            work.add(repeat(25, () -> resetInMidReply(server.port())));
            work.add(repeat(5, () -> server.connect().sendRaw("GET big\r\n".repeat(100))));
            for (Future<?> future : work) {
                future.get();
            }
            await().until(() ->
                    admin.info("client_output_buffer_limit_disconnections").equals("5"));
            await().until(() -> admin.info("connected_clients").equals("5"));

            work.clear();
            for (int i = 0; i < 4; i++) {
                RespClient client = server.connect();
                work.add(repeat(
                        1,
                        () -> assertThat(converse(client, new Random(6), 100_000, checked))
                                .isFalse()));
            }
            long before = checked.get();
            await().until(() -> checked.get() > before + 2000);
            assertThat(admin.call("SHUTDOWN")).isEqualTo(Resp.CLOSED);
            for (Future<?> future : work) {
                future.get();
            }
        }
        assertThat(ioThreads()).isEmpty();
        assertThat(openDescriptors()).isLessThanOrEqualTo(descriptors);
    }

    /** Sends pipelines that only this client could have sent. Returns false if the connection ended on the way. */
    private static boolean converse(RespClient client, Random random, int rounds, AtomicLong checked) {
        String name = Integer.toHexString(System.identityHashCode(client));
        try {
            for (int round = 0; round < rounds; round++) {
                List<String> words = new ArrayList<>();
                ByteArrayOutputStream pipeline = new ByteArrayOutputStream();
                for (int i = random.nextInt(100); i >= 0; i--) {
                    String word = name + ":" + round + ":" + i + "-".repeat(random.nextInt(200) == 0 ? 150_000 : 9);
                    words.add(word);
                    pipeline.writeBytes(RespClient.encode("ECHO", word));
                }
                client.sendRaw(pipeline.toByteArray());
                for (String word : words) {
                    Resp reply = client.read();
                    if (reply.equals(Resp.CLOSED)) {
                        return false;
                    }
                    assertThat(reply.raw()).isEqualTo(word);
                    checked.incrementAndGet();
                }
            }
            return true;
        } catch (UncheckedIOException e) {
            assertThat(e.getCause()).isInstanceOfAny(SocketException.class, EOFException.class);
            return false;
        }
    }

    private static void resetInMidReply(int port) throws IOException {
        try (Socket socket = new Socket("127.0.0.1", port)) {
            socket.setSoLinger(true, 0);
            socket.getOutputStream().write("GET big\r\n".repeat(4).getBytes(ISO_8859_1));
            assertThat(socket.getInputStream().read()).isEqualTo('$');
        }
    }

    private interface Step {
        void run() throws Exception;
    }

    private Future<?> repeat(int times, Step step) {
        Callable<Void> all = () -> {
            for (int i = 0; i < times; i++) {
                step.run();
            }
            return null;
        };
        return pool.submit(all);
    }

    private static TestServer start(String backend, String... more) {
        List<String> settings = new ArrayList<>(List.of("backend", backend, "io-threads", "4"));
        settings.addAll(List.of(more));
        return TestServer.start(settings.toArray(String[]::new));
    }

    private static List<Thread> ioThreads() {
        return Thread.getAllStackTraces().keySet().stream()
                .filter(thread -> thread.getName().startsWith("aevum-io"))
                .toList();
    }

    /** Windows has no such count, and there the comparison is of nothing. */
    private static long openDescriptors() {
        return ManagementFactory.getOperatingSystemMXBean() instanceof UnixOperatingSystemMXBean unix
                ? unix.getOpenFileDescriptorCount()
                : 0;
    }
}
