package io.aevum.core;

/**
 * The two ends of a non-blocking pipe, which are closed separately.
 *
 * @param source the end to read
 * @param sink the end to write
 */
public record Pipe(Stream source, Stream sink) {}
