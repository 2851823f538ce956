package io.aevum.server.internal.dispatch;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import io.aevum.server.testing.OnEachBackend;
import io.aevum.server.testing.Resp;
import io.aevum.server.testing.RespClient;
import io.aevum.server.testing.TestServer;
import java.io.ByteArrayOutputStream;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;

/** Requests and replies as bytes on a socket, however they are cut up or piled up. */
class RequestPathTest {
    private static final String REQUESTS = "*3\r\n$3\r\nSET\r\n$1\r\nk\r\n$12\r\n\r\n\0\u00ff$3\r\n*1\r\n\r\n"
            + "APPEND k \"a b\"\r\n"
            + "\r\n*0\r\n"
            + "*2\r\n$4\r\nECHO\r\n$0\r\n\r\n"
            + "*2\r\n$6\r\nGETDEL\r\n$1\r\nk\r\n";
    private static final String REPLIES = "[+OK, :15, \"\", \"\\r\\n\\x00\\xff$3\\r\\n*1\\r\\na b\"]";

    /** More than the socket buffers of both ends hold, so the server must wait until it can write again. */
    private static final int LARGE = 8 * 1024 * 1024;

    @OnEachBackend
    void requestsMayBeSplitAtAnyByte(String backend) {
        try (TestServer server = TestServer.start("backend", backend)) {
            RespClient client = server.connect();
            RespClient other = server.connect();
            for (int split = 1; split < REQUESTS.length(); split++) {
                client.sendRaw(REQUESTS.substring(0, split));
                letTheServerRead(other);
                client.sendRaw(REQUESTS.substring(split));

                assertThat(read(client, 4)).as("split at %d", split).hasToString(REPLIES);
            }
        }
    }

    @OnEachBackend
    void requestsMayArriveOneByteAtATime(String backend) {
        try (TestServer server = TestServer.start("backend", backend)) {
            RespClient client = server.connect();
            RespClient other = server.connect();
            for (byte next : REQUESTS.getBytes(ISO_8859_1)) {
                client.sendRaw(new byte[] {next});
                letTheServerRead(other);
            }

            assertThat(read(client, 4)).hasToString(REPLIES);
        }
    }

    @OnEachBackend
    void aLongPipelineIsAnsweredInOrder(String backend) {
        int commands = 50_000;
        ByteArrayOutputStream pipeline = new ByteArrayOutputStream();
        for (int i = 0; i < commands; i++) {
            pipeline.writeBytes(RespClient.encode("INCR", "n"));
        }
        try (TestServer server = TestServer.start("backend", backend)) {
            RespClient client = server.connect();
            CompletableFuture<?> sending = CompletableFuture.runAsync(() -> client.sendRaw(pipeline.toByteArray()));

            for (int i = 1; i <= commands; i++) {
                assertThat(client.read().integer()).isEqualTo(i);
            }
            sending.join();
        }
    }

    @OnEachBackend
    void aReplyThatWaitsForASlowReaderIsWholeAndHoldsUpNobody(String backend) {
        byte[] value = new byte[LARGE];
        new Random(1).nextBytes(value);
        try (TestServer server = TestServer.start("backend", backend)) {
            RespClient slow = server.connect();
            RespClient other = server.connect();
            assertThat(slow.call("SET", "k", value)).isEqualTo(Resp.OK);

            slow.sendRaw("PING\r\nGET k\r\nSETRANGE k 8000000 changed\r\n");
            assertThat(slow.read()).isEqualTo(Resp.PONG);
            assertThat(other.call("STRLEN", "k").integer()).isEqualTo(LARGE);

            assertThat(Arrays.mismatch(slow.read().bytes(), value)).isNegative();
            assertThat(slow.read().integer()).isEqualTo(LARGE);
        }
    }

    @OnEachBackend
    void aMalformedRequestClosesOnlyItsConnectionAfterTheRepliesOwed(String backend) {
        try (TestServer server = TestServer.start("backend", backend)) {
            RespClient faulty = server.connect();
            RespClient other = server.connect();
            other.call("SETRANGE", "k", LARGE - 1, "x");

            faulty.sendRaw("GET k\r\nINCR n\r\n*1\r\n$x\r\nINCR n\r\n");

            assertThat(faulty.read().bytes().length).isEqualTo(LARGE);
            assertThat(read(faulty, 3)).hasToString("[:1, -ERR Protocol error: invalid bulk length, closed]");
            assertThat(other.call("GET", "n").text()).isEqualTo("1");
        }
    }

    /** Bytes sent before the first of two round trips were ready in its turn, which has ended before the second. */
    private static void letTheServerRead(RespClient other) {
        assertThat(other.call("PING")).isEqualTo(Resp.PONG);
        assertThat(other.call("PING")).isEqualTo(Resp.PONG);
    }

    private static List<Resp> read(RespClient client, int replies) {
        return Stream.generate(client::read).limit(replies).toList();
    }
}
