package io.aevum.server.replication;

import static org.assertj.core.api.Assertions.assertThat;

import io.aevum.server.differential.Call;
import io.aevum.server.differential.CommandGenerator;
import io.aevum.server.differential.Contents;
import io.aevum.server.formats.DataFiles;
import io.aevum.server.testing.Oracle;
import io.aevum.server.testing.OracleRelease;
import io.aevum.server.testing.Prerequisites;
import io.aevum.server.testing.Resp;
import io.aevum.server.testing.RespClient;
import io.aevum.server.testing.RunningServer;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Replication to and from Redis 8.8 and Valkey 9.1, under random commands. */
class NewerPeersTest extends Nodes {
    private static final int ROUNDS = Integer.getInteger("peers.rounds", 4);
    private static final int STEPS = 1000;

    /** A replica of the primary's own make is the yardstick, since neither sends all that happens to a stream's groups. */
    @ParameterizedTest
    @EnumSource(names = {"REDIS_8_8", "VALKEY_9_1"})
    void aevumFollowsAsThePrimarysOwnReplicaDoes(OracleRelease release) {
        RunningServer primary = start(release);
        RespClient client = primary.connect();
        play(client, release, List.of("hashes"), -1);
        RunningServer witness = start(release);
        RunningServer replica = start(Make.AEVUM, CommandGenerator.SETTINGS, "reply-style", "8");
        follow(witness, primary.port());
        follow(replica, primary.port());
        awaitInStep(primary, witness);
        awaitInStep(primary, replica);

        for (int round = 0; round < ROUNDS; round++) {
            play(client, release, round % 2 == 0 ? List.of("hashes") : List.of(), round);
            awaitInStep(primary, witness);
            awaitInStep(primary, replica);
            assertSame(replica, witness, round);
        }
        client.call("HSETEX", "brief", "PX", 1, "FIELDS", 2, "a", 1, "b", 2);
        eventually(() -> assertThat(client.call("EXISTS", "brief").integer()).isZero());
        awaitInStep(primary, witness);
        awaitInStep(primary, replica);
        assertSame(replica, witness, ROUNDS);
        assertThat(info(primary, "sync_full")).isEqualTo("2");
    }

    @Test
    void aPrimaryWithAnArrayIsNotFollowedAndTheReplicaKeepsItsData() {
        RunningServer primary = start(OracleRelease.REDIS_8_8);
        ask(primary, "ARSET", "odd", 0, "x");
        RunningServer replica = start();
        ask(replica, "SET", "own", "v");

        follow(replica, primary.port());

        eventually(() -> assertThat(Long.parseLong(info(primary, "sync_full"))).isGreaterThan(1));
        assertThat(info(replica, "master_link_status")).isEqualTo("down");
        assertThat(ask(replica, "KEYS", "*").texts()).containsExactly("own");
    }

    @Test
    void redisAndValkeyFollowTogetherWithExpiringFields() {
        RunningServer primary = start(Make.AEVUM, CommandGenerator.SETTINGS, "reply-style", "8");
        RespClient client = primary.connect();
        client.call("HSETEX", "small", "EX", 100_000, "FIELDS", 1, "a", 1);
        client.call("HSETEX", "large", "EX", 100_000, "FIELDS", 1, "a", "v".repeat(5000));
        client.call("HSET", "large", "b", 2);
        List<RunningServer> replicas = List.of(start(OracleRelease.REDIS_8_8), start(OracleRelease.VALKEY_9_1));
        replicas.forEach(replica -> follow(replica, primary.port()));
        replicas.forEach(replica -> assertSameData(primary, replica));

        assertThat(client.call(
                        "RESTORE", "restored", 0, client.call("DUMP", "large").bytes()))
                .isEqualTo(Resp.OK);
        for (RunningServer replica : replicas) {
            byte[] ownPayload = ask(replica, "DUMP", "small").bytes();
            assertThat(client.call("RESTORE", "from:" + replica.port(), 0, ownPayload))
                    .isEqualTo(Resp.OK);
        }
        client.call("HSETEX", "brief", "PX", 1, "FIELDS", 1, "a", 1);
        eventually(() -> assertThat(client.call("EXISTS", "brief").integer()).isZero());
        replicas.forEach(replica -> assertSameData(primary, replica));

        for (int round = 0; round < ROUNDS; round++) {
            play(client, OracleRelease.REDIS_8_8, List.of("hashes"), round);
            for (RunningServer replica : replicas) {
                awaitInStep(primary, replica);
                assertSame(replica, primary, round);
            }
        }
        assertThat(info(primary, "sync_full")).isEqualTo("2");
    }

    /** Redis 7.0 stores a value of this length in a way that Valkey 9.1 cannot read. */
    @Test
    void valkeyGetsAStreamInItsOwnLayout() {
        RunningServer primary = start();
        ask(primary, "XADD", "s", "1-1", "a", "x".repeat(16_378), "b", "c");
        RunningServer replica = start(OracleRelease.VALKEY_9_1);
        follow(replica, primary.port());

        assertSameData(primary, replica);
    }

    @Test
    void redis70StillFollowsTheNewCommandsThatLeaveNoTimes() {
        RunningServer primary = start();
        RespClient client = primary.connect();
        client.call("HSETEX", "h", "EX", 1000, "FIELDS", 1, "a", 1);
        client.call("HPERSIST", "h", "FIELDS", 1, "a");
        RunningServer replica = start(Make.REDIS);
        follow(replica, primary.port());
        awaitInStep(primary, replica);

        client.call("HSETEX", "h", "FNX", "KEEPTTL", "FIELDS", 3, "b", 2, "c", 3, "d", 4);
        client.call("HGETDEL", "h", "FIELDS", 1, "b");
        client.call("HEXPIRE", "h", 0, "FIELDS", 1, "c");
        client.call("HINCRBYFLOAT", "h", "d", 0.5);

        assertSameData(primary, replica);
    }

    private RunningServer start(OracleRelease release) {
        Prerequisites.oracle(release);
        Map<String, String> settings = new HashMap<>(CommandGenerator.SETTINGS);
        settings.put("repl-diskless-sync-delay", "0");
        return own(Oracle.start(release, settings));
    }

    /** It leaves out scores in hexadecimal, which Valkey refuses, and untrue counts of entries read, which Aevum corrects. */
    private static void play(RespClient client, OracleRelease release, List<String> families, long seed) {
        List<Call> calls = new CommandGenerator(client, families, release)
                .calls(seed, STEPS).stream()
                        .filter(call ->
                                call.words().stream().noneMatch(word -> word.matches("(?i)0x10|entries(read|added)")))
                        .toList();
        Call.pipeline(client, ConvergenceTest.repeatable(calls));
    }

    private static void assertSame(RunningServer actual, RunningServer expected, int round) {
        DataFiles.assertSame("round " + round, Contents.of(actual), Contents.of(expected));
    }
}
