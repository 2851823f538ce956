package io.aevum.server.transcript;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.aevum.server.testing.OracleRelease;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** A parsed transcript file. Its text is held one byte to a char. */
final class Transcript {
    private static final String EXTENSION = ".txt";
    private static final String BYTE_ORDER_MARK = "\u00ef\u00bb\u00bf";
    private static final String CASE_PREFIX = "== ";
    private static final String SETTING_PREFIX = "@set ";
    private static final String ORACLE_PREFIX = "@oracle ";

    /**
     * Steps that start from an empty server.
     *
     * @param oracle whose replies are recorded
     * @param styles each {@code reply-style} in which Aevum must give them
     */
    record Case(String name, OracleRelease oracle, List<String> styles, List<Step> steps) {}

    private final String name;
    private final List<String> lines;
    private final Map<String, String> settings = new LinkedHashMap<>();
    private final List<Case> cases = new ArrayList<>();
    private final Map<Integer, List<String>> replyLinesByStepLine = new HashMap<>();

    /** Holds the oracle and the styles of each case that names none. */
    private Case defaults = new Case("", OracleRelease.REDIS_7_0, List.of("7.0"), List.of());

    Transcript(String name, String text) {
        this.name = name;
        lines = text.substring(text.startsWith(BYTE_ORDER_MARK) ? BYTE_ORDER_MARK.length() : 0)
                .lines()
                .map(String::stripTrailing)
                .toList();
        for (int index = 0; index < lines.size(); index++) {
            try {
                index += parseLine(index);
            } catch (IllegalArgumentException e) {
                throw new IllegalArgumentException(name + ":" + (index + 1) + ": " + e.getMessage(), e);
            }
        }
    }

    static Transcript read(Path file) throws IOException {
        return new Transcript(file.getFileName().toString(), Files.readString(file, ISO_8859_1));
    }

    /** The file itself, or the transcripts under a folder. */
    static List<Path> find(Path root) throws IOException {
        try (Stream<Path> files = Files.walk(root)) {
            return files.filter(file -> file.toString().endsWith(EXTENSION))
                    .sorted()
                    .toList();
        }
    }

    String name() {
        return name;
    }

    Map<String, String> settings() {
        return settings;
    }

    List<Case> cases() {
        return cases;
    }

    String locate(Step step) {
        return name + ":" + step.line() + ": " + step.source();
    }

    Recording recordingOf(Step step) {
        return Recording.parse(replyLinesByStepLine.get(step.line()));
    }

    /** The text of the file with each step's reply replaced, and all else kept. */
    String withRecordings(Map<Integer, Recording> recordingsByStepLine) {
        StringBuilder text = new StringBuilder();
        for (int index = 0; index < lines.size(); index++) {
            text.append(lines.get(index)).append('\n');
            Recording recording = recordingsByStepLine.get(index + 1);
            if (recording != null) {
                recording.lines().forEach(line -> text.append(line).append('\n'));
                index += replyLinesByStepLine.get(index + 1).size();
            }
        }
        return text.toString();
    }

    /** Returns how many reply lines follow the line. */
    private int parseLine(int index) {
        String line = lines.get(index);
        if (line.startsWith(CASE_PREFIX)) {
            cases.add(new Case(
                    line.substring(CASE_PREFIX.length()), defaults.oracle, defaults.styles, new ArrayList<>()));
        } else if (line.startsWith(ORACLE_PREFIX)) {
            parseOracle(List.of(line.substring(ORACLE_PREFIX.length()).split(" +")));
        } else if (line.startsWith(SETTING_PREFIX)) {
            parseSetting(Word.split(line.substring(SETTING_PREFIX.length())));
        } else if (Step.isStep(line)) {
            return parseStep(index);
        } else if (!line.isEmpty() && !line.startsWith("#")) {
            throw new IllegalArgumentException("not a case, step, setting or comment: " + line);
        }
        return 0;
    }

    private void parseOracle(List<String> words) {
        OracleRelease oracle = OracleRelease.named(words.get(0));
        if (words.size() > 1 && (words.size() == 2 || !words.get(1).equals("style"))) {
            throw new IllegalArgumentException("@oracle takes a name, and perhaps the word style and some styles");
        }
        List<String> styles = words.size() == 1 ? List.of(oracle.replyStyle()) : words.subList(2, words.size());
        if (cases.isEmpty()) {
            defaults = new Case("", oracle, styles, List.of());
        } else {
            Case current = cases.remove(cases.size() - 1);
            cases.add(new Case(current.name, oracle, styles, current.steps));
        }
    }

    private void parseSetting(List<Word> words) {
        if (words.size() != 2 || !cases.isEmpty()) {
            throw new IllegalArgumentException("@set takes a name and one value, and comes before the first case");
        }
        settings.put(words.get(0).bytes(), words.get(1).bytes());
    }

    private int parseStep(int index) {
        if (cases.isEmpty()) {
            throw new IllegalArgumentException("a step before the first case");
        }
        Step step = Step.parse(index + 1, lines.get(index));
        cases.get(cases.size() - 1).steps().add(step);
        List<String> reply = lines.subList(index + 1, lines.size()).stream()
                .takeWhile(Transcript::isReply)
                .toList();
        replyLinesByStepLine.put(step.line(), reply);
        return reply.size();
    }

    /** Only what the recorder could have written, so that it reports a mistyped step instead of overwriting it. */
    private static boolean isReply(String line) {
        return line.matches("([-+:\"<\\[\\]{}]|  |resp3: |[a-z-]+[(\\[{]).*|nil|nil-array|null|closed");
    }
}
