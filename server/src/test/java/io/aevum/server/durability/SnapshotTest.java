package io.aevum.server.durability;

import static org.assertj.core.api.Assertions.assertThat;

import io.aevum.server.AevumServer;
import io.aevum.server.differential.Call;
import io.aevum.server.differential.CommandGenerator;
import io.aevum.server.differential.Contents;
import io.aevum.server.durability.TestDisk.Step;
import io.aevum.server.testing.DiskServer;
import io.aevum.server.testing.Resp;
import io.aevum.server.testing.RespClient;
import io.aevum.server.testing.TestServer;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class SnapshotTest extends DiskFixture {
    /** More than a snapshot lets wait for the disk, so that its walk stops in database 0 while the disk is held. */
    private static final int BALLAST_KEYS = 100;

    private static final int BALLAST_BYTES = 100_000;

    @Test
    void aSnapshotIsOneInstantWhileEveryTypeIsWrittenTo() throws Exception {
        try (DiskServer server = start("rdbcompression", "no", "proto-max-bulk-len", "1mb")) {
            RespClient admin = server.connect();
            RespClient client = server.connect();
            CommandGenerator generator = new CommandGenerator(client, List.of());
            for (String family : List.of("strings", "lists", "hashes", "sets", "zsets", "streams")) {
                Call.pipeline(client, new CommandGenerator(client, List.of(family)).calls(1, 100));
            }
            admin.call("SWAPDB", 0, 15);
            admin.call("FLUSHDB");
            Map<String, String> before = Contents.of(server);
            assertThat(String.join(" ", before.values())).contains("string", "list", "hash", "set", "zset", "stream");
            for (int i = 0; i < BALLAST_KEYS; i++) {
                admin.call("SETRANGE", "ballast" + i, BALLAST_BYTES, "x");
            }

            try (Gate held = new Gate(disk, Step.OPEN)) {
                admin.call("BGSAVE");
                held.awaitArrival();
                admin.call("SWAPDB", 0, 15);
                assertThat(Integer.parseInt(admin.info("current_save_keys_processed")))
                        .isLessThan(BALLAST_KEYS);
                client.call("SELECT", 0);
                for (int seed = 0; seed < 20; seed++) {
                    Call.pipeline(client, generator.calls(seed, 150));
                }
            }
            awaitInfo(admin, "rdb_bgsave_in_progress:0");

            Map<String, String> saved = afterPowerCut(false, other -> {
                assertThat(other.call("DBSIZE").integer()).isEqualTo(BALLAST_KEYS);
                other.call("FLUSHDB");
                return Contents.of(other);
            });
            assertThat(saved).isEqualTo(before);
        }
    }

    @Test
    void aHashThatIsOverwrittenInPlaceIsSavedAsItWas() throws Exception {
        try (DiskServer server = start("rdbcompression", "no", "hash-max-listpack-entries", "1")) {
            RespClient client = server.connect();
            for (int i = 0; i < BALLAST_KEYS; i++) {
                client.call("SETRANGE", "ballast" + i, BALLAST_BYTES, "x");
            }
            client.call("SELECT", 15);
            client.call("HSET", "packed", "a", "old");
            client.call("HSET", "table", "a", "old", "b", "old");

            try (Gate held = new Gate(disk, Step.OPEN)) {
                client.call("BGSAVE");
                held.awaitArrival();
                for (String key : List.of("packed", "table")) {
                    client.call("HSET", key, "a", "new");
                    assertThat(client.call("HGET", key, "a").text()).isEqualTo("new");
                }
            }
            awaitInfo(client, "rdb_bgsave_in_progress:0");

            List<String> saved = afterPowerCut(false, other -> {
                other.call("SELECT", 15);
                return Stream.of("packed", "table")
                        .map(key -> other.call("HGET", key, "a").text())
                        .toList();
            });
            assertThat(saved).containsExactly("old", "old");
        }
    }

    @Test
    void aSavePointNeedsBothItsTimeAndItsChanges() {
        try (DiskServer server = start("save", "60 2 600 1")) {
            RespClient client = server.connect();
            client.call("MSET", "a", 1, "b", 1);
            assertSavesAfter(client, 58, 0);
            assertSavesAfter(client, 3, 1);
            client.call("SET", "c", 1);
            assertSavesAfter(client, 100, 1);
            assertSavesAfter(client, 501, 2);
            assertThat(client.call("LASTSAVE").integer()).isEqualTo(clock.millis() / 1000);
            assertSavesAfter(client, 1000, 2);
            assertThat(savedKeys()).isEqualTo(3);
        }
    }

    @Test
    void closingSavesIfThereAreSavePoints() {
        try (DiskServer server = start("save", "3600 1")) {
            server.connect().call("SET", "k", "v");
        }
        assertThat(savedKeys()).isEqualTo(1);
    }

    @Test
    void shutdownSavesOrNotAsItIsTold() {
        try (DiskServer server = start("save", "3600 1")) {
            assertThat(server.connect().call("SHUTDOWN", "NOSAVE")).isEqualTo(Resp.CLOSED);
        }
        assertThat(disk.after(TestDisk.Cut.EVERYTHING)).isEmpty();
        try (DiskServer server = start()) {
            server.connect().call("SET", "k", "v");
            assertThat(server.connect().call("SHUTDOWN", "SAVE")).isEqualTo(Resp.CLOSED);
        }
        assertThat(savedKeys()).isEqualTo(1);
    }

    @Test
    void flushallReplacesTheSnapshotAndOneInProgress() {
        try (DiskServer server = start("save", "3600 1")) {
            RespClient client = server.connect();
            client.call("SET", "k", "v");
            client.call("SAVE");
            assertThat(savedKeys()).isEqualTo(1);
            client.sendRaw("BGSAVE\r\nFLUSHALL\r\n").read();
            assertThat(client.read()).isEqualTo(Resp.OK);
            assertThat(client.info("rdb_bgsave_in_progress")).isEqualTo("0");
            assertThat(savedKeys()).isZero();
        }
    }

    @Test
    void theLogIsRewrittenOnceItHasOutgrownItsBase() {
        try (DiskServer server = startLogging("always", "auto-aof-rewrite-min-size", "10000")) {
            RespClient client = server.connect();
            client.call("SET", "k", "x".repeat(6000));
            awaitCron(client);
            assertThat(client.info("aof_rewrites")).isEqualTo("1");
            client.call("SET", "k", "y".repeat(6000));
            awaitInfo(client, "aof_rewrites:2");
            awaitInfo(client, "aof_rewrite_in_progress:0");

            assertThat(Integer.parseInt(client.info("aof_current_size"))).isLessThan(1000);
            awaitThat(
                    "the old files to go",
                    () -> list(server.folder().resolve("appendonlydir")).size() == 3);
            assertThat(afterPowerCut(true, other -> other.call("GET", "k")).text())
                    .isEqualTo("y".repeat(6000));
        }
    }

    @Test
    void anEmbeddedServerWritesNoFileByDefault() throws IOException {
        try (AevumServer server = AevumServer.builder()
                        .port(0)
                        .set("dir", scratch.toString())
                        .start();
                RespClient client = RespClient.connect(server.port())) {
            client.call("SET", "k", "v");
            client.call("FLUSHALL");
            client.call("SET", "k", "v");
        }
        assertThat(list(scratch)).isEmpty();
    }

    @Test
    void closingLeavesNoThread() {
        Set<Thread> before = Thread.getAllStackTraces().keySet();
        try (TestServer server = TestServer.start("appendonly", "yes", "save", "3600 1")) {
            RespClient client = server.connect();
            client.call("SET", "k", "v");
            client.call("BGREWRITEAOF");
            assertThat(threadsSince(before)).contains("aevum-sync", "aevum-snapshot");
        }
        assertThat(threadsSince(before)).noneMatch(name -> name.startsWith("aevum"));
    }

    private void assertSavesAfter(RespClient client, int seconds, int saves) {
        clock.advance(Duration.ofSeconds(seconds));
        awaitCron(client);
        awaitInfo(client, "rdb_bgsave_in_progress:0");
        assertThat(client.info("rdb_saves")).isEqualTo(Integer.toString(saves));
    }

    /** Timers fire in order, and serverCron is due within 2 ms. So it has run by the time that this one fires. */
    private static void awaitCron(RespClient client) {
        client.call("BLPOP", "missing", "0.02");
    }

    private long savedKeys() {
        return afterPowerCut(false, other -> other.call("DBSIZE")).integer();
    }

    private static List<String> threadsSince(Set<Thread> before) {
        return Thread.getAllStackTraces().keySet().stream()
                .filter(thread -> !before.contains(thread))
                .map(Thread::getName)
                .toList();
    }

    private static List<Path> list(Path folder) throws IOException {
        try (Stream<Path> files = Files.list(folder)) {
            return files.toList();
        }
    }
}
