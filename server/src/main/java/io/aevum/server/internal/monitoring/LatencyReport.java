package io.aevum.server.internal.monitoring;

import java.util.Locale;
import java.util.LongSummaryStatistics;

/** Writes LATENCY DOCTOR: each event's spikes in a sentence, and what to look at. */
public final class LatencyReport {
    private LatencyReport() {}

    public static String write(LatencyEvents events) {
        if (events.byEvent().isEmpty()) {
            return events.isEnabled()
                    ? "No event has reached latency-monitor-threshold.\n"
                    : "The latency monitor is off. Turn it on with CONFIG SET latency-monitor-threshold <milliseconds>.\n";
        }
        StringBuilder report = new StringBuilder();
        events.byEvent().forEach((event, series) -> {
            LongSummaryStatistics kept = series.summary();
            report.append(String.format(
                            Locale.ROOT,
                            "%s: %d %s, %.0f ms on average. The worst so far took %d ms.",
                            event,
                            kept.getCount(),
                            kept.getCount() == 1 ? "spike" : "spikes",
                            kept.getAverage(),
                            series.longestMillis()))
                    .append(advice(event))
                    .append('\n');
        });
        return report.toString();
    }

    private static String advice(String event) {
        return switch (event) {
            case "command" ->
                " SLOWLOG GET shows which commands were slow. Prefer SCAN and its kin to reading everything at once.";
            case "fast-command" ->
                " These commands do little work, so the thread was probably held up: look for gc-pause events, swapping or a busy host.";
            case "expire-cycle" -> " Many keys expired at once. Spread their times to live.";
            case GcPauses.EVENT -> " The collector stopped the JVM. Give it a larger heap, or use ZGC.";
            default -> "";
        };
    }
}
