package io.aevum.server.replication;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.aevum.server.differential.Contents;
import io.aevum.server.testing.Oracle;
import io.aevum.server.testing.Prerequisites;
import io.aevum.server.testing.Resp;
import io.aevum.server.testing.RespClient;
import io.aevum.server.testing.RunningServer;
import io.aevum.server.testing.TestServer;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.SplittableRandom;
import org.awaitility.core.ThrowingRunnable;
import org.junit.jupiter.api.AfterEach;

/** Starts servers and links them, and closes all that a test has started. */
abstract class Nodes {
    /** Who plays a part. */
    enum Make {
        AEVUM,
        REDIS
    }

    private final Deque<AutoCloseable> started = new ArrayDeque<>();

    @AfterEach
    final void closeAll() throws Exception {
        while (!started.isEmpty()) {
            started.pop().close();
        }
    }

    final <T extends AutoCloseable> T own(T thing) {
        started.push(thing);
        return thing;
    }

    final RunningServer start(String... namesAndValues) {
        return start(Make.AEVUM, namesAndValues);
    }

    final RunningServer start(Make make, String... namesAndValues) {
        return start(make, Map.of(), namesAndValues);
    }

    /** It starts a diskless sync at once, where the default is to wait five seconds for more replicas. */
    final RunningServer start(Make make, Map<String, String> base, String... namesAndValues) {
        Map<String, String> settings = new LinkedHashMap<>(base);
        settings.put("repl-diskless-sync-delay", "0");
        for (int i = 0; i < namesAndValues.length; i += 2) {
            settings.put(namesAndValues[i], namesAndValues[i + 1]);
        }
        if (make == Make.REDIS) {
            Prerequisites.oracle();
            return own(Oracle.start(settings));
        }
        return own(TestServer.start(settings));
    }

    /** Starts an Aevum that follows a primary, and returns once it has caught up. */
    final RunningServer startReplicaOf(RunningServer primary, String... namesAndValues) {
        RunningServer replica = start(Make.AEVUM, Map.of("replicaof", "127.0.0.1 " + primary.port()), namesAndValues);
        awaitInStep(primary, replica);
        return replica;
    }

    static void follow(RunningServer replica, int port) {
        assertThat(ask(replica, "REPLICAOF", "127.0.0.1", port)).isEqualTo(Resp.OK);
    }

    static Resp ask(RunningServer server, Object... command) {
        try (RespClient client = RespClient.connect(server.port())) {
            return client.call(command);
        }
    }

    static String info(RunningServer server, String field) {
        try (RespClient client = RespClient.connect(server.port())) {
            return client.info(field);
        }
    }

    static void awaitInfo(RunningServer server, String text) {
        eventually(() -> assertThat(ask(server, "INFO", "everything").text()).contains(text));
    }

    /** Waits until the replica has run all that the primary had when this was called. */
    static void awaitInStep(RunningServer primary, RunningServer replica) {
        eventually(() -> {
            long offset = Long.parseLong(info(primary, "master_repl_offset"));
            assertThat(info(replica, "master_link_status")).isEqualTo("up");
            assertThat(info(replica, "master_replid")).isEqualTo(info(primary, "master_replid"));
            assertThat(Long.parseLong(info(replica, "slave_repl_offset"))).isGreaterThanOrEqualTo(offset);
        });
    }

    static void assertSameData(RunningServer primary, RunningServer replica) {
        awaitInStep(primary, replica);
        assertThat(Contents.of(replica)).isNotEmpty().isEqualTo(Contents.of(primary));
    }

    static void eventually(ThrowingRunnable assertion) {
        await().pollInSameThread()
                .pollDelay(Duration.ZERO)
                .pollInterval(Duration.ofMillis(10))
                .atMost(Duration.ofSeconds(60))
                .untilAsserted(assertion);
    }

    /** Writes keys of 100 KB, which do not compress. */
    static void fill(RunningServer server, String prefix, int keys) {
        SplittableRandom random = new SplittableRandom(keys);
        try (RespClient client = RespClient.connect(server.port())) {
            byte[] value = new byte[100_000];
            for (int i = 0; i < keys; i++) {
                random.nextBytes(value);
                assertThat(client.call("SET", prefix + i, value)).isEqualTo(Resp.OK);
            }
        }
    }
}
