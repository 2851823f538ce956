package io.aevum.server.limits;

import static io.aevum.server.limits.Probes.MB;
import static io.aevum.server.limits.Probes.awaitGone;
import static io.aevum.server.limits.Probes.awaitHeld;
import static io.aevum.server.limits.Probes.eventually;
import static io.aevum.server.limits.Probes.fields;
import static io.aevum.server.limits.Probes.id;
import static org.assertj.core.api.Assertions.assertThat;

import io.aevum.server.testing.Resp;
import io.aevum.server.testing.RespClient;
import io.aevum.server.testing.TestClock;
import io.aevum.server.testing.TestServer;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** What transcripts cannot hold of client control, because it takes an id, an address or a clock. */
class ClientControlTest {
    private final TestClock clock = new TestClock();
    private final TestServer server = TestServer.start(clock);
    private final RespClient admin = server.connect();

    @AfterEach
    void stop() {
        server.close();
    }

    @Test
    void killFindsAClientByIdOrAddress() {
        List<RespClient> victims = Stream.generate(server::connect).limit(4).toList();
        List<Map<String, String>> lines =
                victims.stream().map(victim -> fields(admin, id(victim))).toList();

        assertThat(admin.call("CLIENT", "KILL", "ID", lines.get(0).get("id")).integer())
                .isOne();
        assertThat(victims.get(0).read()).isEqualTo(Resp.CLOSED);
        assertThat(admin.call("CLIENT", "KILL", lines.get(1).get("addr"))).isEqualTo(Resp.OK);
        assertThat(victims.get(1).read()).isEqualTo(Resp.CLOSED);
        assertThat(admin.call("CLIENT", "KILL", "ADDR", lines.get(2).get("addr"))
                        .integer())
                .isOne();
        assertThat(victims.get(2).read()).isEqualTo(Resp.CLOSED);
        assertThat(admin.call("CLIENT", "KILL", "LADDR", "127.0.0.1:" + server.port())
                        .integer())
                .isOne();
        assertThat(victims.get(3).read()).isEqualTo(Resp.CLOSED);
    }

    @Test
    void noKeyExpiresDuringAPause() {
        admin.call("SET", "k", "v", "EX", 10);
        admin.call("CLIENT", "PAUSE", 100_000, "WRITE");
        clock.advance(Duration.ofSeconds(11));

        assertThat(admin.call("GET", "k")).isEqualTo(Resp.NIL);
        assertThat(admin.call("DBSIZE").integer()).isOne();
        assertThat(admin.info("expired_keys")).isEqualTo("0");

        admin.call("CLIENT", "UNPAUSE");
        eventually(() -> assertThat(admin.call("DBSIZE").integer()).isZero());
    }

    /** Nothing can look on during such a pause, so this holds only that it does not end early. */
    @Test
    void aPauseOfAllHoldsReadsAndEvenUnpause() {
        RespClient reader = server.connect();
        long start = System.nanoTime();
        admin.call("CLIENT", "PAUSE", 200, "ALL");

        admin.send("CLIENT", "UNPAUSE");
        assertThat(reader.call("GET", "k")).isEqualTo(Resp.NIL);

        assertThat(Duration.ofNanos(System.nanoTime() - start)).isGreaterThanOrEqualTo(Duration.ofMillis(200));
        assertThat(admin.read()).isEqualTo(Resp.OK);
    }

    @Test
    void aLongPipelineBehindAPausedCommandRunsInOrderAndInTurns() {
        int count = 300_000;
        RespClient busy = server.connect();
        RespClient other = server.connect();
        long busyId = id(busy);
        long otherId = id(other);
        admin.call("CLIENT", "PAUSE", 100_000, "WRITE");
        CompletableFuture<?> sent = CompletableFuture.runAsync(() -> busy.sendRaw("INCR n\r\n".repeat(count)));
        awaitHeld(admin, busyId);
        sent.orTimeout(RespClient.PATIENCE.toSeconds(), TimeUnit.SECONDS).join();
        other.sendRaw("SET other 1\r\nGET n\r\n");
        awaitHeld(admin, otherId);

        admin.call("CLIENT", "UNPAUSE");

        assertThat(other.read()).isEqualTo(Resp.OK);
        assertThat(Long.parseLong(other.read().text())).isBetween(1L, count - 1L);
        busy.shutdownOutput();
        long inOrder = 0;
        while (inOrder < count && busy.read().integer() == inOrder + 1) {
            inOrder++;
        }
        assertThat(inOrder).isEqualTo(count);
        assertThat(busy.read()).isEqualTo(Resp.CLOSED);
    }

    @Test
    void largeArgumentsBehindAPausedCommandArriveWhole() {
        byte[] value = new byte[MB];
        new Random(1).nextBytes(value);
        RespClient writer = server.connect();
        long writerId = id(writer);
        admin.call("CLIENT", "PAUSE", 100_000, "WRITE");
        writer.send("SET", "a", value).send("MSET", "b", value, "c", "small").send("GET", "b");
        awaitHeld(admin, writerId);

        admin.call("CLIENT", "UNPAUSE");

        assertThat(writer.read()).isEqualTo(Resp.OK);
        assertThat(writer.read()).isEqualTo(Resp.OK);
        assertThat(Arrays.mismatch(writer.read().bytes(), value)).isNegative();
        assertThat(Arrays.mismatch(writer.call("GET", "a").bytes(), value)).isNegative();
        assertThat(fields(admin, writerId)).containsEntry("qbuf", "0").containsEntry("argv-mem", "0");
    }

    @Test
    void timeoutClosesAnIdleClientButNotABusyOrAPausedOne() {
        try (TestServer impatient = TestServer.start("timeout", "1")) {
            RespClient paused = impatient.connect();
            paused.sendRaw("CLIENT PAUSE 100000 WRITE\r\nSET k v\r\n");
            assertThat(paused.read()).isEqualTo(Resp.OK);
            RespClient busy = impatient.connect();
            RespClient idle = impatient.connect();

            awaitGone(busy, id(idle));

            assertThat(idle.read()).isEqualTo(Resp.CLOSED);
            busy.call("CLIENT", "UNPAUSE");
            assertThat(paused.read()).isEqualTo(Resp.OK);
        }
    }
}
