package io.aevum.bench.load;

import io.aevum.bench.servers.ServerProcess;
import org.HdrHistogram.Histogram;

/** Times a run whose generator is this process, from the moment that it is made. */
public final class Meter {
    private final ServerProcess server;
    private final long serverBefore;
    private final long generatorBefore = ownCpuNanos();
    private final long start;

    public Meter(ServerProcess server) {
        this.server = server;
        serverBefore = server.cpuNanos();
        start = System.nanoTime();
    }

    /** Takes the nanoseconds of each batch. */
    Rate read(int pipeline, Histogram roundTrips) {
        return read(roundTrips.getTotalCount() * pipeline).withP99(roundTrips.getValueAtPercentile(99) / 1e6);
    }

    /** For a run whose requests were not timed one by one. */
    public Rate read(long requests) {
        double nanos = (double) (System.nanoTime() - start);
        return new Rate(
                requests * 1e9 / nanos,
                (server.cpuNanos() - serverBefore) / 1e3 / requests,
                Rate.NOT_MEASURED,
                (ownCpuNanos() - generatorBefore) / nanos);
    }

    /** The CPU time of this process, which generates the load. */
    public static long ownCpuNanos() {
        return ProcessHandle.current().info().totalCpuDuration().orElseThrow().toNanos();
    }
}
