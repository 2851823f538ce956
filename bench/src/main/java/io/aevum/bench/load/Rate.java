package io.aevum.bench.load;

/**
 * What one run of a workload showed.
 *
 * @param cpuMicros the server's CPU time for a request
 * @param generatorLoad the share of a core that the load generator took; near 1, it is what set the pace
 */
public record Rate(double perSecond, double cpuMicros, double p99Millis, double generatorLoad) {
    /** The p99 of a run that has none. */
    public static final double NOT_MEASURED = Double.NaN;

    public Rate withP99(double millis) {
        return new Rate(perSecond, cpuMicros, millis, generatorLoad);
    }
}
