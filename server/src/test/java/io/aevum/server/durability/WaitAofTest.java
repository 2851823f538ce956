package io.aevum.server.durability;

import static org.assertj.core.api.Assertions.assertThat;

import io.aevum.server.durability.TestDisk.Step;
import io.aevum.server.testing.DiskServer;
import io.aevum.server.testing.Oracle;
import io.aevum.server.testing.OracleRelease;
import io.aevum.server.testing.Prerequisites;
import io.aevum.server.testing.RespClient;
import io.aevum.server.testing.RunningServer;
import io.aevum.server.testing.TestServer;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** WAITAOF counts a copy only once it is on a disk. */
class WaitAofTest extends DiskFixture {
    @Test
    void theAnswerWaitsForASyncThatBeganAfterTheWrite() throws InterruptedException {
        try (DiskServer server = startLogging("everysec");
                Gate gate = new Gate(disk, Step.SYNC)) {
            RespClient client = server.connect();
            client.call("SET", "k", "first");
            gate.awaitArrival();
            assertThat(client.call("WAITAOF", 1, 0, 10)).hasToString("[:0, :0]");
            client.call("SET", "k", "second");

            gate.letOneThrough();
            gate.awaitArrival();
            assertThat(client.call("WAITAOF", 1, 0, 10)).hasToString("[:0, :0]");

            gate.letOneThrough();
            assertThat(client.call("WAITAOF", 1, 0, 0)).hasToString("[:1, :0]");
        }
    }

    @Test
    void aWaitInThePipelineOfItsWriteIsAnswered() {
        try (DiskServer server = startLogging("always")) {
            RespClient client = server.connect().sendRaw("SET k v\r\nWAITAOF 1 0 0\r\n");
            client.read();

            assertThat(client.read()).hasToString("[:1, :0]");
        }
    }

    @ParameterizedTest
    @CsvSource({"false, false", "true, false", "false, true"})
    void aReplicaCountsOnlyWhileItSyncsItsLog(boolean primaryIsRedis, boolean replicaIsRedis) {
        try (RunningServer primary = node(primaryIsRedis, Map.of("repl-diskless-sync-delay", "0"));
                RunningServer replica = node(
                        replicaIsRedis,
                        Map.of(
                                "appendonly",
                                "yes",
                                "appendfsync",
                                "always",
                                "replicaof",
                                "127.0.0.1 " + primary.port()))) {
            RespClient client = primary.connect();
            // Redis counts a replica as synced up to offset 0 from the start, so the write must come after the full
            // sync.
            client.call("SET", "k", "first");
            assertThat(client.call("WAIT", 1, 0).integer()).isOne();
            client.call("SET", "k", "synced");
            assertThat(client.call("WAITAOF", 0, 1, 0)).hasToString("[:0, :1]");

            replica.connect().call("CONFIG", "SET", "appendfsync", "no");
            client.call("SET", "k", "unsynced");
            assertThat(client.call("WAIT", 1, 0).integer()).isOne();
            assertThat(client.call("WAITAOF", 0, 1, 50)).hasToString("[:0, :0]");
            assertThat(replica.connect().call("WAITAOF", 0, 0, 0).error())
                    .startsWith("ERR WAITAOF cannot be used with replica");
            assertThat(Long.parseLong(client.info("total_net_repl_output_bytes")))
                    .isPositive();
            assertThat(Long.parseLong(replica.connect().info("total_net_repl_input_bytes")))
                    .isPositive();
        }
    }

    private static RunningServer node(boolean isRedis, Map<String, String> settings) {
        if (!isRedis) {
            return TestServer.start(settings);
        }
        Prerequisites.oracle(OracleRelease.REDIS_8_8);
        return Oracle.start(OracleRelease.REDIS_8_8, settings);
    }
}
