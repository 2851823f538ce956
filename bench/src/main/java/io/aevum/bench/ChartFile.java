package io.aevum.bench;

import io.aevum.bench.harness.Chart;
import io.aevum.bench.harness.Options;
import io.aevum.bench.harness.Samples;
import io.aevum.bench.servers.Lineup;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;

/**
 * The chart that {@code --chart} asks for, of the better peer's costs over the subject's. It is written anew with each row,
 * so that a run which is cut short leaves one. Without the flag it does nothing.
 */
final class ChartFile {
    private final String file;
    private final Chart chart;

    ChartFile(Options options, Lineup lineup, String... panels) throws IOException {
        file = options.text("--chart");
        List<String> peers = lineup.names().subList(0, lineup.names().size() - 1);
        if (peers.isEmpty() && !file.isEmpty()) {
            throw new IllegalArgumentException("--chart draws ratios, so --servers must name at least two servers");
        }
        chart = new Chart(
                (peers.size() > 1 ? "The better of " : "") + String.join(" and ", peers) + " over "
                        + lineup.subject().name() + ": median and range. Further right is better.",
                panels);
        // A path that cannot be written fails now, and not after minutes of measuring.
        write();
    }

    /** A row that has no ratio for any panel is left out. */
    void add(String label, Supplier<List<Optional<Samples>>> ratios) throws IOException {
        if (file.isEmpty()) {
            return;
        }
        List<Optional<Samples>> row = ratios.get();
        if (row.stream().anyMatch(Optional::isPresent)) {
            chart.add(label, row);
            write();
        }
    }

    private void write() throws IOException {
        if (!file.isEmpty()) {
            Files.writeString(Path.of(file), chart.svg());
        }
    }
}
