package io.aevum.server.limits;

import static io.aevum.server.limits.Probes.KB;
import static io.aevum.server.limits.Probes.MB;
import static io.aevum.server.limits.Probes.assertServed;
import static io.aevum.server.limits.Probes.assumeDescriptors;
import static io.aevum.server.limits.Probes.awaitGone;
import static io.aevum.server.limits.Probes.awaitHeld;
import static io.aevum.server.limits.Probes.eventually;
import static io.aevum.server.limits.Probes.id;
import static io.aevum.server.limits.Probes.setHeader;
import static io.aevum.server.limits.Probes.trySend;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import io.aevum.server.testing.ForkedServer;
import io.aevum.server.testing.Oracle;
import io.aevum.server.testing.Prerequisites;
import io.aevum.server.testing.Resp;
import io.aevum.server.testing.RespClient;
import java.io.IOException;
import java.io.InputStream;
import java.net.Socket;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

/** With default settings and a 256 MB heap, no client can take the server from another. */
class SmallHeapTest {
    private static ForkedServer server;
    private static RespClient bystander;

    @BeforeAll
    static void start() {
        server = ForkedServer.start("256m");
        bystander = server.connect();
    }

    @AfterAll
    static void stop() {
        server.close();
    }

    @AfterEach
    void nothingIsLeftBehind() {
        bystander.call("CLIENT", "KILL", "TYPE", "normal");
        bystander.call("CLIENT", "UNPAUSE");
        assertThat(bystander.call("FLUSHALL")).isEqualTo(Resp.OK);
        eventually(() -> assertThat(server.usage().heapBytes()).isLessThan(48L * MB));
        assertThat(server.log()).doesNotContain("OutOfMemoryError");
    }

    @Test
    void aClientThatNeverReadsIsDropped() {
        bystander.call("SET", "k", new byte[10 * KB]);
        assertDroppedWhileSending(server.connect(), "GET k\r\n".repeat(1000).getBytes(ISO_8859_1), 5000);
    }

    @Test
    void aSmallDumpOfAStreamThatWouldFillTheHeapIsRefused() {
        Prerequisites.oracle();
        try (Oracle redis = Oracle.start("stream-node-max-bytes", "0", "stream-node-max-entries", "0")) {
            RespClient source = redis.connect();
            String fill =
                    "local name = string.rep('n', 100000) for i = 1, 3000 do redis.call('xadd', 's', '*', name, i) end";
            source.call("EVAL", fill, 0);
            byte[] payload = source.call("DUMP", "s").bytes();

            assertThat(payload.length).isLessThan(100 * KB);
            assertThat(server.connect().call("RESTORE", "s", 0, payload).error())
                    .contains("more than half of the heap");
        }
    }

    @Test
    void aClientThatTricklesAHugeRequestIsDropped() {
        assertDroppedWhileSending(server.connect().sendRaw(setHeader(500L * MB)), new byte[256 * KB], 1900);
    }

    @Test
    void aRequestOfMillionsOfEmptyArgumentsIsDropped() {
        byte[] arguments = "$0\r\n\r\n".repeat(100_000).getBytes(ISO_8859_1);
        assertDroppedWhileSending(server.connect().sendRaw("*2000000000\r\n"), arguments, 500);
    }

    @Test
    void millionsOfEmptyArgumentsBehindAPausedCommandAreDropped() {
        RespClient client = server.connect();
        long clientId = id(client);
        bystander.call("CLIENT", "PAUSE", 100_000, "WRITE");
        client.sendRaw("SET k v\r\n");
        awaitHeld(bystander, clientId);
        // An I/O thread parses ahead, so with those the client is dropped before the pause ends.
        trySend(client, ("*8000000\r\n" + "$0\r\n\r\n".repeat(7_000_000)).getBytes(ISO_8859_1));

        bystander.call("CLIENT", "UNPAUSE");

        awaitGone(bystander, clientId);
    }

    @Test
    void anEndlessPipelineBehindAPausedCommandIsDropped() {
        bystander.call("CLIENT", "PAUSE", 100_000, "WRITE");
        assertDroppedWhileSending(
                server.connect(), "SET k v\r\n".repeat(100_000).getBytes(ISO_8859_1), 500);
    }

    @Test
    void aThousandThatDeclare500MbCostNothingUntilTheySendAndAreThenDropped() {
        assumeDescriptors(1000);
        List<RespClient> senders = new ArrayList<>();
        for (int i = 0; i < 1000; i++) {
            RespClient client = server.connect();
            assertThat(client.sendRaw("PING\r\n" + setHeader(500L * MB)).read()).isEqualTo(Resp.PONG);
            senders.add(client);
        }
        assertThat(server.usage().heapBytes()).isLessThan(48L * MB);

        // Each round sends twice as much as the one before, until all would have sent their 500 MB.
        byte[] chunk = new byte[64 * KB];
        for (int chunks = 1; chunks < 4096 && !senders.isEmpty(); chunks *= 2) {
            for (int i = 0; i < chunks; i++) {
                senders.removeIf(sender -> !trySend(sender, chunk));
                assertServed(bystander);
            }
        }

        eventually(() -> assertThat(bystander.info("connected_clients")).isEqualTo("1"));
    }

    @Test
    void trackingHugeNamesForgetsTheOldest() {
        RespClient client = server.connect();
        client.call("CLIENT", "TRACKING", "ON");

        for (int i = 0; i < 3000; i++) {
            assertThat(client.call("GET", i + "x".repeat(100 * KB))).isEqualTo(Resp.NIL);
        }

        assertThat(Integer.parseInt(bystander.info("tracking_total_keys"))).isBetween(100, 400);
    }

    @Test
    void aSetrangePastTheHeapIsRefusedAndChangesNothing() {
        RespClient client = server.connect();
        client.call("SET", "old", "v");

        assertThat(client.call("SETRANGE", "new", 500 * MB, "x").error()).startsWith("OOM ");
        assertThat(client.call("SETRANGE", "old", 500 * MB, "x").error()).startsWith("OOM ");

        assertThat(client.call("EXISTS", "new").integer()).isZero();
        assertThat(client.call("GET", "old").text()).isEqualTo("v");
    }

    @Test
    void a100MbValueIsSetAndReadWhileAnotherClientIsServed() throws IOException {
        byte[] megabyte = new byte[MB];
        new Random(1).nextBytes(megabyte);
        try (Socket socket = new Socket("127.0.0.1", server.port())) {
            RespClient client = new RespClient(socket).sendRaw(setHeader(100L * MB));
            for (int i = 0; i < 100; i++) {
                client.sendRaw(megabyte);
                assertThat(bystander.call("EXISTS", "k").integer()).isZero();
            }

            client.sendRaw("\r\nGET k\r\n");

            InputStream replies = socket.getInputStream();
            String header = "+OK\r\n$" + 100 * MB + "\r\n";
            assertThat(replies.readNBytes(header.length())).asString(ISO_8859_1).isEqualTo(header);
            for (int i = 0; i < 100; i++) {
                assertServed(bystander);
                assertThat(Arrays.mismatch(replies.readNBytes(MB), megabyte)).isNegative();
            }
            assertThat(replies.readNBytes(2)).asString(ISO_8859_1).isEqualTo("\r\n");
        }
    }

    private static void assertDroppedWhileSending(RespClient client, byte[] chunk, int maxChunks) {
        int sent = 0;
        while (sent < maxChunks && trySend(client, chunk)) {
            assertServed(bystander);
            sent++;
        }
        eventually(() -> assertThat(bystander.info("connected_clients")).isEqualTo("1"));
    }
}
