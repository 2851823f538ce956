package io.aevum.server.differential;

import static org.assertj.core.api.Assertions.assertThat;

import io.aevum.server.differential.Comparison.Difference;
import io.aevum.server.testing.Oracle;
import io.aevum.server.testing.Prerequisites;
import io.aevum.server.testing.Resp;
import io.aevum.server.testing.Resp.Type;
import io.aevum.server.testing.TestClock;
import io.aevum.server.testing.TestServer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;

/** The differential test must fail where servers differ, and only there. */
class ComparisonTest {
    private static final Resp QUEUED = Resp.scalar(Type.SIMPLE, "QUEUED");

    private final Comparison comparison = new Comparison(false);

    @Test
    void orderCountsOnlyWhereItIsPromised() {
        assertThat(agree("SMEMBERS k", array("a", "b"), array("b", "a"))).isTrue();
        assertThat(agree("SMEMBERS k", array("a", "b"), array("a", "c"))).isFalse();
        assertThat(agree("LRANGE k 0 -1", array("a", "b"), array("b", "a"))).isFalse();
        assertThat(agree("HGETALL k", array("a", "1", "b", "2"), array("b", "2", "a", "1")))
                .isTrue();
        assertThat(agree("HGETALL k", array("a", "1", "b", "2"), array("a", "2", "b", "1")))
                .isFalse();
        assertThat(agree("SSCAN k 0", array("0", array("a", "b")), array("0", array("b", "a"))))
                .isTrue();
        assertThat(agree("SSCAN k 0", array("0", array("a", "b")), array("0", array("a"))))
                .isFalse();
    }

    @Test
    void typesAndErrorTextsCount() {
        assertThat(agree("LPOP k 1", Resp.scalar(Type.NIL_ARRAY, ""), Resp.NIL)).isFalse();
        assertThat(agree("SMEMBERS k", Resp.aggregate(Type.SET, List.of()), array()))
                .isFalse();
        assertThat(agree("MEMORY USAGE", Resp.scalar(Type.ERROR, "ERR a"), Resp.scalar(Type.ERROR, "ERR b")))
                .isFalse();
    }

    @Test
    void onlyMembersAtOnePlaceMayTradeRanksInASearch() {
        Resp places = array("a", "7", "b", "7", "c", "8");
        agree("ZRANGE k 0 -1 WITHSCORES", places, places);
        assertThat(agree("GEOSEARCH k ASC", array("a", "b", "c"), array("b", "a", "c")))
                .isTrue();
        agree("ZRANGE k 0 -1 WITHSCORES", places, places);
        assertThat(agree("GEOSEARCH k ASC", array("a", "b", "c"), array("a", "c", "b")))
                .isFalse();
        agree("ZRANGE k 0 -1 WITHSCORES", places, places);
        assertThat(agree("GEOSEARCH k ASC", array("a", "b"), array("a", "a"))).isFalse();
    }

    @Test
    void storedDistancesMayDifferOnlyInTheirLastDigits() {
        String reading = GeoReplies.readingOfStored("k").toString();
        assertThat(agree(reading, array("a", "1.5"), array("a", "1.5000000000000002")))
                .isTrue();
        assertThat(agree(reading, array("a", "1.5"), array("a", "1.5001"))).isFalse();
    }

    @Test
    void aTimeToLiveMustBeClose() {
        assertThat(agree("PTTL k", integer(10_000_000), integer(9_999_990))).isTrue();
        assertThat(agree("PTTL k", integer(10_000_000), integer(10_000))).isFalse();
        assertThat(agree("TTL k", integer(-1), integer(-2))).isFalse();
    }

    @Test
    void randomPicksMustBeMembersAndAsManyAsTheOracles() {
        assertThat(isFairPick(array("c", "a"))).isTrue();
        assertThat(isFairPick(array("c", "x"))).isFalse();
        assertThat(isFairPick(array("c", "c"))).isFalse();
        assertThat(isFairPick(array("c"))).isFalse();
    }

    @Test
    void eachReplyOfATransactionIsJudgedByItsOwnCommand() {
        Resp forward = array("a", "b");
        Resp backward = array("b", "a");
        agree("SMEMBERS s", QUEUED, QUEUED);
        agree("LRANGE l 0 -1", QUEUED, QUEUED);

        assertThat(comparison.check(call("EXEC"), array(forward, forward), array(backward, backward)))
                .map(Difference::subject)
                .contains("LRANGE");
    }

    @Test
    void aDifferenceIsShrunkToTheCommandsThatCauseIt() {
        try (TestServer usual = TestServer.start(CommandGenerator.SETTINGS);
                TestServer odd = TestServer.start(CommandGenerator.SETTINGS)) {
            odd.connect().call("CONFIG", "SET", "proto-max-bulk-len", "2mb");
            List<List<Call>> steps =
                    new ArrayList<>(new CommandGenerator(usual.connect(), List.of("strings")).steps(1, 60));
            steps.add(List.of(call("SETRANGE big 1048575 a")));
            steps.add(List.of(call("STRLEN big")));
            steps.add(List.of(call("APPEND big b")));
            Duel duel = new Duel(usual, odd);

            assertThat(duel.reproduce(steps, 2, duel.play(steps, 2).orElseThrow()))
                    .isEqualToIgnoringWhitespace("""
                            > SETRANGE big 1048575 a
                            > APPEND big b
                            at      APPEND big b
                            oracle  -ERR string exceeds maximum allowed size (proto-max-bulk-len)
                            Aevum   :1048577
                            """);
        }
    }

    @Test
    void dataThatNoReplyShowedIsCompared() {
        TestClock clock = new TestClock();
        TestClock laterClock = new TestClock();
        laterClock.advance(Duration.ofDays(1));
        try (TestServer usual = TestServer.start(clock);
                TestServer late = TestServer.start(laterClock)) {
            List<Call> step = List.of(call("SELECT 9"), call("SET k v EX 1000"));

            assertThat(new Duel(usual, late).play(List.of(step), 3))
                    .map(Difference::where)
                    .contains("db9 \"k\"");
        }
    }

    /** If it did not, the generator would be leaving something to time or chance. */
    @Test
    void theOracleAgreesWithItself() {
        Prerequisites.oracle();
        try (Oracle one = Oracle.start(CommandGenerator.SETTINGS);
                Oracle other = Oracle.start(CommandGenerator.SETTINGS)) {
            CommandGenerator generator = new CommandGenerator(one.connect(), List.of());
            Duel duel = new Duel(one, other);
            for (int seed = 0; seed < 30; seed++) {
                List<List<Call>> steps = generator.steps(seed, 500);
                int protocol = 2 + seed % 2;

                assertThat(duel.play(steps, protocol).map(found -> duel.reproduce(steps, protocol, found)))
                        .isEmpty();
            }
        }
    }

    private boolean isFairPick(Resp picked) {
        agree("SMEMBERS k", array("a", "b", "c"), array("a", "b", "c"));
        return agree("SPOP k 2", array("a", "b"), picked);
    }

    private boolean agree(String command, Resp expected, Resp actual) {
        return comparison.check(call(command), expected, actual).isEmpty();
    }

    private static Call call(String command) {
        return Call.of(command.split(" "));
    }

    private static Resp integer(long value) {
        return Resp.scalar(Type.INTEGER, Long.toString(value));
    }

    private static Resp array(Object... items) {
        return Resp.aggregate(
                Type.ARRAY,
                Arrays.stream(items)
                        .map(item -> item instanceof Resp reply ? reply : Resp.bulk((String) item))
                        .toList());
    }
}
