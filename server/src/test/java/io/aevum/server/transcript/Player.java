package io.aevum.server.transcript;

import io.aevum.server.testing.Resp;
import io.aevum.server.testing.RespClient;
import io.aevum.server.testing.RunningServer;
import java.io.UncheckedIOException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BiConsumer;

/** Plays one case against one server in one protocol. */
final class Player {
    static final List<Integer> PROTOCOLS = List.of(2, 3);

    private static final int LINE_WIDTH = 112;
    private static final long RETRY_NANOS = 1_000_000;

    private final Transcript transcript;
    private final RunningServer server;
    private final int protocol;
    private final Map<String, RespClient> connections = new LinkedHashMap<>();

    Player(Transcript transcript, RunningServer server, int protocol) {
        this.transcript = transcript;
        this.server = server;
        this.protocol = protocol;
    }

    /** Hands each step to {@code listener} with the lines of its reply. */
    void play(Transcript.Case testCase, BiConsumer<Step, List<String>> listener) {
        for (Step step : testCase.steps()) {
            try {
                listener.accept(step, perform(step));
            } catch (Filter.Mismatch | UncheckedIOException e) {
                throw new AssertionError(transcript.locate(step) + "\nin RESP" + protocol + ": " + e.getMessage(), e);
            }
        }
        connections.forEach((name, client) -> expectNothingMore(testCase, name, client));
    }

    /** Plays the case, and fails with every reply that is not the recorded one. */
    void verify(Transcript.Case testCase) {
        StringBuilder differences = new StringBuilder();
        try {
            play(testCase, (step, actual) -> {
                List<String> recorded = transcript.recordingOf(step).in(protocol);
                if (!actual.equals(recorded)) {
                    differences.append("%n%s%n  recorded: %s%n  in RESP%d: %s"
                            .formatted(transcript.locate(step), show(recorded), protocol, show(actual)));
                }
            });
        } catch (AssertionError e) {
            throw new AssertionError(differences + "\n" + e.getMessage(), e);
        }
        if (!differences.isEmpty()) {
            throw new AssertionError(differences.toString());
        }
    }

    private List<String> perform(Step step) {
        RespClient client = connections.computeIfAbsent(step.connection(), name -> open());
        if (step.action() == Step.Action.CLOSE) {
            connections.remove(step.connection()).close();
            return List.of();
        }
        long start = System.nanoTime();
        while (true) {
            if (step.action().sends()) {
                client.sendRaw(step.request());
            }
            try {
                return step.action().reads() ? step.filter(client.read()).lines(LINE_WIDTH) : List.of();
            } catch (Filter.Mismatch e) {
                if (step.action() != Step.Action.UNTIL || System.nanoTime() - start > RespClient.PATIENCE.toNanos()) {
                    throw e;
                }
                LockSupport.parkNanos(RETRY_NANOS);
            }
        }
    }

    private RespClient open() {
        RespClient client = server.connect();
        if (protocol == 3) {
            Resp greeting = client.call("HELLO", 3);
            if (greeting.type() != Resp.Type.MAP) {
                throw new Filter.Mismatch("HELLO 3 to give a map", greeting);
            }
        }
        return client;
    }

    /** Without this, a reply too many to a connection's last command would go unseen. */
    private void expectNothingMore(Transcript.Case testCase, String name, RespClient client) {
        client.shutdownOutput();
        Resp extra = client.read();
        if (!extra.equals(Resp.CLOSED)) {
            throw new AssertionError("%s: '%s' in RESP%d leaves a reply unread on connection %s: %s"
                    .formatted(transcript.name(), testCase.name(), protocol, name, extra));
        }
    }

    private static String show(List<String> reply) {
        return reply.isEmpty() ? "(nothing)" : String.join("\n            ", reply);
    }
}
