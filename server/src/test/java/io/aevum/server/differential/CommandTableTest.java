package io.aevum.server.differential;

import static org.assertj.core.api.Assertions.assertThat;

import io.aevum.server.testing.Oracle;
import io.aevum.server.testing.OracleRelease;
import io.aevum.server.testing.Prerequisites;
import io.aevum.server.testing.Resp;
import io.aevum.server.testing.RespClient;
import io.aevum.server.testing.RunningServer;
import io.aevum.server.testing.TestServer;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * What COMMAND says of each of Aevum's commands, against what Redis 8.8 says, or Valkey of its own commands. Each known
 * difference is a line of {@code differential/command-table-differences.txt}.
 */
class CommandTableTest {
    private static final Path KNOWN_DIFFERENCES =
            Path.of("src/test/resources/differential/command-table-differences.txt");
    private static final List<String> COLUMNS =
            List.of("name", "arity", "flags", "first key", "last key", "key step", "categories", "tips", "key specs");

    private static Oracle oracle;
    private static Oracle valkey;
    private static TestServer aevum;

    @BeforeAll
    static void start() {
        Prerequisites.oracle(OracleRelease.REDIS_8_8);
        Prerequisites.oracle(OracleRelease.VALKEY_9_1);
        oracle = Oracle.start(OracleRelease.REDIS_8_8);
        valkey = Oracle.start(OracleRelease.VALKEY_9_1);
        aevum = TestServer.start("reply-style", "8");
    }

    @AfterAll
    static void stop() {
        Stream.of(aevum, oracle, valkey).filter(Objects::nonNull).forEach(RunningServer::close);
    }

    /** Arrays, vector sets and slot migration. */
    private static boolean isOutOfScope(String name) {
        return name.matches("ar[a-z]+|V[A-Z]+|trimslots|cluster\\|(migration|syncslots)");
    }

    @ParameterizedTest
    @ValueSource(ints = {2, 3})
    void eachCommandIsDeclaredAsItsOracleDeclaresIt(int protocol) throws IOException {
        RespClient ours = aevum.connect();
        RespClient ofRedis = oracle.connect();
        RespClient ofValkey = valkey.connect();
        Stream.of(ours, ofRedis, ofValkey).forEach(client -> client.call("HELLO", protocol));
        List<String> ourNames = ours.call("COMMAND", "LIST").texts();
        List<String> redisNames = ofRedis.call("COMMAND", "LIST").texts();

        Map<String, String> differences = new TreeMap<>();
        redisNames.stream()
                .filter(name -> !ourNames.contains(name) && !isOutOfScope(name))
                .forEach(name -> differences.put(name + ": missing", ""));
        for (String name : ourNames) {
            Map<String, Resp> expected = declaration(redisNames.contains(name) ? ofRedis : ofValkey, name);
            declaration(ours, name).forEach((part, actual) -> {
                if (!actual.equals(expected.get(part))) {
                    differences.put(name + ": " + part, describe("", expected.get(part), actual));
                }
            });
        }

        List<String> known = knownDifferences();
        assertThat(known).as("lines of %s that still hold", KNOWN_DIFFERENCES).isSubsetOf(differences.keySet());
        differences.keySet().removeAll(known);
        assertThat(differences).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(strings = {"GETKEYS", "GETKEYSANDFLAGS"})
    void theKeysOfRandomCommandsAreThoseThatTheOracleFinds(String subcommand) throws IOException {
        RespClient ours = aevum.connect();
        RespClient theirs = oracle.connect();
        CommandGenerator generator = new CommandGenerator(ours, List.of(), OracleRelease.REDIS_8_8);
        Map<String, String> firstByCommand = new TreeMap<>();
        for (int seed = 0; seed < 60; seed++) {
            List<Call> questions = new ArrayList<>();
            for (Call call : generator.calls(seed, 200)) {
                List<String> words = new ArrayList<>(List.of("COMMAND", subcommand));
                words.addAll(call.words());
                questions.add(new Call(words));
            }
            List<Resp> expected = Call.pipeline(theirs, questions);
            List<Resp> actual = Call.pipeline(ours, questions);
            for (int i = 0; i < questions.size(); i++) {
                Call question = questions.get(i);
                if (!expected.get(i).equals(actual.get(i))) {
                    firstByCommand.putIfAbsent(question.word(2), describe(question, expected.get(i), actual.get(i)));
                }
            }
        }
        knownDifferences().stream()
                .filter(line -> line.endsWith(": arity") || line.endsWith(": key specs"))
                .forEach(line -> firstByCommand.keySet().removeIf(line.split(":")[0]::equalsIgnoreCase));
        assertThat(firstByCommand.values()).isEmpty();
    }

    @Test
    void theGeneratorReachesEveryDataCommand() {
        RespClient ours = aevum.connect();
        CommandGenerator generator = new CommandGenerator(ours, List.of(), OracleRelease.REDIS_8_8);
        Set<String> unreached = new TreeSet<>();
        for (String category : List.of("read", "write", "transaction")) {
            ours.call("COMMAND", "LIST", "FILTERBY", "ACLCAT", category).texts().stream()
                    .map(name -> Call.of(name.split("\\|")).name())
                    .forEach(unreached::add);
        }
        for (int seed = 0; seed < 100; seed++) {
            generator.calls(seed, 200).forEach(call -> unreached.remove(call.name()));
        }
        unreached.removeAll(
                Set.of("DELIFEQ", "DUMP", "FUNCTION", "LOLWUT", "MIGRATE", "PFDEBUG", "RESTORE", "RESTORE-ASKING"));
        assertThat(unreached).isEmpty();
    }

    /** The names and the nesting of arguments are Aevum's own, but {@code redis-cli} should hint at every keyword. */
    @Test
    void commandDocsNamesEveryOptionThatTheOracleNames() {
        RespClient ours = aevum.connect();
        RespClient theirs = oracle.connect();
        Map<String, Set<String>> lacking = new TreeMap<>();
        for (String name : ours.call("COMMAND", "LIST").texts()) {
            Set<String> keywords = keywords(theirs.call("COMMAND", "DOCS", name));
            keywords.removeAll(keywords(ours.call("COMMAND", "DOCS", name)));
            // The subcommands that would change a cluster or load a module are refused, whatever their options.
            if (!keywords.isEmpty() && !name.matches("(cluster|module)(\\|.*)?")) {
                lacking.put(name, keywords);
            }
        }
        assertThat(lacking).isEmpty();
    }

    private static Set<String> keywords(Resp docs) {
        Set<String> keywords = new TreeSet<>();
        List<Resp> items = docs.items();
        for (int i = 0; i < items.size(); i++) {
            if (i % 2 == 1
                    && items.get(i - 1).raw().equals("token")
                    && !items.get(i).raw().isEmpty()) {
                keywords.add(items.get(i).raw().toUpperCase(Locale.ROOT));
            }
            keywords.addAll(keywords(items.get(i)));
        }
        return keywords;
    }

    private static List<String> knownDifferences() throws IOException {
        return Files.readAllLines(KNOWN_DIFFERENCES).stream()
                .filter(line -> !line.isEmpty() && !line.startsWith("#"))
                .toList();
    }

    private static Map<String, Resp> declaration(RespClient server, String name) {
        Resp info = withoutNotes(server.call("COMMAND", "INFO", name).item(0));
        assertThat(info.items()).as("COMMAND INFO %s", name).isNotEmpty();
        Map<String, Resp> parts = new TreeMap<>();
        for (int i = 0; i < COLUMNS.size(); i++) {
            parts.put(COLUMNS.get(i), info.item(i));
        }
        Resp docs = server.call("COMMAND", "DOCS", name).item(1);
        Stream.of("group", "since").forEach(field -> parts.put(field, docs.field(field)));
        return parts;
    }

    /** The notes of key specs are prose, and Aevum's are its own. */
    private static Resp withoutNotes(Resp reply) {
        List<Resp> items = reply.items();
        return !items.isEmpty() && items.get(0).raw().equals("notes")
                ? Resp.aggregate(reply.type(), items.subList(2, items.size()))
                : Replies.each(reply, CommandTableTest::withoutNotes);
    }

    private static String describe(Object subject, Resp expected, Resp actual) {
        return "\n" + subject + "\n    oracle  " + expected + "\n    Aevum   " + actual;
    }
}
