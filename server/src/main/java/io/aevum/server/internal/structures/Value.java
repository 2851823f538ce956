package io.aevum.server.internal.structures;

import io.aevum.server.internal.bytes.Slice;
import org.jspecify.annotations.Nullable;

/**
 * A key's value as an object. A large value is stored as that object. A small one is stored only as the bytes that
 * {@link #packed} gives, in one array with its key, and each command that uses it opens a short-lived object over them.
 */
public interface Value {
    Type type();

    /** What OBJECT ENCODING calls its present form. */
    String encoding();

    /** The heap that it takes when it is stored as an object, known in O(1). */
    long footprint();

    /** The bytes to store in place of the object, or null if it has outgrown that. */
    default @Nullable Slice packed() {
        return null;
    }

    /** Whether its key should go, because the last element has. */
    default boolean isExhausted() {
        return false;
    }

    /** An equal value that shares nothing mutable with this one. */
    Value duplicate();
}
