package io.aevum.server.limits;

import static io.aevum.server.limits.Probes.MB;
import static io.aevum.server.limits.Probes.awaitAtLeast;
import static io.aevum.server.limits.Probes.awaitGone;
import static io.aevum.server.limits.Probes.eventually;
import static io.aevum.server.limits.Probes.fields;
import static io.aevum.server.limits.Probes.id;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import io.aevum.server.testing.OnEachBackend;
import io.aevum.server.testing.Resp;
import io.aevum.server.testing.RespClient;
import io.aevum.server.testing.TestServer;
import java.io.IOException;
import java.net.Socket;
import org.junit.jupiter.api.Test;

/** A client in the middle of something long does not keep another waiting for its end. */
class FairnessTest {
    private static final int VALUE_LENGTH = 32 * MB;

    @OnEachBackend
    void aResetInMidReplyFreesTheClientAndHarmsNoOther(String backend) throws IOException {
        try (TestServer server = TestServer.start("backend", backend)) {
            RespClient other = server.connect();
            other.call("SETRANGE", "k", VALUE_LENGTH - 1, "x");
            long clientId;
            try (Socket socket = new Socket("127.0.0.1", server.port())) {
                RespClient client = new RespClient(socket);
                clientId = id(client);
                client.send("GET", "k");
                awaitAtLeast(other, clientId, "omem", MB);
                socket.setSoLinger(true, 0);
            }

            awaitGone(other, clientId);
            assertThat(other.call("STRLEN", "k").integer()).isEqualTo(VALUE_LENGTH);
        }
    }

    @OnEachBackend
    void aHalfCloseInMidReplyStillGetsEveryReplyAsItWas(String backend) {
        try (TestServer server = TestServer.start("backend", backend)) {
            RespClient other = server.connect();
            other.call("SETRANGE", "k", VALUE_LENGTH - 1, "x");
            RespClient client = server.connect();
            long clientId = id(client);
            client.sendRaw("GET k\r\nPING\r\n");
            awaitAtLeast(other, clientId, "omem", MB);

            client.shutdownOutput();
            eventually(() -> assertThat(fields(other, clientId)).containsEntry("flags", "c"));
            other.call("SETRANGE", "k", VALUE_LENGTH - 1, "y");

            assertThat(client.read().raw().indexOf('x')).isEqualTo(VALUE_LENGTH - 1);
            assertThat(client.read()).isEqualTo(Resp.PONG);
            assertThat(client.read()).isEqualTo(Resp.CLOSED);
        }
    }

    /** The other client's INCRs land among the million, so the gaps in the replies show when it was served. */
    @Test
    void aMillionCommandsSentBeforeAnyReplyIsReadTakeTurnsWithAnotherClient() {
        int count = 1_000_000;
        try (TestServer server = TestServer.start()) {
            RespClient other = server.connect();
            RespClient client = server.connect();
            String tenth = new String(RespClient.encode("INCR", "n"), ISO_8859_1).repeat(count / 10);
            for (int i = 0; i < 10; i++) {
                client.sendRaw(tenth);
                other.call("INCR", "n");
            }

            long last = client.read().integer();
            int gaps = 0;
            for (int i = 1; i < count; i++) {
                long next = client.read().integer();
                if (next != last + 1) {
                    assertThat(next).isGreaterThan(last);
                    gaps++;
                }
                last = next;
            }
            assertThat(gaps).isPositive();
            assertThat(other.call("GET", "n").text()).isEqualTo(Integer.toString(count + 10));
        }
    }
}
