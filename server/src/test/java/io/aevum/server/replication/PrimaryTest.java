package io.aevum.server.replication;

import static org.assertj.core.api.Assertions.assertThat;

import io.aevum.server.testing.OnEachBackend;
import io.aevum.server.testing.Resp;
import io.aevum.server.testing.RespClient;
import io.aevum.server.testing.RunningServer;
import org.junit.jupiter.api.Test;

/** What a primary does for its replicas and for the clients that count on them. */
class PrimaryTest extends Nodes {
    @OnEachBackend
    void waitCountsTheReplicasThatHaveAWrite(String backend) {
        RunningServer primary = start("backend", backend);
        RunningServer first = startReplicaOf(primary, "backend", backend);
        RunningServer second = startReplicaOf(primary, "backend", backend);
        RespClient client = primary.connect();

        client.call("SET", "k", "v");
        assertThat(client.call("WAIT", 2, 0).integer()).isEqualTo(2);
        assertThat(ask(first, "GET", "k").text()).isEqualTo("v");
        assertThat(ask(second, "GET", "k").text()).isEqualTo("v");
        assertThat(client.call("WAIT", 3, 10).integer()).isEqualTo(2);
    }

    @Test
    void waitHoldsUntilAPausedReplicaHasRunTheWrite() {
        RunningServer primary = start();
        RunningServer replica = startReplicaOf(primary);
        RespClient client = primary.connect();
        ask(replica, "CLIENT", "PAUSE", 100_000, "WRITE");

        client.call("SET", "k", "v");
        assertThat(client.call("WAIT", 1, 50).integer()).isZero();
        assertThat(ask(replica, "GET", "k")).isEqualTo(Resp.NIL);
        client.send("WAIT", 1, 0);
        awaitInfo(primary, "blocked_clients:1");
        ask(replica, "CLIENT", "UNPAUSE");

        assertThat(client.read().integer()).isOne();
        assertThat(ask(replica, "GET", "k").text()).isEqualTo("v");
    }

    @Test
    void waitEndsOnClientUnblock() {
        RunningServer primary = start();
        RespClient client = primary.connect();
        long id = client.call("CLIENT", "ID").integer();
        client.send("WAIT", 1, 0);
        awaitInfo(primary, "blocked_clients:1");

        assertThat(ask(primary, "CLIENT", "UNBLOCK", id).integer()).isOne();
        assertThat(client.read().integer()).isZero();
    }

    @Test
    void writesNeedAsManyReplicasAsTheSettingSays() {
        RunningServer primary = start("min-replicas-to-write", "1");
        RespClient client = primary.connect();
        assertThat(client.call("SET", "k", "v").error()).isEqualTo("NOREPLICAS Not enough good replicas to write.");
        assertThat(client.call("EVAL", "return redis.call('set', 'k', 1)", 0).error())
                .startsWith("NOREPLICAS");
        assertThat(client.call("GET", "k")).isEqualTo(Resp.NIL);

        RunningServer replica = startReplicaOf(primary);
        assertThat(client.info("min_slaves_good_slaves")).isEqualTo("1");
        assertThat(client.call("SET", "k", "v")).isEqualTo(Resp.OK);

        ask(replica, "REPLICAOF", "NO", "ONE");
        eventually(() -> assertThat(client.call("SET", "k", "v").toString()).startsWith("-NOREPLICAS"));
    }

    @Test
    void aSilentReplicaStopsCountingAndThenTimesOut() throws Exception {
        RunningServer primary = start("min-replicas-to-write", "1", "min-replicas-max-lag", "1", "repl-timeout", "2");
        own(new MockReplica(primary.port())).takeSnapshot();
        awaitInfo(primary, "min_slaves_good_slaves:1");

        awaitInfo(primary, "connected_slaves:1\r\nmin_slaves_good_slaves:0");
        awaitInfo(primary, "connected_slaves:0");
    }

    @Test
    void aReplicaThatDoesNotReadIsDroppedAndTheOtherGoesOn() throws Exception {
        RunningServer primary = start("client-output-buffer-limit", "replica 8mb 0 0");
        RunningServer healthy = startReplicaOf(primary);
        own(new MockReplica(primary.port())).takeSnapshot();

        for (int i = 0; i < 30; i++) {
            fill(primary, "k", 10);
            awaitInStep(primary, healthy);
        }

        assertThat(info(primary, "client_output_buffer_limit_disconnections")).isEqualTo("1");
        assertThat(info(primary, "connected_slaves")).isEqualTo("1");
        assertThat(info(primary, "sync_full")).isEqualTo("2");
        assertThat(Long.parseLong(info(primary, "repl_backlog_histlen"))).isLessThan(2 << 20);
    }

    @Test
    void replicasThatLagShareOneCopy() throws Exception {
        RunningServer primary = start();
        for (int i = 0; i < 4; i++) {
            own(new MockReplica(primary.port())).takeSnapshot();
        }

        fill(primary, "k", 200);

        assertThat(ask(primary, "CLIENT", "LIST", "TYPE", "replica").text().lines())
                .hasSize(4)
                .allMatch(line -> line.contains(" flags=S ") && line.matches(".* omem=\\d{8} .*"));
        assertThat(Long.parseLong(info(primary, "mem_total_replication_buffers")))
                .isBetween(10_000_000L, 21_000_000L);
        assertThat(Long.parseLong(info(primary, "mem_clients_normal"))).isLessThan(2_000_000);
    }

    @Test
    void theStreamHoldsEffectsWholeTransactionsAndMessages() throws Exception {
        RunningServer primary = start("repl-ping-replica-period", "1000");
        MockReplica replica = own(new MockReplica(primary.port()));
        replica.takeSnapshot();
        RespClient client = primary.connect();

        client.sendRaw(
                "SADD s a\r\nSPOP s\r\nGET s\r\nPUBLISH c m\r\nSELECT 3\r\nMULTI\r\nINCR n\r\nINCR n\r\nEXEC\r\n");
        client.send(
                "EVAL",
                "redis.set_repl(redis.REPL_AOF) redis.call('set', 'local', 1)"
                        + " redis.set_repl(redis.REPL_REPLICA) redis.call('set', 'shared', 1)",
                0);

        assertThat(replica.readCommands(10))
                .containsExactly(
                        "SELECT 0",
                        "SADD s a",
                        "SREM s a",
                        "PUBLISH c m",
                        "MULTI",
                        "SELECT 3",
                        "INCR n",
                        "INCR n",
                        "EXEC",
                        "set shared 1");
    }

    @Test
    void aReplicaThatAsksForAReplyIsClosed() throws Exception {
        RunningServer primary = start();
        MockReplica replica = own(new MockReplica(primary.port()));
        replica.takeSnapshot();

        replica.client.send("REPLCONF", "listening-port", 1).send("GET", "k");

        assertThat(replica.client.read()).isEqualTo(Resp.CLOSED);
    }

    @Test
    void aReplicaCannotForgeAFieldOfInfo() {
        assertThat(ask(start(), "REPLCONF", "ip-address", "a,port=1").error()).contains("no host name or address");
    }

    @Test
    void theBacklogGoesWhenNoReplicaHasComeForItsTimeToLive() {
        RunningServer primary = start("repl-backlog-ttl", "1");
        RunningServer replica = startReplicaOf(primary);
        String id = info(primary, "master_replid");

        ask(replica, "REPLICAOF", "NO", "ONE");

        awaitInfo(primary, "repl_backlog_active:0");
        assertThat(info(primary, "master_replid")).isNotEqualTo(id);
    }

    @Test
    void roleListsTheReplicasAsTheyAnnounceThemselves() {
        RunningServer primary = start("repl-disable-tcp-nodelay", "yes");
        RunningServer replica = startReplicaOf(primary, "replica-announce-ip", "standby", "replica-announce-port", "7");

        assertThat(ask(primary, "ROLE").toString())
                .matches("\\[\"master\", :\\d+, \\[\\[\"standby\", \"7\", \"\\d+\"]]]");
        assertThat(ask(replica, "ROLE").toString())
                .startsWith("[\"slave\", \"127.0.0.1\", :" + primary.port() + ", \"connected\", :");
        assertThat(ask(replica, "HELLO").field("role").text()).isEqualTo("replica");
        assertThat(info(primary, "connected_clients")).isEqualTo("1");
    }

    @Test
    void aShutdownWaitsForAReplicaToCatchUpAndCanBeCalledOff() {
        RunningServer primary = start("shutdown-timeout", "1000");
        RunningServer replica = startReplicaOf(primary);
        RespClient stopper = primary.connect();
        RespClient writer = primary.connect();
        ask(replica, "CLIENT", "PAUSE", 100_000, "WRITE");
        writer.call("SET", "k", "1");

        stopper.send("SHUTDOWN");
        awaitInfo(primary, "blocked_clients:1");
        writer.send("SET", "k", "2");
        awaitInfo(primary, "blocked_clients:2");
        assertThat(ask(primary, "SHUTDOWN", "ABORT")).isEqualTo(Resp.OK);
        assertThat(stopper.read().error()).isEqualTo("ERR Errors trying to SHUTDOWN. Check logs.");
        assertThat(writer.read()).isEqualTo(Resp.OK);

        stopper.send("SHUTDOWN");
        awaitInfo(primary, "blocked_clients:1");
        ask(replica, "CLIENT", "UNPAUSE");
        assertThat(stopper.read()).isEqualTo(Resp.CLOSED);
        assertThat(ask(replica, "GET", "k").text()).isEqualTo("2");
    }

    @Test
    void aShutdownWaitsNoLongerThanItsTimeout() throws Exception {
        RunningServer primary = start("shutdown-timeout", "1");
        own(new MockReplica(primary.port())).takeSnapshot();

        assertThat(ask(primary, "SHUTDOWN")).isEqualTo(Resp.CLOSED);
    }
}
