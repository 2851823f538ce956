package io.aevum.server;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.sun.management.ThreadMXBean;
import io.aevum.server.testing.Resp;
import io.aevum.server.testing.RespClient;
import io.aevum.server.testing.TestServer;
import java.io.ByteArrayOutputStream;
import java.lang.management.ManagementFactory;
import java.time.Duration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What the server's thread takes from the heap, as the JVM counts it. */
class AllocationTest {
    private static final ThreadMXBean THREADS = (ThreadMXBean) ManagementFactory.getThreadMXBean();
    private static final int REQUESTS_PER_ROUND = 256;
    private static final String VALUE = "0123456789abcdef";

    @ParameterizedTest
    @ValueSource(ints = {1, 64})
    void getAllocatesNothing(int pipeline) {
        assertAllocatesNothing(pipeline, Resp.bulk(VALUE), "GET", "k");
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 64})
    void setOverAValueOfTheSameSizeAllocatesNothing(int pipeline) {
        assertAllocatesNothing(pipeline, Resp.OK, "SET", "k", "fedcba9876543210");
    }

    @Test
    void aDeclaredLengthReservesNoMemory() {
        try (TestServer server = TestServer.start()) {
            RespClient observer = server.connect();
            assertThat(observer.info("connected_clients")).isEqualTo("1");
            long thread = threadOf(server);
            long before = THREADS.getThreadAllocatedBytes(thread);

            for (String start :
                    new String[] {"*2\r\n$4\r\nECHO\r\n$500000000\r\nab", "*2000000000\r\n$4\r\nMGET\r\n"}) {
                // One write is read at once, so the reply to PING shows that the lengths were read too.
                assertThat(server.connect().sendRaw("PING\r\n" + start).read()).isEqualTo(Resp.PONG);
            }

            assertThat(observer.info("connected_clients")).isEqualTo("3");
            assertThat(THREADS.getThreadAllocatedBytes(thread) - before).isBetween(1L, 1_000_000L);
        }
    }

    /**
     * An object takes 16 bytes or more, so under one byte a request means none for each. Rounds repeat because the
     * first ones load classes, and what is left over is serverCron's.
     */
    private static void assertAllocatesNothing(int pipeline, Resp reply, Object... command) {
        ByteArrayOutputStream batch = new ByteArrayOutputStream();
        for (int i = 0; i < pipeline; i++) {
            batch.writeBytes(RespClient.encode(command));
        }
        try (TestServer server = TestServer.start()) {
            RespClient client = server.connect();
            client.call("SET", "k", VALUE);
            long thread = threadOf(server);

            await().atMost(RespClient.PATIENCE)
                    .pollInterval(Duration.ofMillis(1))
                    .untilAsserted(() -> {
                        long before = THREADS.getThreadAllocatedBytes(thread);
                        for (int sent = 0; sent < REQUESTS_PER_ROUND; sent += pipeline) {
                            client.sendRaw(batch.toByteArray());
                            for (int i = 0; i < pipeline; i++) {
                                assertThat(client.read()).isEqualTo(reply);
                            }
                        }
                        assertThat(before).isPositive();
                        assertThat(THREADS.getThreadAllocatedBytes(thread) - before)
                                .isLessThan(REQUESTS_PER_ROUND);
                    });
        }
    }

    private static long threadOf(TestServer server) {
        return Thread.getAllStackTraces().keySet().stream()
                .filter(thread -> thread.getName().equals("aevum-main-" + server.port()))
                .findAny()
                .orElseThrow()
                .getId();
    }
}
