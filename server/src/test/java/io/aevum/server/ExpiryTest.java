package io.aevum.server;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.aevum.server.testing.Resp;
import io.aevum.server.testing.RespClient;
import io.aevum.server.testing.TestClock;
import io.aevum.server.testing.TestServer;
import java.time.Duration;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** Expiry to the millisecond, on a clock that the test moves. */
class ExpiryTest {
    private final TestClock clock = new TestClock();
    private final TestServer server = TestServer.start(clock);
    private final RespClient client = server.connect();

    @AfterEach
    void stop() {
        server.close();
    }

    @Test
    void aKeyLivesThroughItsLastMillisecondAndNoLonger() {
        client.call("SET", "k", "v", "PX", 5000);
        assertThat(client.call("PEXPIRETIME", "k").integer()).isEqualTo(clock.millis() + 5000);

        clock.advance(Duration.ofMillis(5000));
        assertThat(client.call("PTTL", "k").integer()).isZero();
        assertThat(client.call("GET", "k").text()).isEqualTo("v");

        clock.advance(Duration.ofMillis(1));
        assertThat(client.call("GET", "k")).isEqualTo(Resp.NIL);
        assertThat(client.call("DBSIZE").integer()).isZero();
        assertThat(client.info("expired_keys")).isEqualTo("1");
    }

    @Test
    void ttlRoundsToTheNearestSecond() {
        client.call("SET", "k", "v", "EX", 10);

        clock.advance(Duration.ofMillis(500));
        assertThat(client.call("TTL", "k").integer()).isEqualTo(10);

        clock.advance(Duration.ofMillis(1));
        assertThat(client.call("TTL", "k").integer()).isEqualTo(9);
    }

    @Test
    void aTimeToLiveThatWasRemovedOrExtendedDoesNotFire() {
        for (String key : new String[] {"persisted", "overwritten", "extended", "due"}) {
            client.call("SET", key, "v", "EX", 10);
        }
        client.call("PERSIST", "persisted");
        client.call("SET", "overwritten", "w");
        client.call("EXPIRE", "extended", 100);

        clock.advance(Duration.ofSeconds(11));

        awaitSize(3);
        assertThat(client.call("KEYS", "*").texts()).containsExactlyInAnyOrder("persisted", "overwritten", "extended");
    }

    @Test
    void keysThatNobodyTouchesExpireInEveryDatabase() {
        int keys = 2000;
        int[] databases = {0, 15};
        for (int database : databases) {
            client.call("SELECT", database);
            client.call("SET", "stays", "v");
            for (int i = 0; i < keys; i++) {
                client.send("SET", "k" + i, "v", "EX", 10);
            }
            for (int i = 0; i < keys; i++) {
                assertThat(client.read()).isEqualTo(Resp.OK);
            }
        }

        clock.advance(Duration.ofSeconds(11));

        for (int database : databases) {
            client.call("SELECT", database);
            awaitSize(1);
        }
        assertThat(client.info("expired_keys")).isEqualTo(Integer.toString(keys * databases.length));
    }

    /** DBSIZE looks at no key, so only active expiry can lower it. */
    private void awaitSize(long size) {
        await().atMost(RespClient.PATIENCE)
                .untilAsserted(() -> assertThat(client.call("DBSIZE").integer()).isEqualTo(size));
    }
}
