package io.aevum.server.transcript;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.DynamicContainer.dynamicContainer;
import static org.junit.jupiter.api.DynamicTest.dynamicTest;

import io.aevum.server.testing.Oracle;
import io.aevum.server.testing.Prerequisites;
import io.aevum.server.testing.RunningServer;
import io.aevum.server.testing.TestBackends;
import io.aevum.server.testing.TestServer;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.function.BiConsumer;
import java.util.function.Supplier;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.DynamicNode;
import org.junit.jupiter.api.TestFactory;

/**
 * Plays every transcript, or with {@code -Dtranscripts=<regex>} those with a match in their file name. Each case has
 * servers of its own, so cases are played side by side, and a test only waits for its outcome.
 */
class TranscriptTest {
    private static final Path FOLDER = Path.of("src/test/resources/transcripts");
    private static final int PLAYERS = Math.min(8, Runtime.getRuntime().availableProcessors() + 1);

    private final ExecutorService players = Executors.newFixedThreadPool(PLAYERS);

    @AfterEach
    void letPlayersFinish() throws InterruptedException {
        players.shutdown();
        assertThat(players.awaitTermination(10, TimeUnit.MINUTES)).isTrue();
    }

    @TestFactory
    List<DynamicNode> aevumRepliesAsRecorded() throws IOException {
        List<DynamicNode> backends = new ArrayList<>();
        for (String backend : TestBackends.usable()) {
            backends.add(dynamicContainer(backend, forEachCase((transcript, testCase) -> {
                for (String style : testCase.styles()) {
                    Map<String, String> settings = new LinkedHashMap<>(transcript.settings());
                    settings.put("backend", backend);
                    settings.put("reply-style", style);
                    verify(transcript, testCase, () -> TestServer.start(settings));
                }
            })));
        }
        return backends;
    }

    @TestFactory
    List<DynamicNode> theOracleRepliesAsRecorded() throws IOException {
        return forEachCase((transcript, testCase) -> {
            Prerequisites.oracle(testCase.oracle());
            verify(transcript, testCase, () -> Oracle.start(testCase.oracle(), transcript.settings()));
        });
    }

    private List<DynamicNode> forEachCase(BiConsumer<Transcript, Transcript.Case> play) throws IOException {
        String wanted = ".*(" + System.getProperty("transcripts", "") + ").*";
        List<DynamicNode> tests = new ArrayList<>();
        for (Path file : Transcript.find(FOLDER)) {
            if (file.getFileName().toString().matches(wanted)) {
                Transcript transcript = Transcript.read(file);
                for (Transcript.Case testCase : transcript.cases()) {
                    Future<?> outcome = players.submit(() -> play.accept(transcript, testCase));
                    tests.add(dynamicTest(transcript.name() + ": " + testCase.name(), () -> await(outcome)));
                }
            }
        }
        assertThat(tests).as("cases in files named %s", wanted).isNotEmpty();
        return tests;
    }

    private static void await(Future<?> outcome) throws Throwable {
        try {
            outcome.get();
        } catch (ExecutionException e) {
            throw e.getCause();
        }
    }

    private static void verify(Transcript transcript, Transcript.Case testCase, Supplier<RunningServer> start) {
        assertThat(testCase.steps()).as("steps of '%s'", testCase.name()).isNotEmpty();
        for (int protocol : Player.PROTOCOLS) {
            try (RunningServer server = start.get()) {
                new Player(transcript, server, protocol).verify(testCase);
            }
        }
    }
}
