package io.aevum.server.differential;

import static org.assertj.core.api.Assertions.assertThat;

import io.aevum.server.testing.Oracle;
import io.aevum.server.testing.Prerequisites;
import io.aevum.server.testing.Resp;
import io.aevum.server.testing.RespClient;
import io.aevum.server.testing.TestServer;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Runs generated Lua on Aevum and the oracle. The properties are {@code lua.count} and {@code lua.seed}. */
class LuaDifferentialTest {
    private static final int COUNT = Integer.getInteger("lua.count", 1500);
    private static final long SEED = Long.getLong("lua.seed", 0);
    private static final int MAX_DEPTH = 6;
    private static final int MOST_REPORTS = 10;
    private static final Pattern RULE = Pattern.compile("@([a-z]+)~?");

    /** Shows each result exactly, but for the sign of NaN, which depends on the processor. */
    private static final String RUNNER = """
            local function show(...)
                local shown = {}
                for i = 1, select('#', ...) do
                    local value = select(i, ...)
                    local text = type(value) == 'number' and string.format('%.17g', value) or tostring(value)
                    shown[i] = type(value) .. ' ' .. text:gsub('%-nan', 'nan')
                end
                return shown
            end
            return show(pcall(assert(loadstring(ARGV[1], '=chunk'))))
            """;

    private final Map<String, List<String>> rules = new HashMap<>(Map.of("nothing", List.of("")));
    private final SplittableRandom random = new SplittableRandom(SEED);

    @ParameterizedTest
    @ValueSource(strings = {"expressions", "statements", "patterns", "formats", "tables"})
    void generatedChunksGiveTheOraclesResults(String rule) throws IOException {
        Prerequisites.oracle();
        readGrammar();
        List<String> differences = new ArrayList<>();
        int successes = 0;
        try (Oracle oracle = Oracle.start();
                TestServer aevum = TestServer.start()) {
            RespClient theirs = oracle.connect();
            RespClient ours = aevum.connect();
            for (int i = 0; i < COUNT && differences.size() < MOST_REPORTS; i++) {
                String chunk = expand(rule, 0);
                theirs.send("EVAL", RUNNER, 0, chunk);
                Resp actual = ours.call("EVAL", RUNNER, 0, chunk);
                Resp expected = theirs.read();
                if (!actual.equals(expected)) {
                    differences.add("\n" + chunk + "\n  oracle: " + expected + "\n  Aevum:  " + actual);
                }
                successes += expected.items().contains(Resp.bulk("boolean true")) ? 1 : 0;
            }
        }
        assertThat(differences).isEmpty();
        assertThat(successes).as("chunks that ran without an error").isGreaterThan(COUNT / 2);
    }

    private void readGrammar() throws IOException {
        List<String> choices = new ArrayList<>();
        for (String line : Files.readAllLines(Path.of("src/test/resources/differential/lua.grammar"))) {
            if (line.matches("== [a-z]+")) {
                choices = new ArrayList<>();
                rules.put(line.substring(3), choices);
            } else if (!line.isBlank() && !line.startsWith("# ")) {
                choices.addAll(List.of(line.split(" \\| ")));
            }
        }
    }

    private String expand(String rule, int depth) {
        List<String> choices = rules.get(rule);
        boolean mustEnd = depth >= MAX_DEPTH && choices.stream().anyMatch(choice -> choice.contains("@"));
        return RULE.matcher(choices.get(mustEnd ? 0 : random.nextInt(choices.size())))
                .replaceAll(use -> Matcher.quoteReplacement(expand(use.group(1), depth + 1)));
    }
}
