package io.aevum.server.differential;

import static org.assertj.core.api.Assertions.assertThat;

import io.aevum.server.testing.Oracle;
import io.aevum.server.testing.Prerequisites;
import io.aevum.server.testing.Resp;
import io.aevum.server.testing.RespClient;
import io.aevum.server.testing.TestServer;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What COMMAND says of each of Aevum's commands, against what the oracle says. */
class CommandTableTest {
    private static final Set<String> NEWER_THAN_THE_ORACLE = Set.of("client|setinfo");
    private static final List<String> COLUMNS =
            List.of("name", "arity", "flags", "first key", "last key", "key step", "categories", "tips", "key specs");

    private static Oracle oracle;
    private static TestServer aevum;

    @BeforeAll
    static void start() {
        Prerequisites.oracle();
        oracle = Oracle.start();
        aevum = TestServer.start();
    }

    @AfterAll
    static void stop() {
        if (aevum != null) {
            aevum.close();
        }
        if (oracle != null) {
            oracle.close();
        }
    }

    @ParameterizedTest
    @ValueSource(ints = {2, 3})
    void eachCommandIsDeclaredAsTheOracleDeclaresIt(int protocol) {
        RespClient ours = aevum.connect();
        RespClient theirs = oracle.connect();
        ours.call("HELLO", protocol);
        theirs.call("HELLO", protocol);
        List<String> differences = new ArrayList<>();
        for (String name : namesInBoth()) {
            Resp expected = withoutNotes(theirs.call("COMMAND", "INFO", name).item(0));
            Resp actual = withoutNotes(ours.call("COMMAND", "INFO", name).item(0));
            for (int i = 0; i < COLUMNS.size(); i++) {
                if (!expected.item(i).equals(actual.item(i))) {
                    differences.add(describe(name + ": " + COLUMNS.get(i), expected.item(i), actual.item(i)));
                }
            }
        }
        assertThat(differences).isEmpty();
    }

    @Test
    void eachCommandHasTheOraclesGroupAndFirstVersion() {
        RespClient ours = aevum.connect();
        RespClient theirs = oracle.connect();
        List<String> differences = new ArrayList<>();
        for (String name : namesInBoth()) {
            for (String field : List.of("group", "since")) {
                Resp expected = theirs.call("COMMAND", "DOCS", name).item(1).field(field);
                Resp actual = ours.call("COMMAND", "DOCS", name).item(1).field(field);
                if (!expected.equals(actual)) {
                    differences.add(describe(name + ": " + field, expected, actual));
                }
            }
        }
        assertThat(differences).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(strings = {"GETKEYS", "GETKEYSANDFLAGS"})
    void theKeysOfRandomCommandsAreThoseThatTheOracleFinds(String subcommand) {
        RespClient ours = aevum.connect();
        RespClient theirs = oracle.connect();
        CommandGenerator generator = new CommandGenerator(ours, List.of());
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
        assertThat(firstByCommand.values()).isEmpty();
    }

    @Test
    void theGeneratorReachesEveryDataCommand() {
        RespClient theirs = oracle.connect();
        CommandGenerator generator = new CommandGenerator(theirs, List.of());
        Set<String> unreached = new TreeSet<>();
        for (String category : List.of("read", "write", "transaction")) {
            theirs.call("COMMAND", "LIST", "FILTERBY", "ACLCAT", category).texts().stream()
                    .map(name -> Call.of(name.split("\\|")).name())
                    .forEach(unreached::add);
        }
        for (int seed = 0; seed < 100; seed++) {
            generator.calls(seed, 200).forEach(call -> unreached.remove(call.name()));
        }
        assertThat(unreached)
                .containsExactly("DUMP", "FUNCTION", "LOLWUT", "MIGRATE", "PFDEBUG", "RESTORE", "RESTORE-ASKING");
    }

    private static List<String> namesInBoth() {
        List<String> names =
                new ArrayList<>(aevum.connect().call("COMMAND", "LIST").texts());
        names.removeAll(NEWER_THAN_THE_ORACLE);
        assertThat(names)
                .contains("get")
                .isSubsetOf(oracle.connect().call("COMMAND", "LIST").texts());
        return names;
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
