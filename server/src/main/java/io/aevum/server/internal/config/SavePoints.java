package io.aevum.server.internal.config;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;

/** The value of {@code save}: when to take a snapshot. */
public record SavePoints(List<Point> points) {
    /** After more than this many seconds, if there have been this many changes. */
    public record Point(long seconds, long changes) {}

    static SavePoints parse(String text) {
        List<String> words = text.isBlank() ? List.of() : List.of(text.strip().split(" +"));
        List<Point> points = new ArrayList<>();
        for (int i = 0; i < words.size(); i += 2) {
            if (i + 1 == words.size()
                    || !words.get(i).matches("0*[1-9]\\d{0,17}")
                    || !words.get(i + 1).matches("\\d{1,18}")) {
                throw new ConfigException("Invalid save parameters");
            }
            points.add(new Point(Long.parseLong(words.get(i)), Long.parseLong(words.get(i + 1))));
        }
        return new SavePoints(List.copyOf(points));
    }

    public boolean isEmpty() {
        return points.isEmpty();
    }

    public boolean isReached(long seconds, long changes) {
        return points.stream().anyMatch(point -> seconds > point.seconds && changes >= point.changes);
    }

    @Override
    public String toString() {
        return points.stream().map(point -> point.seconds + " " + point.changes).collect(Collectors.joining(" "));
    }
}
