package io.aevum.server.memory;

import static org.assertj.core.api.Assertions.assertThat;

import io.aevum.server.testing.Prerequisites;
import io.aevum.server.testing.Program;
import io.aevum.server.testing.RespClient;
import io.aevum.server.testing.TestClock;
import io.aevum.server.testing.TestServer;
import org.junit.jupiter.api.Test;

class KeyScannersTest {
    @Test
    void theCliFindsTheLargestAndTheHottestKeys() {
        Prerequisites.program("redis-cli");
        try (TestServer server =
                TestServer.start(new TestClock(), "maxmemory-policy", "allkeys-lfu", "lfu-log-factor", "0")) {
            RespClient client = server.connect();
            Bulk.run(client, 300, i -> "SET key:" + i + " v");
            Bulk.run(client, 40, i -> "APPEND text word");
            Bulk.run(client, 3, i -> "RPUSH list " + i);
            Bulk.run(client, 4, i -> "SADD set " + i);
            Bulk.run(client, 5, i -> "HSET hash " + i + " v");
            Bulk.run(client, 6, i -> "ZADD zset 0 " + i);
            Bulk.run(client, 7, i -> "XADD stream * f v");
            long frequency = client.call("OBJECT", "FREQ", "text").integer();
            long bytes = client.call("MEMORY", "USAGE", "stream").integer();

            assertThat(scan(server, "--hotkeys")).containsPattern("counter: " + frequency + "\\s+keyname: text");
            assertThat(scan(server, "--memkeys")).contains("stream has " + bytes + " bytes");
            assertThat(scan(server, "--bigkeys"))
                    .contains(
                            "Sampled 306 keys",
                            "text has 160 bytes",
                            "list has 3 items",
                            "set has 4 members",
                            "hash has 5 fields",
                            "zset has 6 members",
                            "stream has 7 entries");
        }
    }

    private static String scan(TestServer server, String option) {
        Program.Result result = Program.run("redis-cli", "-p", Integer.toString(server.port()), option);
        assertThat(result.exitCode()).as(result.errors()).isZero();
        return result.output().replaceAll("['\"]", "");
    }
}
