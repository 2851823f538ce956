package io.aevum.server.replication;

import static org.assertj.core.api.Assertions.assertThat;

import io.aevum.server.testing.Resp;
import io.aevum.server.testing.RespClient;
import io.aevum.server.testing.RunningServer;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Changes of primary, none of which should need a snapshot unless the histories have parted. */
class PromotionTest extends Nodes {
    @ParameterizedTest
    @CsvSource({"AEVUM, AEVUM", "REDIS, AEVUM", "AEVUM, REDIS"})
    void theOthersGoOnFromAPromotedReplica(Make oldMake, Make newMake) {
        RunningServer old = start(oldMake, "repl-ping-replica-period", "1000");
        RunningServer heir = start(newMake, "replicaof", "127.0.0.1 " + old.port());
        RunningServer sibling = startReplicaOf(old);
        awaitInStep(old, heir);
        RunningServer below = startReplicaOf(heir);
        old.connect().sendRaw("SELECT 5\r\nINCR n\r\n").call("PING");
        awaitInfo(below, "db5:keys=1");
        awaitInStep(old, sibling);
        String oldId = info(old, "master_replid");

        ask(heir, "REPLICAOF", "NO", "ONE");
        ask(heir, "INCR", "n");
        follow(sibling, heir.port());
        follow(old, heir.port());

        for (RunningServer replica : List.of(old, sibling, below)) {
            assertSameData(heir, replica);
            assertThat(info(replica, "master_replid2")).isEqualTo(oldId);
        }
        assertThat(info(heir, "sync_partial_ok")).isEqualTo("3");
        assertThat(info(heir, "sync_full")).isEqualTo("1");
    }

    @Test
    void anOldPrimaryThatTookMoreWritesLosesThemInAFullSync() {
        RunningServer old = start();
        RunningServer heir = startReplicaOf(old);
        RunningServer sibling = startReplicaOf(old);
        ask(heir, "REPLICAOF", "NO", "ONE");
        ask(old, "SET", "a", 1);
        ask(heir, "SET", "b", 1);
        ask(heir, "SET", "c", 1);

        follow(old, heir.port());

        assertSameData(heir, old);
        assertSameData(heir, sibling);
        assertThat(info(heir, "sync_partial_err")).isEqualTo("1");
    }

    @Test
    void aReplicaThatHasMissedMoreThanTheBacklogTakesAFullSync() throws Exception {
        RunningServer primary = start();
        RunningServer replica = start();
        Relay relay = own(new Relay(primary.port()));
        follow(replica, relay.port());
        awaitInStep(primary, replica);

        for (int missed : List.of(9, 12)) {
            relay.block();
            awaitInfo(primary, "connected_slaves:0");
            fill(primary, "k", missed);
            relay.unblock();
            assertSameData(primary, replica);
        }

        assertThat(ask(primary, "INFO").text()).contains("sync_full:2\r\nsync_partial_ok:1\r\nsync_partial_err:1");
    }

    @Test
    void aReplicaOfAReplicaStartsInTheDatabaseThatTheStreamIsIn() {
        RunningServer primary = start();
        RunningServer middle = startReplicaOf(primary);
        RespClient client = primary.connect();
        client.call("SELECT", 7);
        client.call("INCR", "n");
        awaitInStep(primary, middle);
        RunningServer below = startReplicaOf(middle);

        client.call("INCR", "n");

        assertSameData(primary, below);
    }

    @ParameterizedTest
    @CsvSource({"AEVUM, AEVUM", "REDIS, AEVUM", "AEVUM, REDIS"})
    void failoverLosesNoAcknowledgedWrite(Make oldMake, Make newMake) throws Exception {
        RunningServer old = start(oldMake, "repl-diskless-sync", "no");
        RunningServer heir = start(newMake, "replicaof", "127.0.0.1 " + old.port());
        awaitInStep(old, heir);
        awaitInfo(old, "state=online");
        RespClient writer = old.connect();
        CompletableFuture<Long> acknowledged = CompletableFuture.supplyAsync(() -> {
            long count = 0;
            while (count < 10_000_000 && writer.call("INCR", "n").type() == Resp.Type.INTEGER) {
                count++;
            }
            return count;
        });
        awaitInfo(heir, "db0:keys=1");

        assertThat(ask(old, "FAILOVER", "TO", "127.0.0.1", heir.port())).isEqualTo(Resp.OK);

        long count = acknowledged.get();
        awaitInfo(heir, "role:master");
        assertThat(ask(heir, "INCR", "n").integer()).isEqualTo(count + 1);
        assertSameData(heir, old);
        assertThat(info(heir, "sync_full")).isEqualTo("0");
        assertThat(info(old, "master_failover_state")).isEqualTo("no-failover");
    }

    @Test
    void failoverWaitsForTheRestOfItsTransaction() {
        RunningServer old = start();
        RunningServer heir = startReplicaOf(old);

        old.connect().sendRaw("MULTI\r\nFAILOVER\r\nSET k v\r\nEXEC\r\n");

        awaitInfo(heir, "role:master");
        assertThat(ask(heir, "GET", "k").text()).isEqualTo("v");
    }

    @Test
    void failoverEndsAtItsTimeoutOrOnAbortAndWritesGoOn() {
        RunningServer primary = start();
        RunningServer replica = startReplicaOf(primary);
        RespClient client = primary.connect();
        ask(replica, "CLIENT", "PAUSE", 100_000, "WRITE");
        client.call("INCR", "n");

        assertThat(client.call("FAILOVER", "TIMEOUT", 20)).isEqualTo(Resp.OK);
        assertThat(client.call("INCR", "n").integer()).isEqualTo(2);

        client.call("FAILOVER");
        assertThat(client.info("master_failover_state")).isEqualTo("waiting-for-sync");
        assertThat(client.call("FAILOVER").error()).isEqualTo("ERR FAILOVER already in progress.");
        assertThat(client.call("REPLICAOF", "NO", "ONE").error())
                .isEqualTo("ERR REPLICAOF not allowed while failing over.");
        assertThat(client.call("FAILOVER", "ABORT")).isEqualTo(Resp.OK);
        assertThat(client.call("INCR", "n").integer()).isEqualTo(3);
    }

    @Test
    void failoverIsUndoneIfTheReplicaRefusesIt() {
        RunningServer primary = start();
        RunningServer replica = startReplicaOf(primary);
        ask(replica, "ACL", "SETUSER", "default", "-psync");

        ask(primary, "FAILOVER");

        eventually(() -> assertThat(ask(primary, "SET", "k", "v")).isEqualTo(Resp.OK));
        assertSameData(primary, replica);
    }

    @Test
    void aForcedFailoverGoesAheadWithoutTheLastWrites() {
        RunningServer old = start();
        RunningServer heir = startReplicaOf(old);
        ask(old, "SET", "kept", 1);
        awaitInStep(old, heir);
        ask(heir, "CLIENT", "PAUSE", 100_000, "WRITE");
        ask(old, "SET", "lost", 1);

        ask(old, "FAILOVER", "TO", "127.0.0.1", heir.port(), "FORCE", "TIMEOUT", 20);

        awaitInfo(heir, "role:master");
        assertSameData(heir, old);
        assertThat(ask(old, "KEYS", "*").texts()).containsExactly("kept");
    }
}
