package io.aevum.server.differential;

import static org.assertj.core.api.Assertions.assertThat;

import io.aevum.server.differential.Comparison.Difference;
import io.aevum.server.testing.Resp;
import io.aevum.server.testing.RespClient;
import io.aevum.server.testing.RunningServer;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.UnaryOperator;

/** Plays the same steps on two servers, finds the first difference, and shrinks the steps that show it. */
final class Duel {
    private static final int LONGEST_LINE = 600;

    private final RespClient oracle;
    private final RespClient aevum;
    private final boolean isRedis7;

    Duel(RunningServer oracle, RunningServer aevum) {
        this(oracle, aevum, false);
    }

    /** @param isRedis7 whether to allow for the {@link ReleaseDifferences} */
    Duel(RunningServer oracle, RunningServer aevum, boolean isRedis7) {
        this.isRedis7 = isRedis7;
        this.oracle = oracle.connect();
        this.aevum = aevum.connect();
    }

    void configure(String setting, String value) {
        assertThat(oracle.call("CONFIG", "SET", setting, value)).isEqualTo(Resp.OK);
        assertThat(aevum.call("CONFIG", "SET", setting, value)).isEqualTo(Resp.OK);
    }

    /** Empties both servers first. */
    Optional<Difference> play(List<List<Call>> steps, int protocol) {
        List<Call> start = List.of(Call.of("FLUSHALL"), Call.of("RESET"), Call.of("HELLO", Integer.toString(protocol)));
        List<Call> calls = new ArrayList<>(start);
        calls.addAll(CommandGenerator.flatten(steps));
        calls.add(Call.of("RESET"));
        Call.send(oracle, calls);
        Call.send(aevum, calls);
        Comparison comparison = new Comparison(isRedis7);
        Optional<Difference> first = Optional.empty();
        for (int i = 0; i < calls.size(); i++) {
            Resp expected = read(oracle, "the oracle", calls.get(i));
            Resp actual = read(aevum, "Aevum", calls.get(i));
            if (i >= start.size() && first.isEmpty()) {
                first = comparison.check(calls.get(i), expected, actual);
            }
        }
        return first.or(this::compareData);
    }

    /** The fewest steps found that still differ in the same subject, and how they differ. */
    String reproduce(List<List<Call>> steps, int protocol, Difference difference) {
        List<List<Call>> kept = steps;
        Difference shown = difference;
        for (int chunk = Integer.highestOneBit(steps.size()); chunk > 0; chunk /= 2) {
            for (int end = kept.size(); end > 0; end -= chunk) {
                List<List<Call>> fewer = new ArrayList<>(kept);
                fewer.subList(Math.max(0, end - chunk), end).clear();
                Optional<Difference> still = play(fewer, protocol);
                if (still.isPresent() && still.get().subject().equals(difference.subject())) {
                    kept = fewer;
                    shown = still.get();
                }
            }
        }
        StringBuilder text = new StringBuilder();
        CommandGenerator.flatten(kept).forEach(call -> text.append("    > " + cut(call.toString(), 0) + "\n"));
        int same = 0;
        while (same < shown.expected().length() && shown.actual().regionMatches(same, shown.expected(), same, 1)) {
            same++;
        }
        int from = same < LONGEST_LINE / 2 ? 0 : same - LONGEST_LINE / 4;
        return "%s    at      %s\n    oracle  %s\n    Aevum   %s\n"
                .formatted(text, cut(shown.where(), 0), cut(shown.expected(), from), cut(shown.actual(), from));
    }

    private Optional<Difference> compareData() {
        UnaryOperator<Resp> streamPart = isRedis7 ? ReleaseDifferences::sharedWithRedis7 : Replies::streamInfo;
        Map<String, String> expected = Contents.of(oracle, streamPart);
        Map<String, String> actual = Contents.of(aevum, streamPart);
        Set<String> keys = new TreeSet<>(expected.keySet());
        keys.addAll(actual.keySet());
        return keys.stream()
                .filter(key -> !Objects.equals(expected.get(key), actual.get(key)))
                .findFirst()
                .map(key -> new Difference(
                        "data", key, expected.getOrDefault(key, "no key"), actual.getOrDefault(key, "no key")));
    }

    private static Resp read(RespClient client, String server, Call call) {
        try {
            Resp reply = client.read();
            if (reply.type() == Resp.Type.CLOSED) {
                throw new IllegalStateException(server + " closed the connection at or after " + call);
            }
            return reply;
        } catch (UncheckedIOException e) {
            throw new IllegalStateException(server + " gave no reply to " + call, e);
        }
    }

    private static String cut(String line, int from) {
        int to = Math.min(line.length(), from + LONGEST_LINE);
        return (from > 0 ? "..." : "") + line.substring(from, to) + (to < line.length() ? "..." : "");
    }
}
