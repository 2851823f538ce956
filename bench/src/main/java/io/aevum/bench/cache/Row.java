package io.aevum.bench.cache;

import io.aevum.bench.servers.Lineup;
import java.util.List;

/**
 * One kind of work. Its measurement starts a server of its own, and returns the same figures in the same order each time.
 *
 * @param name what {@code --rows} calls it
 * @param plainJar whether Aevum is always started by {@code java -jar} for it
 */
public record Row(String name, String title, boolean plainJar, Lineup.Measurement<List<Figure>> measurement) {
    Row(String name, String title, Lineup.Measurement<List<Figure>> measurement) {
        this(name, title, false, measurement);
    }
}
