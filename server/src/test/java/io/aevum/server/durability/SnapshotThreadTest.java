package io.aevum.server.durability;

import static org.assertj.core.api.Assertions.assertThat;

import io.aevum.server.testing.DiskServer;
import io.aevum.server.testing.RespClient;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A snapshot counts as saved only if its last step has run, whatever befalls its thread. */
class SnapshotThreadTest extends DiskFixture {
    @ParameterizedTest
    @CsvSource({
        "BGSAVE, rdb_bgsave_in_progress, rdb_last_bgsave_status",
        "BGREWRITEAOF, aof_rewrite_in_progress, aof_last_bgrewrite_status"
    })
    void anErrorAtAnyStepIsAFailureAndTheNextAttemptWorks(String command, String running, String status) {
        boolean logs = command.equals("BGREWRITEAOF");
        try (DiskServer server = logs ? startLogging("always") : start()) {
            RespClient client = server.connect();
            client.call("SETRANGE", "large", 600_000, "x");
            int failures = 0;
            for (boolean failed = true; failed; failures += failed ? 1 : 0) {
                AtomicInteger stepsLeft = new AtomicInteger(failures);
                disk.inject((step, path) -> {
                    // Deleting is the cleaning up, which decides nothing.
                    if (Thread.currentThread().getName().equals("aevum-snapshot")
                            && step != TestDisk.Step.DELETE
                            && stepsLeft.getAndDecrement() == 0) {
                        throw step == TestDisk.Step.WRITE
                                ? new OutOfMemoryError("Java heap space")
                                : new InternalError();
                    }
                    return false;
                });
                client.call(command);
                awaitInfo(client, running + ":0");
                failed = stepsLeft.get() < 0;
                assertThat(client.info(status)).isEqualTo(failed ? "err" : "ok");
            }
            assertThat(failures).isGreaterThan(5);
            assertThat(afterPowerCut(logs, other -> other.call("STRLEN", "large"))
                            .integer())
                    .isEqualTo(600_001);
        }
    }

    @Test
    void aReloadThatFailsLeavesTheDataAndTheLog() throws IOException {
        try (DiskServer server = startLogging("always", "enable-debug-command", "yes")) {
            RespClient client = server.connect();
            client.call("SET", "saved", "v");
            assertThat(client.call("DEBUG", "RELOAD", "NOSAVE").error()).contains("Error trying to load");
            client.call("SAVE");
            client.call("SET", "logged", "v");
            Path file = server.folder().resolve("dump.rdb");
            byte[] whole = Files.readAllBytes(file);
            Files.write(file, Arrays.copyOf(whole, whole.length - 1));
            assertThat(client.call("DEBUG", "RELOAD", "NOSAVE").error()).contains("Error trying to load");

            assertThat(client.call("DBSIZE").integer()).isEqualTo(2);
            assertThat(client.info("aof_rewrites")).isEqualTo("1");
            assertThat(afterPowerCut(true, other -> other.call("DBSIZE")).integer())
                    .isEqualTo(2);

            Files.write(file, whole);
            client.call("DEBUG", "RELOAD", "NOSAVE");
            assertThat(client.call("KEYS", "*").texts()).containsExactly("saved");
        }
    }
}
