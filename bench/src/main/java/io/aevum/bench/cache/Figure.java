package io.aevum.bench.cache;

import io.aevum.bench.servers.Info;
import io.aevum.bench.servers.ServerProcess;
import java.io.IOException;
import org.HdrHistogram.Histogram;

/** One thing that a row measured on one server. */
public record Figure(String title, String format, double value, Kind kind) {
    /** How a figure is shown. The chart has a panel for each of the first three kinds. */
    public enum Kind {
        CPU,
        RESIDENT_MEMORY,
        P99,
        OTHER,
        /** It only explains the others, or may be 0, and so it has no ratio. */
        ASIDE
    }

    public boolean hasRatio() {
        return kind != Kind.ASIDE;
    }

    static Figure of(String title, String format, double value) {
        return new Figure(title, format, value, Kind.OTHER);
    }

    static Figure aside(String title, String format, double value) {
        return new Figure(title, format, value, Kind.ASIDE);
    }

    static Figure cpu(String operation, double micros) {
        return new Figure("CPU µs " + operation, "%.2f", micros, Kind.CPU);
    }

    static Figure p99(Histogram waits) {
        return new Figure("the probe's p99 ms", "%.2f", waits.getValueAtPercentile(99) / 1e6, Kind.P99);
    }

    static Figure resident(String when, ServerProcess server) throws IOException {
        return new Figure("resident MB " + when, "%,.0f", server.residentMegabytes(), Kind.RESIDENT_MEMORY);
    }

    static Figure peakResident(ServerProcess server) throws IOException {
        return new Figure("peak resident MB", "%,.0f", server.peakResidentMegabytes(), Kind.RESIDENT_MEMORY);
    }

    static Figure usedMemory(String when, ServerProcess server) throws IOException {
        return aside("`used_memory` MB " + when, "%,.0f", Info.of(server).number("used_memory") / 1e6);
    }

    static Figure keysHeld(ServerProcess server) throws IOException {
        return of("keys held", "%,.0f", Double.parseDouble(server.ask("DBSIZE")));
    }
}
