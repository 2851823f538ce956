package io.aevum.server.durability;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import io.aevum.server.durability.TestDisk.Step;
import io.aevum.server.testing.DiskServer;
import io.aevum.server.testing.OnEachBackend;
import io.aevum.server.testing.Resp;
import io.aevum.server.testing.RespClient;
import java.io.IOException;
import java.net.Socket;
import java.net.SocketTimeoutException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Stops the server inside a sync, and looks at what has left it by then. The build runs it with I/O threads too. */
class BarrierTest extends DiskFixture {
    private static final String NEWS = "news-of-the-write";
    private static final int FILLER_BYTES = 64 * 1024;
    /** Silence can only be waited for. Too short a wait could miss a fault, but cannot fail a sound server. */
    private static final int SILENCE_MILLIS = 50;

    @OnEachBackend
    void aReplyWaitsForItsSyncHoweverLong(String backend) throws Exception {
        try (DiskServer server = startLogging("always", "backend", backend);
                Socket socket = new Socket("127.0.0.1", server.port())) {
            RespClient client = new RespClient(socket);
            client.call(Stream.concat(
                            Stream.of("RPUSH", "list"),
                            Stream.generate(() -> "x".repeat(1000)).limit(1000))
                    .toArray());
            try (Gate sync = new Gate(disk, Step.SYNC)) {
                client.send("LPOP", "list", 1000);
                sync.awaitArrival();
                assertThat(drain(socket).length()).isZero();
            }
            assertThat(client.read().items()).hasSize(1000);
        }
    }

    /** Fails without BARRIER. */
    @OnEachBackend
    void aWriterWithAWritableHandlerWaitsForTheSync(String backend) throws Exception {
        try (DiskServer server = startLogging("always", "backend", backend);
                Socket slow = connectWithBacklog(server)) {
            RespClient other = server.connect();
            other.call("SET", "k", NEWS);
            assertNewsWaitsForSync(other, slow, () -> slow.getOutputStream().write(RespClient.encode("GETDEL", "k")));
        }
    }

    /** This and the next fail if a connection does not withhold what another's handler has given it. */
    @OnEachBackend
    void aWokenClientWithAWritableHandlerWaitsForTheSync(String backend) throws Exception {
        try (DiskServer server = startLogging("always", "backend", backend);
                Socket slow = connectWithBacklog(server)) {
            RespClient writer = server.connect();
            slow.getOutputStream().write(RespClient.encode("BLPOP", "list", 0));
            awaitInfo(writer, "blocked_clients:1");
            assertNewsWaitsForSync(writer, slow, () -> writer.send("RPUSH", "list", NEWS));
        }
    }

    @OnEachBackend
    void aSubscriberWithAWritableHandlerWaitsForTheSync(String backend) throws Exception {
        try (DiskServer server = startLogging("always", "backend", backend, "notify-keyspace-events", "E$");
                Socket slow = connectWithBacklog(server)) {
            RespClient writer = server.connect();
            slow.getOutputStream().write(RespClient.encode("SUBSCRIBE", "__keyevent@0__:set"));
            awaitInfo(writer, "pubsub_channels:1");
            assertNewsWaitsForSync(writer, slow, () -> writer.send("SET", NEWS, "v"));
        }
    }

    @Test
    void aSlowScriptLetsNoEarlierReplyOfItsTransactionOut() throws Exception {
        try (DiskServer server = startLogging("always", "busy-reply-threshold", "1");
                Socket socket = new Socket("127.0.0.1", server.port())) {
            RespClient other = server.connect();
            other.call("SET", "k", NEWS);
            RespClient client = new RespClient(socket);
            client.sendRaw("MULTI\r\nGETDEL k\r\nEVAL \"while true do end\" 0\r\nEXEC\r\n");
            awaitThat("the script", () -> other.call("PING").toString().startsWith("-BUSY"));

            assertThat(drain(socket)).doesNotContain(NEWS);
            other.call("SCRIPT", "KILL");

            assertThat(client.read().item(0).text()).isEqualTo(NEWS);
        }
    }

    @OnEachBackend
    void allTheClientsOfATurnShareOneWriteAndOneSync(String backend) throws Exception {
        try (DiskServer server = startLogging("always", "backend", backend, "io-threads", "1")) {
            List<RespClient> clients = new ArrayList<>();
            for (int i = 0; i < 20; i++) {
                clients.add(server.connect());
                clients.get(i).call("PING");
            }
            List<Step> steps = new CopyOnWriteArrayList<>();
            try (Gate sync = new Gate(disk, Step.SYNC)) {
                server.connect().send("INCR", "earlier");
                sync.awaitArrival();
                clients.forEach(client -> client.sendRaw("INCR n\r\nINCR n\r\n"));
                disk.inject((step, path) -> !steps.add(step));
            }
            clients.forEach(client ->
                    assertThat(client.read().integer()).isLessThan(client.read().integer()));
            assertThat(clients.get(0).call("GET", "n").text()).isEqualTo("40");
            assertThat(steps).containsExactly(Step.WRITE, Step.SYNC);
        }
    }

    @Test
    void underEverysecClientsAreServedDuringASync() throws Exception {
        try (DiskServer server = startLogging("everysec")) {
            RespClient client = server.connect();
            try (Gate sync = new Gate(disk, Step.SYNC)) {
                client.call("SET", "before", "v");
                sync.awaitArrival();
                assertThat(client.call("SET", "during", "v")).isEqualTo(Resp.OK);
                assertThat(client.info("aof_pending_bio_fsync")).isEqualTo("1");
            }
            awaitInfo(client, "aof_pending_bio_fsync:0");
            assertThat(afterPowerCut(true, other -> other.call("GET", "before")).text())
                    .isEqualTo("v");
        }
    }

    @FunctionalInterface
    private interface Write {
        void send() throws IOException;
    }

    /** While an earlier sync holds the loop, makes the write readable and the slow socket writable, for one poll. */
    private void assertNewsWaitsForSync(RespClient other, Socket slow, Write write) throws Exception {
        try (Gate sync = new Gate(disk, Step.SYNC)) {
            other.send("INCR", "earlier");
            sync.awaitArrival();
            write.send();
            drain(slow);
            sync.letOneThrough();
            sync.awaitArrival();
            assertThat(drain(slow).contains(NEWS)).as("told before the sync").isFalse();
        }
        StringBuilder rest = new StringBuilder();
        awaitThat("the news", () -> rest.append(drain(slow)).indexOf(NEWS) >= 0);
    }

    /** A client that is owed a little more than its socket holds, so that one more write would send it all. */
    private static Socket connectWithBacklog(DiskServer server) throws IOException {
        RespClient admin = server.connect();
        admin.call("SET", "filler", "x".repeat(FILLER_BYTES));
        Socket socket = new Socket("127.0.0.1", server.port());
        RespClient slow = new RespClient(socket);
        long id = slow.call("CLIENT", "ID").integer();
        int hits = 0;
        while (outputBytes(admin, id) < 3 * FILLER_BYTES) {
            slow.send("GET", "filler");
            awaitInfo(admin, "keyspace_hits:" + ++hits);
        }
        return socket;
    }

    private static long outputBytes(RespClient admin, long id) {
        return Long.parseLong(admin.call("CLIENT", "LIST", "ID", id).text().replaceAll("(?s).* omem=(\\d+).*", "$1"));
    }

    private static String drain(Socket socket) throws IOException {
        StringBuilder text = new StringBuilder();
        byte[] buffer = new byte[FILLER_BYTES];
        socket.setSoTimeout(SILENCE_MILLIS);
        try {
            for (int count = 0; count >= 0; count = socket.getInputStream().read(buffer)) {
                text.append(new String(buffer, 0, count, ISO_8859_1));
            }
        } catch (SocketTimeoutException silence) {
            socket.setSoTimeout((int) RespClient.PATIENCE.toMillis());
        }
        return text.toString();
    }
}
