package io.aevum.server.internal.monitoring;

import io.aevum.server.internal.config.Config;
import io.aevum.server.internal.config.Settings;
import io.aevum.server.internal.keyspace.ServerClock;
import java.util.ArrayDeque;
import java.util.Collections;
import java.util.List;
import java.util.LongSummaryStatistics;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.TimeUnit;

/** The latency monitor: for each kind of event, the latest that took {@code latency-monitor-threshold} or longer. */
public final class LatencyEvents {
    private static final int MAX_SPIKES = 160;

    private final Config config;
    private final ServerClock clock;
    private final Map<String, Series> byEvent = new TreeMap<>();

    /** The longest that an event took within one second. */
    public record Spike(long unixSeconds, long millis) {}

    /** One event's spikes. There is always at least one. */
    public static final class Series {
        private final ArrayDeque<Spike> spikes = new ArrayDeque<>();
        private long longestMillis;

        /** The oldest first. */
        public List<Spike> spikes() {
            return List.copyOf(spikes);
        }

        public Spike latest() {
            return spikes.getLast();
        }

        /** The longest of all spikes, including those that have been dropped from the series. */
        public long longestMillis() {
            return longestMillis;
        }

        LongSummaryStatistics summary() {
            return spikes.stream().mapToLong(Spike::millis).summaryStatistics();
        }

        private void add(long unixSeconds, long millis) {
            boolean sameSecond = !spikes.isEmpty() && latest().unixSeconds() == unixSeconds;
            spikes.addLast(new Spike(
                    unixSeconds, sameSecond ? Math.max(spikes.removeLast().millis(), millis) : millis));
            if (spikes.size() > MAX_SPIKES) {
                spikes.removeFirst();
            }
            longestMillis = Math.max(longestMillis, millis);
        }
    }

    public LatencyEvents(Config config, ServerClock clock) {
        this.config = config;
        this.clock = clock;
    }

    public boolean isEnabled() {
        return config.get(Settings.LATENCY_MONITOR_THRESHOLD) > 0;
    }

    /** Records an event that has just ended, if it took long enough. */
    public void offer(String event, long nanos) {
        if (nanos >= thresholdNanos()) {
            byEvent.computeIfAbsent(event, name -> new Series()).add(clock.millis() / 1_000, nanos / 1_000_000);
        }
    }

    public Map<String, Series> byEvent() {
        return Collections.unmodifiableMap(byEvent);
    }

    /** Returns whether the event had any spikes to forget. */
    public boolean forget(String event) {
        return byEvent.remove(event) != null;
    }

    long thresholdNanos() {
        return isEnabled()
                ? TimeUnit.MILLISECONDS.toNanos(config.get(Settings.LATENCY_MONITOR_THRESHOLD))
                : Long.MAX_VALUE;
    }
}
