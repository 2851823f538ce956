package io.aevum.server.embedding;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import io.aevum.server.AevumServer;
import io.aevum.server.testing.Resp;
import io.aevum.server.testing.RespClient;
import io.aevum.server.testing.TestClock;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.BindException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CyclicBarrier;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class AevumServerTest {
    private final AevumServer.Builder builder = AevumServer.builder().port(0);

    @TempDir
    private Path folder;

    @Test
    void byDefaultItBindsLoopbackAndKeepsNoFile() {
        try (AevumServer server = builder.start();
                RespClient client = RespClient.connect(server.port())) {
            assertThat(setting(client, "port")).isEqualTo(Integer.toString(server.port()));
            assertThat(setting(client, "bind")).isEqualTo("127.0.0.1");
            assertThat(setting(client, "save")).isEmpty();
            assertThat(setting(client, "appendonly")).isEqualTo("no");
        }
    }

    @Test
    void settingsGoByTheirRedisNames() {
        builder.set("MAXMEMORY", "64mb")
                .set("save", "900 1")
                .set("dir", folder.toString())
                .set("client-output-buffer-limit", "pubsub 1mb 0 0")
                .set("user", "app on >grüße ~* +@all");
        try (AevumServer server = builder.start();
                RespClient client = RespClient.connect(server.port())) {
            assertThat(setting(client, "maxmemory")).isEqualTo("67108864");
            assertThat(setting(client, "save")).isEqualTo("900 1");
            assertThat(setting(client, "client-output-buffer-limit")).endsWith("pubsub 1048576 0 0");
            assertThat(client.call("ACL", "USERS").texts()).containsExactly("app", "default");
        }
    }

    @Test
    void theVeryNextCommandSeesTheClockMove() {
        TestClock clock = new TestClock();
        try (AevumServer server = builder.clock(clock).start();
                RespClient client = RespClient.connect(server.port())) {
            for (int i = 0; i < 500; i++) {
                client.call("SET", "k", "v", "EX", 3600);
                clock.advance(Duration.ofMinutes(59));
                assertThat(client.call("TTL", "k").integer()).isEqualTo(60);
                clock.advance(Duration.ofMinutes(2));
                assertThat(client.call("GET", "k")).isEqualTo(Resp.NIL);
            }
        }
    }

    @Test
    void movingTheClockAnnouncesAnExpiryThatNobodyAskedAbout() {
        TestClock clock = new TestClock();
        builder.clock(clock).set("notify-keyspace-events", "Ex");
        try (AevumServer server = builder.start();
                RespClient client = RespClient.connect(server.port())) {
            client.call("SET", "k", "v", "EX", 3600);
            client.call("SUBSCRIBE", "__keyevent@0__:expired");

            clock.advance(Duration.ofHours(2));

            assertThat(client.read().texts()).endsWith("k");
        }
    }

    @Test
    void closeSavesIfToldToAndStartReturnsWithTheDataLoaded() {
        builder.set("dir", folder.toString()).set("save", "3600 1");
        for (long run = 1; run <= 2; run++) {
            try (AevumServer server = builder.start();
                    RespClient client = RespClient.connect(server.port())) {
                assertThat(client.call("INCR", "runs").integer()).isEqualTo(run);
            }
        }
    }

    @Test
    void aBadSettingIsNamed() {
        assertThatThrownBy(AevumServer.builder().set("max-memory", "1")::start)
                .isInstanceOf(IllegalArgumentException.class)
                .hasMessageContaining("max-memory");
        assertThatThrownBy(AevumServer.builder().port(70_000)::start)
                .isInstanceOf(IllegalArgumentException.class)
                .hasMessageContaining("\"70000\" for port");
    }

    @Test
    void aTakenPortIsThrownWithItsCause() {
        try (AevumServer owner = builder.start()) {
            assertThatThrownBy(builder.port(owner.port())::start)
                    .isInstanceOf(UncheckedIOException.class)
                    .hasCauseInstanceOf(BindException.class)
                    .hasMessageContaining("127.0.0.1:" + owner.port());
        }
    }

    @Test
    void aDamagedSnapshotIsThrownAndKept() throws IOException {
        Path snapshot = Files.writeString(folder.resolve("dump.rdb"), "not a snapshot");

        assertThatThrownBy(builder.set("dir", folder.toString()).set("save", "1 1")::start)
                .isInstanceOf(UncheckedIOException.class)
                .hasMessageContaining("dump.rdb");
        assertThat(snapshot).hasContent("not a snapshot");
    }

    @Test
    void closeEndsAScriptThatNeverWouldAndFreesThePort() throws IOException {
        AevumServer server = builder.set("busy-reply-threshold", "1").start();
        try (RespClient looping = RespClient.connect(server.port());
                RespClient other = RespClient.connect(server.port())) {
            looping.send("EVAL", "while true do end", 0);
            await().until(() -> !other.call("PING").equals(Resp.PONG));

            server.close();
            server.close();

            assertThat(other.read()).isEqualTo(Resp.CLOSED);
        }
        new ServerSocket(server.port(), 1, InetAddress.getByName("127.0.0.1")).close();
    }

    @Test
    void closeKeepsTheCallersInterrupt() {
        AevumServer server = builder.start();
        Thread.currentThread().interrupt();

        server.close();

        assertThat(Thread.interrupted()).isTrue();
        assertThatThrownBy(() -> RespClient.connect(server.port())).isInstanceOf(UncheckedIOException.class);
    }

    @Test
    void twentyServersRunAtOnceAndShareNothing() throws Exception {
        int count = 20;
        CyclicBarrier together = new CyclicBarrier(count);
        Callable<List<String>> user = () -> {
            try (AevumServer server = AevumServer.builder().port(0).start();
                    RespClient client = RespClient.connect(server.port())) {
                client.call("EVAL", "return redis.call('rpush', 'ports', ARGV[1])", 0, server.port());
                client.call("CONFIG", "SET", "timeout", server.port());
                together.await(60, TimeUnit.SECONDS);
                assertThat(setting(client, "timeout")).isEqualTo(Integer.toString(server.port()));
                return client.call("LRANGE", "ports", 0, -1).texts();
            }
        };
        ExecutorService threads = Executors.newFixedThreadPool(count);
        try {
            for (Future<List<String>> ports : threads.invokeAll(Collections.nCopies(count, user))) {
                assertThat(ports.get()).hasSize(1);
            }
        } finally {
            threads.shutdown();
        }
    }

    private static String setting(RespClient client, String name) {
        return client.call("CONFIG", "GET", name).item(1).text();
    }
}
