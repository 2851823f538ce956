package io.aevum.server.differential;

import static org.junit.jupiter.api.Assertions.fail;

import io.aevum.server.differential.Comparison.Difference;
import io.aevum.server.testing.Oracle;
import io.aevum.server.testing.OracleRelease;
import io.aevum.server.testing.Prerequisites;
import io.aevum.server.testing.TestServer;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Sends rounds of random commands to Aevum and the oracle. A round's seed decides its commands, protocol and thresholds,
 * and the next round has the next seed. The properties are {@code differential.count}, {@code .seed}, {@code
 * .families} and {@code .oracles}.
 */
class DifferentialTest {
    private static final long COUNT = Long.getLong("differential.count", 150_000);
    private static final long SEED = Long.getLong("differential.seed", 0);
    private static final List<String> FAMILIES = Arrays.stream(
                    System.getProperty("differential.families", "").split(","))
            .filter(family -> !family.isEmpty())
            .toList();

    private static final int STEPS_IN_A_ROUND = 500;
    private static final int MOST_REPORTS = 12;

    private static final List<Threshold> THRESHOLDS = List.of(
            new Threshold("hash-max-listpack-entries", "128", "4"),
            new Threshold("hash-max-listpack-value", "64", "8"),
            new Threshold("set-max-intset-entries", "512", "4"),
            new Threshold("zset-max-listpack-entries", "128", "4"),
            new Threshold("zset-max-listpack-value", "64", "8"),
            new Threshold("list-max-listpack-size", "-2", "3"),
            new Threshold("stream-node-max-entries", "100", "3"),
            new Threshold("hll-sparse-max-bytes", "3000", "40"));

    private record Threshold(String setting, String usual, String tiny) {}

    static Stream<OracleRelease> oracles() {
        return Arrays.stream(System.getProperty("differential.oracles", "redis-7.0,redis-8.8")
                        .split(","))
                .map(OracleRelease::named);
    }

    @ParameterizedTest
    @MethodSource("oracles")
    void randomCommandsGetTheOraclesRepliesAndLeaveItsData(OracleRelease release) {
        Prerequisites.oracle(release);
        Map<String, String> settings = new LinkedHashMap<>(CommandGenerator.SETTINGS);
        settings.put("reply-style", release.replyStyle());
        Map<String, String> reports = new LinkedHashMap<>();
        long sent = 0;
        try (Oracle oracle = Oracle.start(release, CommandGenerator.SETTINGS);
                TestServer aevum = TestServer.start(settings)) {
            CommandGenerator generator = new CommandGenerator(aevum.connect(), FAMILIES, release);
            Duel duel = new Duel(oracle, aevum, release == OracleRelease.REDIS_7_0);
            for (long seed = SEED; sent < COUNT && reports.size() < MOST_REPORTS; seed++) {
                List<List<Call>> steps = generator.steps(seed, STEPS_IN_A_ROUND);
                sent += steps.stream().mapToInt(List::size).sum();
                playRound(duel, seed, steps, reports);
            }
        }
        if (!reports.isEmpty()) {
            fail("In " + sent + " commands to " + release + ", the first difference of each command:\n"
                    + String.join("", reports.values()));
        }
        System.out.println("No difference from " + release + " in " + sent + " commands.");
    }

    private static void playRound(Duel duel, long seed, List<List<Call>> steps, Map<String, String> reports) {
        int protocol = 2 + Math.floorMod(seed, 2);
        boolean tiny = Math.floorMod(seed, 3) == 0;
        String round =
                "-Ddifferential.seed=%d (RESP%d, %s thresholds)\n".formatted(seed, protocol, tiny ? "tiny" : "usual");
        THRESHOLDS.forEach(threshold -> duel.configure(threshold.setting, tiny ? threshold.tiny : threshold.usual));
        try {
            Optional<Difference> found = duel.play(steps, protocol);
            found.ifPresent(difference -> reports.computeIfAbsent(
                    difference.subject(), subject -> round + duel.reproduce(steps, protocol, difference)));
        } catch (IllegalStateException e) {
            fail(String.join("", reports.values()) + round + e.getMessage(), e);
        }
    }
}
