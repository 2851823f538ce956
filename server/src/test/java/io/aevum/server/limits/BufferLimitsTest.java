package io.aevum.server.limits;

import static io.aevum.server.limits.Probes.KB;
import static io.aevum.server.limits.Probes.MB;
import static io.aevum.server.limits.Probes.awaitGone;
import static io.aevum.server.limits.Probes.awaitHeld;
import static io.aevum.server.limits.Probes.eventually;
import static io.aevum.server.limits.Probes.fields;
import static io.aevum.server.limits.Probes.id;
import static io.aevum.server.limits.Probes.trySend;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import io.aevum.server.testing.Resp;
import io.aevum.server.testing.RespClient;
import io.aevum.server.testing.TestServer;
import java.time.Duration;
import org.junit.jupiter.api.Test;

/** The settings that bound a client's buffers. Sizes are well past what the kernel's own buffers take. */
class BufferLimitsTest {
    @Test
    void aRequestPastTheQueryBufferLimitClosesItsClientAndNeverRuns() {
        try (TestServer server = TestServer.start("client-query-buffer-limit", "1mb")) {
            RespClient other = server.connect();
            RespClient client = server.connect();
            assertThat(client.call("SET", "fits", new byte[MB - KB])).isEqualTo(Resp.OK);

            trySend(client, RespClient.encode("SET", "k", new byte[2 * MB]));

            assertThat(client.read()).isEqualTo(Resp.CLOSED);
            assertThat(other.call("EXISTS", "k").integer()).isZero();
        }
    }

    @Test
    void aRequestNearTheQueryBufferLimitIsEitherAnsweredOrNotRun() {
        try (TestServer server = TestServer.start("client-query-buffer-limit", "1mb")) {
            RespClient other = server.connect();
            int answered = 0;
            for (int shortBy = 0; shortBy < 400; shortBy += 20) {
                RespClient client = server.connect();
                trySend(client, RespClient.encode("SET", shortBy, new byte[MB - shortBy]));
                answered += client.read().equals(Resp.OK) ? 1 : 0;
            }
            assertThat(other.call("DBSIZE").integer()).isEqualTo(answered).isBetween(1L, 19L);
        }
    }

    @Test
    void theQueryBufferLimitBoundsWhatWaitsBehindAPausedCommand() {
        try (TestServer server = TestServer.start("client-query-buffer-limit", "1mb")) {
            RespClient admin = server.connect();
            RespClient client = server.connect();
            admin.call("CLIENT", "PAUSE", 100_000, "WRITE");

            trySend(client, "INCR n\r\n".repeat(MB / 4).getBytes(ISO_8859_1));

            assertThat(client.read()).isEqualTo(Resp.CLOSED);
            admin.call("CLIENT", "UNPAUSE");
            assertThat(admin.call("GET", "n")).isEqualTo(Resp.NIL);
        }
    }

    @Test
    void theHardOutputLimitClosesAtOnceAndRunsNothingMore() {
        try (TestServer server = TestServer.start("client-output-buffer-limit", "normal 1mb 0 0")) {
            RespClient other = server.connect();
            other.call("MSET", "fits", new byte[MB - KB], "k", new byte[MB]);
            RespClient client = server.connect();
            long clientId = id(client);
            assertThat(client.call("GET", "fits").raw()).hasSize(MB - KB);

            client.sendRaw("GET k\r\nSET after 1\r\n");

            awaitGone(other, clientId);
            assertThat(other.call("EXISTS", "after").integer()).isZero();
        }
    }

    @Test
    void theSoftOutputLimitClosesOnlyAClientThatStaysOverIt() {
        try (TestServer server = TestServer.start("client-output-buffer-limit", "normal 0 1mb 1")) {
            RespClient reading = server.connect();
            reading.call("SET", "k", new byte[2 * MB]);
            assertThat(reading.call("GET", "k").raw()).hasSize(2 * MB);
            RespClient stuck = server.connect();
            long stuckId = id(stuck);
            long start = System.nanoTime();

            stuck.sendRaw("GET k\r\n".repeat(32));

            awaitGone(reading, stuckId);
            assertThat(Duration.ofNanos(System.nanoTime() - start)).isGreaterThan(Duration.ofSeconds(1));
            assertThat(reading.call("GET", "k").raw()).hasSize(2 * MB);
        }
    }

    @Test
    void maxmemoryClientsClosesTheLargestAndSparesNoEvict() {
        try (TestServer server = TestServer.start("maxmemory-clients", "100mb")) {
            RespClient admin = server.connect();
            admin.call("SET", "k", new byte[MB]);
            RespClient exempt = server.connect();
            exempt.call("CLIENT", "NO-EVICT", "ON");
            long exemptId = hoard(admin, exempt, 150);
            long largestId = hoard(admin, server.connect(), 90);

            long smallerId = hoard(admin, server.connect(), 60);

            awaitGone(admin, largestId);
            assertThat(fields(admin, smallerId)).isNotEmpty();
            assertThat(fields(admin, exemptId)).isNotEmpty();

            exempt.send("CLIENT", "NO-EVICT", "OFF");
            awaitGone(admin, exemptId);
            assertThat(fields(admin, smallerId)).isNotEmpty();
        }
    }

    @Test
    void maxmemoryClientsCountsPausedRequests() {
        try (TestServer server = TestServer.start("maxmemory-clients", "3mb")) {
            RespClient admin = server.connect();
            RespClient first = server.connect();
            long firstId = id(first);
            admin.call("CLIENT", "PAUSE", 100_000, "WRITE");
            first.send("SET", "first", new byte[2 * MB]);
            awaitHeld(admin, firstId);

            RespClient second = server.connect().send("SET", "second", new byte[3 * MB / 2]);

            assertThat(first.read()).isEqualTo(Resp.CLOSED);
            admin.call("CLIENT", "UNPAUSE");
            assertThat(second.read()).isEqualTo(Resp.OK);
        }
    }

    @Test
    void aRequestDoesNotCountBesideItsOwnReply() {
        try (TestServer server = TestServer.start("maxmemory-clients", "3mb")) {
            assertThat(server.connect().call("ECHO", new byte[2 * MB]).raw()).hasSize(2 * MB);
        }
    }

    /** Has a client ask for some megabytes and read none. Returns its id. */
    private static long hoard(RespClient admin, RespClient client, int megabytes) {
        long clientId = id(client);
        client.sendRaw("GET k\r\n".repeat(megabytes) + "CLIENT SETNAME done\r\n");
        eventually(() -> assertThat(fields(admin, clientId)).containsEntry("name", "done"));
        return clientId;
    }
}
