package io.aevum.server.internal.scripting;

import io.aevum.server.internal.bytes.Slice;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A library of functions, as one FUNCTION LOAD defined it. */
public record FunctionLibrary(String name, Slice source, List<Function> functions, long footprint) {
    /** A function that the library registered with {@code redis.register_function}. */
    public record Function(Script script, @Nullable Slice description) {}
}
