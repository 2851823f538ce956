package io.aevum.server.limits;

import static io.aevum.server.limits.Probes.eventually;
import static io.aevum.server.limits.Probes.trySend;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import io.aevum.server.testing.RespClient;
import io.aevum.server.testing.TestServer;
import org.junit.jupiter.api.Test;

/** The limit before AUTH that no transcript can hold. The others are in {@code client-limits.txt}. */
class BeforeAuthTest {
    @Test
    void aStrangerCannotPileUpReplies() {
        try (TestServer server = TestServer.start("requirepass", "secret")) {
            RespClient admin = server.connect();
            admin.call("AUTH", "secret");
            RespClient stranger = server.connect();
            byte[] requests = "PING\r\n".repeat(10_000).getBytes(ISO_8859_1);

            int sent = 0;
            while (sent < 1000 && trySend(stranger, requests)) {
                sent++;
            }

            eventually(() -> assertThat(admin.info("connected_clients")).isEqualTo("1"));
        }
    }
}
