package io.aevum.server.internal.structures;

import io.aevum.server.internal.bytes.Slice;
import io.aevum.server.internal.memory.Allocator;

/**
 * Working room that lasts for one command. A packed value is changed here and then copied into its record, so a change
 * makes little garbage, and one that fails half way has not touched what is stored.
 */
public final class Scratch {
    private static final int SIZE = 32 * 1024;

    private final Allocator allocator;
    private byte[] bytes = {};
    private int used;

    Scratch(Allocator allocator) {
        this.allocator = allocator;
    }

    /** This many bytes, with anything in them. */
    public Slice take(int length) {
        if (length > SIZE - used) {
            return Slice.of(new byte[length]);
        }
        if (bytes.length == 0) {
            bytes = new byte[SIZE];
        }
        used += length;
        return Slice.of(bytes, used - length, length);
    }

    void reset() {
        if (used > 0) {
            allocator.poison(bytes, 0, used);
            used = 0;
        }
    }
}
