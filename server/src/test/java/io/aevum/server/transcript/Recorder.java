package io.aevum.server.transcript;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.aevum.server.testing.Oracle;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** The program behind {@code bin/record-transcripts}: writes the oracle's replies under the steps of transcripts. */
public final class Recorder {
    private Recorder() {}

    public static void main(String[] filesAndFolders) throws IOException {
        try {
            for (String argument : filesAndFolders) {
                recordAll(Path.of(argument));
            }
        } catch (IllegalArgumentException | IllegalStateException | AssertionError e) {
            System.err.println("record-transcripts: " + e.getMessage());
            System.exit(1);
        }
    }

    /** The transcript's text with fresh replies. */
    static String record(Transcript transcript) {
        Map<Integer, List<String>> resp2 = replies(transcript, 2);
        Map<Integer, List<String>> resp3 = replies(transcript, 3);
        Map<Integer, Recording> recordings = new HashMap<>();
        resp2.forEach((line, reply) -> recordings.put(line, new Recording(reply, resp3.get(line))));
        return transcript.withRecordings(recordings);
    }

    private static void recordAll(Path root) throws IOException {
        List<Path> files = Files.exists(root) ? Transcript.find(root) : List.of();
        if (files.isEmpty()) {
            throw new IllegalArgumentException("no transcript (*.txt) at " + root);
        }
        for (Path file : files) {
            String recorded = record(Transcript.read(file));
            if (!recorded.equals(Files.readString(file, ISO_8859_1))) {
                Files.writeString(file, recorded, ISO_8859_1);
                System.out.println("changed " + file);
            }
        }
    }

    private static Map<Integer, List<String>> replies(Transcript transcript, int protocol) {
        Map<Integer, List<String>> repliesByLine = new HashMap<>();
        for (Transcript.Case testCase : transcript.cases()) {
            if (!testCase.oracle().isInstalled()) {
                throw new IllegalStateException(testCase.oracle().description() + " is not installed");
            }
            try (Oracle oracle = Oracle.start(testCase.oracle(), transcript.settings())) {
                new Player(transcript, oracle, protocol)
                        .play(testCase, (step, reply) -> repliesByLine.put(step.line(), reply));
            }
        }
        return repliesByLine;
    }
}
