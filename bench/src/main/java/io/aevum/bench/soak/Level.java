package io.aevum.bench.soak;

import io.aevum.bench.harness.Samples;
import java.util.List;
import java.util.Locale;
import java.util.function.ToDoubleFunction;

/**
 * The rule for one gauge staying level. The first third of a soak is for settling. The median of the last third may
 * exceed that of the middle one by a twentieth, plus the slack.
 *
 * @param slack what the gauge moves by with no leak, as saves and connections come and go
 */
public record Level(String title, String format, ToDoubleFunction<Reading> gauge, double slack) {
    public static final List<Level> ALL = List.of(
            new Level("live heap MB", "%.1f", Reading::heapMegabytes, 2),
            new Level("direct MB", "%.1f", Reading::directMegabytes, 1),
            new Level("resident MB", "%.1f", Reading::residentMegabytes, 32),
            new Level("threads", "%.0f", Reading::threads, 2),
            new Level("descriptors", "%.0f", Reading::descriptors, 4));

    private static final double TOLERANCE = 1.05;

    public String show(Reading reading) {
        return String.format(Locale.ROOT, format, gauge.applyAsDouble(reading));
    }

    public boolean holdsFor(List<Reading> readings) {
        int third = readings.size() / 3;
        int end = readings.size();
        double middle = Samples.of(readings.subList(end - 2 * third, end - third), gauge)
                .median();
        double last = Samples.of(readings.subList(end - third, end), gauge).median();
        return last <= middle * TOLERANCE + slack;
    }
}
