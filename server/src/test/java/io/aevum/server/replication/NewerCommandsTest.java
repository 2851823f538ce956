package io.aevum.server.replication;

import static org.assertj.core.api.Assertions.assertThat;

import io.aevum.server.differential.Call;
import io.aevum.server.differential.CommandGenerator;
import io.aevum.server.differential.Contents;
import io.aevum.server.testing.Oracle;
import io.aevum.server.testing.OracleRelease;
import io.aevum.server.testing.Prerequisites;
import io.aevum.server.testing.Resp;
import io.aevum.server.testing.RespClient;
import io.aevum.server.testing.RunningServer;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** What the string and stream commands that came after Redis 7.0 leave in replicas, snapshots and payloads. */
class NewerCommandsTest extends Nodes {
    private static final int ROUNDS = Integer.getInteger("replication.rounds", 6);
    private static final int STEPS = 400;

    @Test
    void aReplicaAndASnapshotHaveAllThatTheCommandsDid() {
        RunningServer primary = start(Make.AEVUM, CommandGenerator.SETTINGS, "enable-debug-command", "yes");
        RunningServer replica = startReplicaOf(primary);
        for (int round = 0; round < ROUNDS; round++) {
            play(primary, OracleRelease.REDIS_8_8, round);
            assertSameData(primary, replica);
            assertThat(ask(primary, "DEBUG", "RELOAD")).isEqualTo(Resp.OK);
            assertSameData(primary, replica);
        }
        assertThat(info(primary, "sync_full")).isEqualTo("1");
    }

    @Test
    void redis8FollowsAevum() {
        RunningServer replica = startOracle(OracleRelease.REDIS_8_8);
        RunningServer primary = start(Make.AEVUM, CommandGenerator.SETTINGS, "reply-style", "8");
        for (int round = 0; round < ROUNDS; round++) {
            play(primary, OracleRelease.REDIS_8_8, round);
            if (round == 0) {
                follow(replica, primary.port()); // So the first round arrives in a snapshot.
            }
            assertSameData(primary, replica);
        }
    }

    /** A primary does not send all that happens to a stream's groups, so its own replica is the measure. */
    @ParameterizedTest
    @EnumSource(names = {"REDIS_8_8", "VALKEY_9_1"})
    void aevumHasWhatAReplicaOfTheSameMakeHas(OracleRelease release) {
        RunningServer primary = startOracle(release);
        RunningServer witness = startOracle(release);
        follow(witness, primary.port());
        RunningServer replica = startReplicaOf(primary, "reply-style", "8");
        awaitInStep(primary, witness);
        for (int round = 0; round < ROUNDS; round++) {
            play(primary, release, round);
            awaitInStep(primary, witness);
            awaitInStep(primary, replica);
            assertThat(Contents.of(replica)).as("round %d", round).isEqualTo(Contents.of(witness));
        }
        assertThat(info(primary, "sync_full")).isEqualTo("2");
    }

    @Test
    void redis7FollowsWhatNeedsNoNewState() {
        RunningServer replica = start(Make.REDIS);
        RunningServer primary = start();
        follow(replica, primary.port());
        awaitInStep(primary, replica);

        run(primary, "SET a 1 IFNE 0", "SET a 2 IFEQ 1 EX 9000", "MSETEX 3 b 1 c 2 d 3 EX 9000", "INCREX b PERSIST");
        run(primary, "INCREX e BYFLOAT 0.5 EX 9000", "DELEX c IFEQ 2", "DELIFEQ d 3", "BITOP ONE f a b e");
        run(primary, "ZADD z 5 a", "ZUNIONSTORE y 2 z z AGGREGATE COUNT");
        for (int id = 1; id <= 6; id++) {
            run(primary, "XADD s " + id + " f v");
        }
        run(
                primary,
                "XGROUP CREATE s g 0",
                "XREADGROUP GROUP g ann STREAMS s >",
                "XACK s g 1",
                "XTRIM s MAXLEN 0 ACKED");
        run(
                primary,
                "XREADGROUP GROUP g bob CLAIM 0 STREAMS s >",
                "XTRIM s MAXLEN 4 DELREF",
                "XDELEX s DELREF IDS 1 4");
        run(primary, "XACKDEL s g ACKED IDS 1 5");

        assertSameData(primary, replica);
    }

    @Test
    void releasedEntriesKeepTheirOrderAndReceiptsTheirNamesThroughPayloads() {
        RunningServer redis = startOracle(OracleRelease.REDIS_8_8);
        RunningServer aevum = start();
        run(
                redis,
                "XADD s 1 f v",
                "XADD s 2 f v",
                "XADD s 3 f v",
                "XCFGSET s IDMP-DURATION 9000",
                "XGROUP CREATE s g 0");
        run(redis, "XREADGROUP GROUP g ann STREAMS s >", "XNACK s g FAIL IDS 2 3 1");
        Resp id = ask(redis, "XADD", "s", "IDMP", "p", "i", "*", "f", "v");

        assertThat(ask(aevum, "RESTORE", "s", 0, ask(redis, "DUMP", "s").bytes()))
                .isEqualTo(Resp.OK);
        assertThat(ask(redis, "RESTORE", "s", 0, ask(aevum, "DUMP", "s").bytes(), "REPLACE"))
                .isEqualTo(Resp.OK);

        for (RunningServer server : List.of(aevum, redis)) {
            assertThat(ask(server, "XADD", "s", "IDMP", "p", "i", "*", "f", "v"))
                    .isEqualTo(id);
            Resp claimed = ask(server, "XREADGROUP", "GROUP", "g", "bob", "CLAIM", 0, "COUNT", 3, "STREAMS", "s", ">");
            assertThat(claimed.item(0).item(1).items().stream()
                            .map(entry -> entry.item(0).text()))
                    .containsExactly("3-0", "1-0", "2-0");
        }
        assertThat(ask(redis, "RESTORE", "s", 0, ask(aevum, "DUMP", "s").bytes(), "REPLACE"))
                .isEqualTo(Resp.OK);
        assertThat(Contents.of(redis)).isEqualTo(Contents.of(aevum));
    }

    private RunningServer startOracle(OracleRelease release) {
        Prerequisites.oracle(release);
        Map<String, String> settings = new LinkedHashMap<>(CommandGenerator.SETTINGS);
        settings.put("repl-diskless-sync-delay", "0");
        return own(Oracle.start(release, settings));
    }

    /** It leaves out counts of entries read that are untrue, which Redis's replicas do not take as their primaries do. */
    private static void play(RunningServer server, OracleRelease release, int round) {
        try (RespClient client = RespClient.connect(server.port())) {
            List<String> families = List.of(round % 3 == 2 ? "strings" : "streams");
            List<Call> calls = new CommandGenerator(client, families, release)
                    .calls(round, STEPS).stream()
                            .filter(call ->
                                    !call.toString().toUpperCase(Locale.ROOT).contains(" ENTRIES"))
                            .toList();
            Call.pipeline(client, calls);
        }
    }

    private static void run(RunningServer server, String... commands) {
        for (String command : commands) {
            Resp reply = ask(server, (Object[]) command.split(" "));
            assertThat(reply.type()).as("%s: %s", command, reply).isNotEqualTo(Resp.Type.ERROR);
        }
    }
}
