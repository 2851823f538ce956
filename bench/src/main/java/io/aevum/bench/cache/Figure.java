package io.aevum.bench.cache;

import io.aevum.bench.servers.Info;
import io.aevum.bench.servers.ServerProcess;
import java.io.IOException;

/**
 * One thing that a row measured on one server.
 *
 * @param hasRatio false for a figure that only explains the others, or that may be 0
 */
public record Figure(String title, String format, double value, boolean hasRatio) {
    static Figure of(String title, String format, double value) {
        return new Figure(title, format, value, true);
    }

    static Figure aside(String title, String format, double value) {
        return new Figure(title, format, value, false);
    }

    static Figure resident(String when, ServerProcess server) throws IOException {
        return of("resident MB " + when, "%,.0f", server.residentMegabytes());
    }

    static Figure peakResident(ServerProcess server) throws IOException {
        return of("peak resident MB", "%,.0f", server.peakResidentMegabytes());
    }

    static Figure usedMemory(String when, ServerProcess server) throws IOException {
        return aside("`used_memory` MB " + when, "%,.0f", Info.of(server).number("used_memory") / 1e6);
    }

    static Figure keysHeld(ServerProcess server) throws IOException {
        return of("keys held", "%,.0f", Double.parseDouble(server.ask("DBSIZE")));
    }
}
