package io.aevum.server.internal.structures;

/** A value too large to be packed into one array with its key. */
public interface Value {
    Type type();

    /** The heap that it takes, known in O(1). */
    long footprint();
}
