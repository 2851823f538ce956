package io.aevum.bench.soak;

/** What a server held at one moment. */
public record Reading(
        double heapMegabytes, double directMegabytes, double residentMegabytes, long threads, long descriptors) {}
