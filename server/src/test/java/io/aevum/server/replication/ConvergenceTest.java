package io.aevum.server.replication;

import static org.assertj.core.api.Assertions.assertThat;

import io.aevum.server.differential.Call;
import io.aevum.server.differential.CommandGenerator;
import io.aevum.server.differential.Contents;
import io.aevum.server.testing.RespClient;
import io.aevum.server.testing.RunningServer;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Random commands run on a primary while its link is cut at random bytes. {@code -Dreplication.rounds} runs more. */
class ConvergenceTest extends Nodes {
    private static final int ROUNDS = Integer.getInteger("replication.rounds", 6);
    private static final int STEPS = 400;
    private static final int CUTS_PER_ROUND = 3;

    /** A backlog of the least size has some of the cuts end in a full sync, which is then cut in its turn. */
    @ParameterizedTest
    @CsvSource({
        "REDIS, AEVUM, yes, 1mb", "REDIS, AEVUM, no, 16kb",
        "AEVUM, REDIS, yes, 1mb", "AEVUM, REDIS, no, 16kb",
        "AEVUM, AEVUM, yes, 16kb", "AEVUM, AEVUM, no, 1mb"
    })
    void theDataEndsUpEqual(Make primaryMake, Make replicaMake, String diskless, String backlog) throws Exception {
        RunningServer primary = start(
                primaryMake, CommandGenerator.SETTINGS, "repl-diskless-sync", diskless, "repl-backlog-size", backlog);
        RunningServer replica = start(replicaMake, CommandGenerator.SETTINGS);
        Relay relay = own(new Relay(primary.port()));
        RespClient client = primary.connect();
        SplittableRandom random = new SplittableRandom(backlog.hashCode());
        follow(replica, relay.port());
        awaitInStep(primary, replica);

        for (int round = 0; round < ROUNDS; round++) {
            CommandGenerator generator = new CommandGenerator(client, round % 3 == 2 ? List.of("streams") : List.of());
            for (int cut = 0; cut < CUTS_PER_ROUND; cut++) {
                relay.cutAfter(random.nextInt(20_000));
                Call.pipeline(client, repeatable(generator.calls(random.nextLong(), STEPS)));
            }
            relay.cutAfter(Long.MAX_VALUE);
            awaitInStep(primary, replica);
            assertThat(contents(replica, primaryMake)).as("round %d", round).isEqualTo(contents(primary, primaryMake));
        }

        assertThat(relay.faults()).isGreaterThan(ROUNDS / 2);
        assertThat(Long.parseLong(info(primary, backlog.equals("1mb") ? "sync_partial_ok" : "sync_full")))
                .isGreaterThan(1);
    }

    @Test
    void aReplicaOfRedisHasTheGroupsThatARedisReplicaHas() {
        RunningServer primary = start(Make.REDIS, CommandGenerator.SETTINGS, "repl-diskless-sync", "no");
        RunningServer witness = start(Make.REDIS, "replicaof", "127.0.0.1 " + primary.port());
        RunningServer replica = startReplicaOf(primary);
        RespClient client = primary.connect();
        awaitInStep(primary, witness);

        for (int round = 0; round < ROUNDS; round++) {
            Call.pipeline(client, repeatable(new CommandGenerator(client, List.of("streams")).calls(round, STEPS)));
            awaitInStep(primary, witness);
            awaitInStep(primary, replica);
            assertThat(Contents.of(replica)).as("round %d", round).isEqualTo(Contents.of(witness));
        }
    }

    @Test
    void aChainOfBothMakesEndsUpEqual() {
        RunningServer top = start(Make.AEVUM, CommandGenerator.SETTINGS);
        RespClient client = top.connect();
        CommandGenerator generator = new CommandGenerator(client, List.of());
        RunningServer above = top;
        long seed = 0;
        for (Make make : List.of(Make.AEVUM, Make.REDIS, Make.AEVUM, Make.AEVUM)) {
            RunningServer next = start(make, CommandGenerator.SETTINGS);
            follow(next, above.port());
            awaitInStep(top, next);
            Call.pipeline(client, repeatable(generator.calls(seed++, STEPS)));
            above = next;
        }
        client.call("SET", "last", "v");
        assertSameData(top, above);
    }

    /** Counts near the end of a long wrap around, in Redis too, to what no later command may set them to. */
    static List<Call> repeatable(List<Call> calls) {
        return calls.stream()
                .filter(call -> !List.of("XGROUP", "XSETID").contains(call.name())
                        || call.words().stream().noneMatch(word -> word.matches("92233720368547758\\d\\d")))
                .toList();
    }

    /** Redis does not send all that happens to a stream's groups, so even its own replicas differ from it there. */
    private static Map<String, String> contents(RunningServer server, Make primaryMake) {
        Map<String, String> contents = Contents.of(server);
        if (primaryMake == Make.REDIS) {
            contents.replaceAll((key, value) -> value.startsWith("stream") ? value.split("\"groups\"", 2)[0] : value);
        }
        return contents;
    }
}
