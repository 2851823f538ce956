package io.aevum.server.limits;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.sun.management.UnixOperatingSystemMXBean;
import io.aevum.server.testing.Resp;
import io.aevum.server.testing.RespClient;
import java.io.UncheckedIOException;
import java.lang.management.ManagementFactory;
import java.time.Duration;
import java.util.Arrays;
import java.util.Map;
import java.util.stream.Collectors;
import org.awaitility.core.ThrowingRunnable;

/** Ways to press a server, and to watch one client through another. */
final class Probes {
    static final int KB = 1024;
    static final int MB = 1024 * KB;

    private static final int SPARE_DESCRIPTORS = 500;

    private Probes() {}

    static void eventually(ThrowingRunnable assertion) {
        await().atMost(RespClient.PATIENCE)
                .pollInSameThread()
                .pollInterval(Duration.ofMillis(5))
                .untilAsserted(assertion);
    }

    static long id(RespClient client) {
        return client.call("CLIENT", "ID").integer();
    }

    /** The fields of a client's line in CLIENT LIST, and none if it is gone. */
    static Map<String, String> fields(RespClient observer, long id) {
        return Arrays.stream(
                        observer.call("CLIENT", "LIST", "ID", id).text().strip().split(" "))
                .filter(field -> !field.isEmpty())
                .map(field -> field.split("=", 2))
                .collect(Collectors.toMap(field -> field[0], field -> field[1]));
    }

    static void awaitGone(RespClient observer, long id) {
        eventually(() -> assertThat(fields(observer, id)).isEmpty());
    }

    static void awaitHeld(RespClient observer, long id) {
        eventually(() -> assertThat(fields(observer, id)).containsEntry("flags", "b"));
    }

    static void awaitAtLeast(RespClient observer, long id, String field, long least) {
        eventually(() -> assertThat(Long.parseLong(fields(observer, id).getOrDefault(field, "-1")))
                .as(field)
                .isGreaterThanOrEqualTo(least));
    }

    /** The start of a SET of the key {@code k}, up to the first byte of its value. */
    static String setHeader(long valueLength) {
        return "*3\r\n$3\r\nSET\r\n$1\r\nk\r\n$" + valueLength + "\r\n";
    }

    /** Returns false if the server has closed the connection. */
    static boolean trySend(RespClient client, byte[] bytes) {
        try {
            client.sendRaw(bytes);
            return true;
        } catch (UncheckedIOException closed) {
            return false;
        }
    }

    static void assertServed(RespClient client) {
        assertThat(client.call("PING")).isEqualTo(Resp.PONG);
    }

    static void assumeDescriptors(int count) {
        assumeTrue(
                ManagementFactory.getOperatingSystemMXBean() instanceof UnixOperatingSystemMXBean unix
                        && unix.getMaxFileDescriptorCount() - unix.getOpenFileDescriptorCount()
                                > count + SPARE_DESCRIPTORS,
                "the descriptor limit is unknown or leaves no room for " + count + " connections");
    }
}
