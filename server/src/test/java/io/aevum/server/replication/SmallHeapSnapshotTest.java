package io.aevum.server.replication;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.aevum.server.testing.ForkedServer;
import io.aevum.server.testing.Resp;
import io.aevum.server.testing.RespClient;
import io.aevum.server.testing.RunningServer;
import java.io.IOException;
import java.nio.file.Files;
import java.util.SplittableRandom;
import java.util.function.IntFunction;
import java.util.function.ObjIntConsumer;
import org.junit.jupiter.api.Test;

/** Real heaps that are mostly full of data, which must still be saved, sent and loaded while it changes. */
class SmallHeapSnapshotTest extends Nodes {
    private static final String HEAP = "64m";
    private static final int VALUES = 9000;
    private static final int VALUE_BYTES = 4000;
    private static final int PIPELINE = 50;
    private static final long DISK_BYTES_PER_SECOND = 30_000_000;

    @Test
    void aSlowDiskSlowsTheWritersAndTheFileIsWhole() {
        ForkedServer server = own(ForkedServer.startOnSlowDisk(HEAP, DISK_BYTES_PER_SECOND));
        forEachValue(server, i -> new Object[] {"SET", i, value(i)});
        ask(server, "BGSAVE");
        forEachValue(server, i -> new Object[] {"SET", i, value(~i)});

        assertHasEachValue(startFromSave(server), i -> new Object[] {"GET", i});
    }

    @Test
    void twoHashesThatFillTheHeapAreSavedWhileEveryFieldIsOverwritten() {
        ForkedServer server = own(ForkedServer.startOnSlowDisk(HEAP, DISK_BYTES_PER_SECOND));
        forEachValue(server, i -> new Object[] {"HSET", "h" + i % 2, i, value(i)});
        ask(server, "BGSAVE");
        forEachValue(server, i -> new Object[] {"HSET", "h" + i % 2, i, value(~i)});

        assertHasEachValue(startFromSave(server), i -> new Object[] {"HGET", "h" + i % 2, i});
    }

    @Test
    void writersWaitForTheRoomThatASnapshotOfDeletedDataHolds() {
        ForkedServer server = own(ForkedServer.startOnSlowDisk(HEAP, DISK_BYTES_PER_SECOND));
        forEachValue(server, i -> new Object[] {"RPUSH", "list", value(i)});
        ask(server, "BGSAVE");
        ask(server, "FLUSHALL");
        forEachValue(server, i -> new Object[] {"RPUSH", "list", value(~i)});

        assertHasEachValue(startFromSave(server), i -> new Object[] {"LINDEX", "list", i});
    }

    @Test
    void aReplicaThatStallsHoldsUpNoWriterAndThenGetsTheWholeSnapshot() throws IOException {
        ForkedServer primary = own(ForkedServer.start(HEAP, "repl-diskless-sync-delay", "0"));
        forEachValue(primary, i -> new Object[] {"SET", i, value(i)});
        MockReplica stalled = own(new MockReplica(primary.port()));
        stalled.stallInSnapshot();
        forEachValue(primary, i -> new Object[] {"EXPIRE", i, 1000});
        Files.write(primary.folder().resolve("dump.rdb"), stalled.readDisklessSnapshot());

        RunningServer loaded = start("dir", primary.folder().toString());
        assertHasEachValue(loaded, i -> new Object[] {"GET", i});
        assertThat(info(loaded, "db0")).contains("expires=0");
    }

    @Test
    void aReplicaThatOneKeyFillsTakesAnotherAsLargeButNoLarger() {
        RunningServer primary = start();
        ForkedServer replica = own(ForkedServer.start(HEAP));
        forEachValue(replica, i -> new Object[] {"RPUSH", "old", value(i)});
        forEachValue(primary, i -> new Object[] {"RPUSH", "list", value(i), value(i)});
        follow(replica, primary.port());
        eventually(() -> assertThat(replica.log()).contains("the heap is too small for its data"));
        assertThat(ask(replica, "LLEN", "old").integer()).isEqualTo(VALUES);

        ask(primary, "DEL", "list");
        ask(primary, "SETRANGE", "string", VALUES * VALUE_BYTES, "end");
        eventually(() -> assertThat(ask(replica, "GETRANGE", "string", -3, -1))
                .hasToString(ask(primary, "GETRANGE", "string", -3, -1).toString()));
        assertThat(ask(replica, "DBSIZE").integer()).isOne();
    }

    /** Waits for the save, and starts a second server with the same heap from its file. */
    private RunningServer startFromSave(RunningServer server) {
        awaitInfo(server, "rdb_bgsave_in_progress:0");
        assertThat(info(server, "rdb_last_bgsave_status")).isEqualTo("ok");
        return own(ForkedServer.start(HEAP, "dir", server.folder().toString()));
    }

    private static void forEachValue(RunningServer server, IntFunction<Object[]> command) {
        pipeline(server, command, (reply, i) -> assertThat(reply.toString()).doesNotStartWith("-"));
    }

    private static void assertHasEachValue(RunningServer server, IntFunction<Object[]> command) {
        pipeline(server, command, (reply, i) -> assertThat(reply.text()).isEqualTo(new String(value(i), UTF_8)));
    }

    private static void pipeline(RunningServer server, IntFunction<Object[]> command, ObjIntConsumer<Resp> check) {
        try (RespClient client = RespClient.connect(server.port())) {
            for (int first = 0; first < VALUES; first += PIPELINE) {
                for (int i = first; i < first + PIPELINE; i++) {
                    client.send(command.apply(i));
                }
                for (int i = first; i < first + PIPELINE; i++) {
                    check.accept(client.read(), i);
                }
            }
        }
    }

    private static byte[] value(int seed) {
        byte[] value = new byte[VALUE_BYTES];
        new SplittableRandom(seed).nextBytes(value);
        return value;
    }
}
