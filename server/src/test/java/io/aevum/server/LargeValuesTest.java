package io.aevum.server;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.aevum.server.testing.RespClient;
import io.aevum.server.testing.TestServer;
import java.util.HashMap;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.api.Test;

/** Large arguments of one length pass their arrays on to each other, which must never show. */
class LargeValuesTest {
    private static final int LENGTH = 200_000;

    @Test
    void noValueChangesWhenALaterOneArrives() {
        Random random = new Random(3);
        Map<String, String> model = new HashMap<>();
        try (TestServer server = TestServer.start()) {
            RespClient client = server.connect();
            for (int step = 0; step < 400; step++) {
                String key = "key" + random.nextInt(4);
                String value = valueOf(step);
                switch (random.nextInt(6)) {
                    case 0 -> client.call("MSET", key, valueOf(-step), key, value);
                    case 1 -> {
                        client.call("MULTI");
                        client.call("SET", key, value);
                        client.call("ECHO", valueOf(-step));
                        client.call("EXEC");
                    }
                    case 2 -> {
                        client.call("SET", key, value);
                        assertThat(client.call("GET", key).text().equals(value)).isTrue();
                    }
                    case 3 -> {
                        client.call("SET", key, value);
                        client.call("SETNX", key, valueOf(-step));
                    }
                    default -> client.call("SET", key, value);
                }
                model.put(key, value);
                model.forEach((name, expected) -> assertThat(
                                client.call("GETRANGE", name, -20, -1).text())
                        .isEqualTo(expected.substring(LENGTH - 20)));
            }
        }
    }

    @Test
    void aPausedWriteKeepsItsValue() {
        try (TestServer server = TestServer.start()) {
            RespClient writer = server.connect();
            RespClient other = server.connect();
            other.call("CLIENT", "PAUSE", 60_000, "WRITE");
            writer.send("SET", "key", valueOf(1));
            await().until(() -> other.info("blocked_clients").equals("1"));

            other.call("EXISTS", valueOf(2));
            other.call("CLIENT", "UNPAUSE");

            assertThat(writer.read().text()).isEqualTo("OK");
            assertThat(other.call("GET", "key").text().equals(valueOf(1))).isTrue();
        }
    }

    private static String valueOf(int number) {
        return String.format("%10d", number).repeat(LENGTH / 10);
    }
}
