package io.aevum.bench.load;

/**
 * What one run of a workload showed.
 *
 * @param cpuMicros the server's CPU time for a request
 * @param generatorLoad the share of a core that the load generator took; near 1, it is what set the pace
 */
public record Rate(double perSecond, double cpuMicros, double p99Millis, double generatorLoad) {}
