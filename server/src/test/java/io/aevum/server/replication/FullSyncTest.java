package io.aevum.server.replication;

import static org.assertj.core.api.Assertions.assertThat;

import io.aevum.server.differential.Contents;
import io.aevum.server.testing.ForkedServer;
import io.aevum.server.testing.Prerequisites;
import io.aevum.server.testing.Program;
import io.aevum.server.testing.Resp;
import io.aevum.server.testing.RespClient;
import io.aevum.server.testing.RunningServer;
import io.aevum.server.testing.TestServer;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Snapshots between servers, whole and broken. */
class FullSyncTest extends Nodes {
    private static final String LIBRARY =
            "#!lua name=%s\nredis.register_function{function_name='%<s', callback=function() return 1 end, flags={'no-writes'}}";

    @ParameterizedTest
    @CsvSource({"yes, cut", "no, cut", "yes, damage", "no, damage"})
    void aBrokenOneLeavesTheOldDataWhole(String diskless, String fault) throws Exception {
        RunningServer primary = start("repl-diskless-sync", diskless);
        RunningServer replica = start();
        Relay relay = own(new Relay(primary.port()));
        fill(primary, "new", 30);
        fill(replica, "old", 3);
        ask(primary, "FUNCTION", "LOAD", LIBRARY.formatted("new"));
        ask(replica, "FUNCTION", "LOAD", LIBRARY.formatted("old"));
        Map<String, String> old = Contents.of(replica);
        relay.blockAfterFault();
        if (fault.equals("cut")) {
            relay.cutAfter(2_050_000);
        } else {
            relay.damageAfter(2_050_000);
        }

        follow(replica, relay.port());
        eventually(() -> assertThat(relay.faults()).isOne());
        awaitInfo(replica, "master_sync_in_progress:0");

        assertThat(info(replica, "master_link_status")).isEqualTo("down");
        assertThat(Contents.of(replica)).isEqualTo(old);
        assertThat(ask(replica, "FCALL", "old", 0).integer()).isOne();
        assertThat(replica.folder()).isEmptyDirectory();

        relay.unblock();
        assertSameData(primary, replica);
        assertThat(ask(replica, "FCALL", "new", 0).integer()).isOne();
        assertThat(ask(replica, "FCALL", "old", 0).error()).isEqualTo("ERR Function not found");
    }

    @Test
    void theMarkThatEndsADisklessOneMayComeInPieces() throws Exception {
        MockPrimary primary = own(new MockPrimary());
        RunningServer replica = start("replicaof", "127.0.0.1 " + primary.port());
        String mark = "0123456789".repeat(4);
        primary.accept();
        primary.send("+FULLRESYNC " + MockPrimary.ID + " 70\r\n$EOF:" + mark + "\r\n" + MockPrimary.EMPTY
                + mark.substring(0, 25));
        awaitInfo(replica, "master_sync_read_bytes:" + (MockPrimary.EMPTY.length() + 25 - mark.length()));

        primary.send(mark.substring(25));

        awaitInfo(replica, "master_link_status:up");
        assertThat(info(replica, "slave_repl_offset")).isEqualTo("70");
    }

    @ParameterizedTest
    @ValueSource(strings = {"yes", "no"})
    void writesDuringOneArriveOnce(String diskless) {
        RunningServer primary = start("repl-diskless-sync", diskless);
        RunningServer replica = start();
        RespClient client = primary.connect();
        RespClient watcher = replica.connect();
        fill(primary, "k", 30);

        follow(replica, primary.port());
        for (int i = 0; i < 100_000 && watcher.info("master_link_status").equals("down"); i++) {
            client.call("INCR", "n");
            client.call("APPEND", "k" + i % 30, "x");
        }

        assertSameData(primary, replica);
        assertThat(info(primary, "sync_full")).isEqualTo("1");
    }

    @Test
    void replicasThatWaitTogetherShareOne() {
        RunningServer primary = start("repl-diskless-sync-delay", "1000", "repl-diskless-sync-max-replicas", "2");
        RunningServer first = start();
        fill(primary, "k", 30);
        follow(first, primary.port());
        awaitInfo(primary, "state=wait_bgsave");

        RunningServer second = startReplicaOf(primary);

        assertSameData(primary, first);
        assertSameData(primary, second);
    }

    @Test
    void aReplicaThatStallsInOneHoldsUpNeitherClientsNorSave() throws Exception {
        RunningServer primary = start();
        fill(primary, "k", 300);
        own(new MockReplica(primary.port())).stallInSnapshot();

        assertThat(ask(primary, "SET", "k", "v")).isEqualTo(Resp.OK);
        assertThat(info(primary, "slave0")).contains("state=send_bulk");
        assertThat(ask(primary, "SAVE")).isEqualTo(Resp.OK);

        awaitInfo(primary, "connected_slaves:0");
    }

    @Test
    void aReplicaThatStallsInOneTimesOutAndTheNextIsServed() throws Exception {
        RunningServer primary = start("repl-timeout", "1");
        fill(primary, "k", 300);
        own(new MockReplica(primary.port())).stallInSnapshot();

        RunningServer replica = startReplicaOf(primary);

        assertThat(ask(replica, "DBSIZE").integer()).isEqualTo(300);
    }

    @Test
    void itBreaksAWatchOnAKeyThatGoesOrComes() {
        RunningServer primary = start();
        RunningServer replica = start();
        ask(primary, "SET", "comes", 1);
        ask(replica, "SET", "goes", 1);
        List<RespClient> watchers = List.of(replica.connect(), replica.connect());
        watchers.get(0).call("WATCH", "comes");
        watchers.get(1).call("WATCH", "goes");

        follow(replica, primary.port());
        awaitInStep(primary, replica);

        for (RespClient watcher : watchers) {
            watcher.call("MULTI");
            assertThat(watcher.call("EXEC")).hasToString("nil-array");
        }
    }

    @ParameterizedTest
    @CsvSource({"appendonly, yes", "save, 3600 1"})
    void theReplicasFilesFollowItsNewData(String setting, String value, @TempDir Path folder) {
        RunningServer primary = start();
        ask(primary, "SET", "synced", 1);
        try (RunningServer replica = TestServer.start("dir", folder.toString(), setting, value)) {
            ask(replica, "SET", "old", 1);
            follow(replica, primary.port());
            awaitInStep(primary, replica);
            ask(primary, "INCR", "synced");
            ask(primary, "SET", "streamed", 1, "EX", 1000);
            awaitInStep(primary, replica);
        }

        assertThat(Contents.of(start("dir", folder.toString(), setting, value)))
                .hasSize(2)
                .isEqualTo(Contents.of(primary));
    }

    @Test
    void aHeapThatCannotHoldBothTakesTheNewDataButNotTooMuch() {
        RunningServer primary = start();
        ForkedServer replica = own(ForkedServer.start("64m"));
        fill(replica, "old", 350);
        fill(primary, "new", 700);

        follow(replica, primary.port());
        eventually(() -> assertThat(replica.log()).contains("the heap is too small for its data"));
        assertThat(ask(replica, "KEYS", "old*").items()).hasSize(350);

        ask(primary, "FLUSHALL");
        fill(primary, "new", 360);
        eventually(() -> assertThat(ask(replica, "DBSIZE")).hasToString(":360"));
        assertThat(ask(replica, "GET", "new359")).isEqualTo(ask(primary, "GET", "new359"));
    }

    @Test
    void redisCliTakesABackup(@TempDir Path folder) {
        Prerequisites.program("redis-cli");
        RunningServer primary = start();
        fill(primary, "k", 30);
        ask(primary, "FUNCTION", "LOAD", LIBRARY.formatted("f"));
        String port = Integer.toString(primary.port());

        assertThat(Program.run("redis-cli", "-p", port, "--rdb", folder + "/all.rdb")
                        .exitCode())
                .isZero();
        assertThat(Program.run("redis-cli", "-p", port, "--functions-rdb", folder + "/functions.rdb")
                        .exitCode())
                .isZero();

        RunningServer all = start(Make.REDIS, "dir", folder.toString(), "dbfilename", "all.rdb");
        RunningServer functions = start(Make.REDIS, "dir", folder.toString(), "dbfilename", "functions.rdb");
        assertThat(Contents.of(all)).hasSize(30).isEqualTo(Contents.of(primary));
        assertThat(ask(functions, "DBSIZE").integer()).isZero();
        assertThat(ask(functions, "FCALL", "f", 0).integer()).isOne();
        awaitInfo(primary, "connected_slaves:0");
    }
}
