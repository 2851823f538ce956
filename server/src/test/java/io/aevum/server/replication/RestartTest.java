package io.aevum.server.replication;

import static org.assertj.core.api.Assertions.assertThat;

import io.aevum.server.testing.Resp;
import io.aevum.server.testing.RespClient;
import io.aevum.server.testing.RunningServer;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A server that starts from its snapshot goes on from that snapshot's offset. */
class RestartTest extends Nodes {
    @TempDir
    Path folder;

    @Test
    void aReplicaGetsOnlyWhatItMissedInTheDatabaseThatWasSelected() {
        RunningServer primary = start();
        RunningServer replica = startReplicaOf(primary, "dir", folder.toString(), "save", "3600 1");
        RespClient client = primary.connect();
        client.call("SELECT", 3);
        client.call("INCR", "n");
        awaitInStep(primary, replica);
        replica.close();
        client.call("INCR", "n");

        assertSameData(primary, startReplicaOf(primary, "dir", folder.toString()));
        assertThat(info(primary, "sync_full")).isEqualTo("1");
        assertThat(info(primary, "sync_partial_ok")).isEqualTo("1");
    }

    @Test
    void aPrimaryKeepsItsReplicaAndTellsItOfKeysThatExpiredMeanwhile() {
        RunningServer primary = start("dir", folder.toString(), "save", "3600 1");
        RunningServer replica = startReplicaOf(primary);
        ask(primary, "INCR", "n");
        ask(primary, "SET", "brief", 1, "PX", 500);
        awaitInStep(primary, replica);
        assertThat(ask(primary, "SHUTDOWN")).isEqualTo(Resp.CLOSED);
        primary.close();
        eventually(() -> assertThat(ask(replica, "EXISTS", "brief").integer()).isZero());

        RunningServer restarted = start("dir", folder.toString());
        ask(restarted, "INCR", "n");
        follow(replica, restarted.port());
        assertSameData(restarted, replica);
        eventually(() -> assertThat(ask(replica, "DBSIZE").integer()).isOne());
        assertThat(info(restarted, "sync_full")).isEqualTo("0");
    }

    @Test
    void aReplicaThatIsAheadOfThePrimarysSnapshotTakesAFullSync() {
        RunningServer primary = start("dir", folder.toString());
        RunningServer replica = startReplicaOf(primary);
        ask(primary, "SET", "saved", 1);
        ask(primary, "SAVE");
        ask(primary, "SET", "lost", 1);
        awaitInStep(primary, replica);
        primary.close();

        RunningServer restarted = start("dir", folder.toString());
        ask(restarted, "SET", "newer", "x".repeat(100));
        follow(replica, restarted.port());
        assertSameData(restarted, replica);
        assertThat(info(restarted, "sync_full")).isEqualTo("1");
    }
}
