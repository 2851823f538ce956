package io.aevum.server.internal.monitoring;

import io.aevum.server.internal.bytes.Slice;
import io.aevum.server.internal.catalog.Command;
import io.aevum.server.internal.catalog.CommandFlag;
import io.aevum.server.internal.client.Client;
import io.aevum.server.internal.config.Config;
import io.aevum.server.internal.config.Settings;
import io.aevum.server.internal.keyspace.ServerClock;
import io.aevum.server.internal.protocol.Request;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.LongSummaryStatistics;
import java.util.concurrent.TimeUnit;

/** The latest commands that took {@code slowlog-log-slower-than} or longer. */
public final class SlowLog {
    private final Config config;
    private final ServerClock clock;
    private final ArrayDeque<Call> calls = new ArrayDeque<>();
    private long nextId;
    private LongSummaryStatistics durations = new LongSummaryStatistics();

    /** One slow command, with its words trimmed and its secrets left out. */
    public record Call(long id, long unixSeconds, long micros, List<String> words, String address, String clientName) {}

    public SlowLog(Config config, ServerClock clock) {
        this.config = config;
        this.clock = clock;
        config.onChange(List.of(Settings.SLOWLOG_MAX_LEN), this::trim);
    }

    public int size() {
        return calls.size();
    }

    /** The newest first. */
    public List<Call> latest(long count) {
        return calls.stream().limit(count).toList();
    }

    /** In nanoseconds, of all that has been logged, whether or not it is still in the log. */
    public LongSummaryStatistics durations() {
        return durations;
    }

    public void resetDurations() {
        durations = new LongSummaryStatistics();
    }

    public void clear() {
        calls.clear();
    }

    long thresholdNanos() {
        long micros = config.get(Settings.SLOWLOG_LOG_SLOWER_THAN);
        return micros < 0 ? Long.MAX_VALUE : TimeUnit.MICROSECONDS.toNanos(micros);
    }

    void offer(Client client, Command command, Request request, long nanos) {
        if (nanos >= thresholdNanos() && !command.is(CommandFlag.SKIP_SLOWLOG)) {
            String name = client.name();
            durations.accept(nanos);
            calls.addFirst(new Call(
                    nextId++,
                    clock.millis() / 1_000,
                    nanos / 1_000,
                    words(command, request),
                    client.peer().address(),
                    name == null ? "" : name));
            trim();
        }
    }

    private void trim() {
        while (calls.size() > config.get(Settings.SLOWLOG_MAX_LEN)) {
            calls.removeLast();
        }
    }

    private List<String> words(Command command, Request request) {
        int most = config.get(Settings.SLOWLOG_ENTRY_MAX_ARGC);
        int shown = request.count() > most ? most - 1 : request.count();
        List<String> words = new ArrayList<>();
        for (int i = 0; i < shown; i++) {
            words.add(command.isSecret(request, i) ? Monitors.REDACTED : shorten(request.get(i)));
        }
        if (shown < request.count()) {
            words.add("... (" + (request.count() - shown) + " more arguments)");
        }
        return words;
    }

    private String shorten(Slice word) {
        int kept = (int) Math.min(word.length(), config.get(Settings.SLOWLOG_ENTRY_MAX_STRING_LEN));
        int excess = word.length() - kept;
        return excess > 0 ? word.range(0, kept) + "... (" + excess + " more bytes)" : word.toString();
    }
}
