package io.aevum.server.internal.monitoring;

import java.util.List;
import java.util.Locale;
import java.util.LongSummaryStatistics;

/** Draws LATENCY GRAPH: a bar for each spike, over its age written downwards. */
public final class LatencyGraph {
    private static final int WIDTH = 80;
    private static final int ROWS = 4;
    /** The top of a bar, by how much of its row it fills. */
    private static final String TOPS = "_o#";

    private static final int STEPS = ROWS * TOPS.length();

    private LatencyGraph() {}

    public static String draw(String event, LatencyEvents.Series series, long nowSeconds) {
        LongSummaryStatistics range = series.summary();
        List<String> columns = series.spikes().stream()
                .map(spike -> bar(spike.millis(), range) + " " + age(nowSeconds - spike.unixSeconds()))
                .toList();
        StringBuilder graph = new StringBuilder(String.format(
                Locale.ROOT,
                "%s - high %d ms, low %d ms (all time high %d ms)",
                event,
                range.getMax(),
                range.getMin(),
                series.longestMillis()));
        graph.append('\n').append("-".repeat(WIDTH));
        for (int start = 0; start < columns.size(); start += WIDTH) {
            graph.append('\n');
            appendSideBySide(graph, columns.subList(start, Math.min(start + WIDTH, columns.size())));
        }
        return graph.toString();
    }

    /** From the top down. */
    private static String bar(long millis, LongSummaryStatistics range) {
        long span = Math.max(range.getMax() - range.getMin(), 1);
        int step = (int) Math.min((millis - range.getMin()) * STEPS / span, STEPS - 1);
        int fullRows = step / TOPS.length();
        return " ".repeat(ROWS - 1 - fullRows) + TOPS.charAt(step % TOPS.length()) + "|".repeat(fullRows);
    }

    private static String age(long seconds) {
        if (seconds < 60) {
            return seconds + "s";
        }
        if (seconds < 3_600) {
            return seconds / 60 + "m";
        }
        return seconds < 86_400 ? seconds / 3_600 + "h" : seconds / 86_400 + "d";
    }

    private static void appendSideBySide(StringBuilder graph, List<String> columns) {
        int height = columns.stream().mapToInt(String::length).max().orElse(0);
        for (int row = 0; row < height; row++) {
            for (String column : columns) {
                graph.append(row < column.length() ? column.charAt(row) : ' ');
            }
            graph.append('\n');
        }
    }
}
