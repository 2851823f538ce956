package io.aevum.server.internal.commands.admin;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.aevum.server.testing.RespClient;
import io.aevum.server.testing.TestClock;
import io.aevum.server.testing.TestServer;
import java.nio.file.Path;
import java.time.Duration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class DebugCommandTest {
    @Test
    void withoutActiveExpiryAKeyStaysUntilItIsAskedFor() {
        TestClock clock = new TestClock();
        try (TestServer server = TestServer.start(clock, "enable-debug-command", "yes", "hz", "500")) {
            RespClient client = server.connect();
            client.call("DEBUG", "SET-ACTIVE-EXPIRE", 0);
            client.call("SET", "k", "v", "EX", 1);
            clock.advance(Duration.ofSeconds(2));
            // Each of these takes a few runs of the periodic jobs.
            client.call("BLPOP", "none", 0.02);
            client.call("BLPOP", "none", 0.02);
            assertThat(client.call("DBSIZE").integer()).isOne();

            client.call("DEBUG", "SET-ACTIVE-EXPIRE", 1);

            await().atMost(RespClient.PATIENCE)
                    .until(() -> client.call("DBSIZE").integer() == 0);
            assertThat(client.info("expired_keys_active")).isEqualTo("1");
        }
    }

    @Test
    void populatedKeysAreInTheLog(@TempDir Path folder) {
        String[] settings = {"dir", folder.toString(), "appendonly", "yes", "enable-debug-command", "yes"};
        try (TestServer server = TestServer.start(settings)) {
            server.connect().call("DEBUG", "POPULATE", 100);
        }

        try (TestServer server = TestServer.start(settings)) {
            assertThat(server.connect().call("GET", "key:99").text()).isEqualTo("value:99");
        }
    }
}
