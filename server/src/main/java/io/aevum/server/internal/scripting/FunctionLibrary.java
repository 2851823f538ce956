package io.aevum.server.internal.scripting;

import io.aevum.server.internal.bytes.Slice;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What one FUNCTION LOAD brought. */
public record FunctionLibrary(String name, Slice source, List<Function> functions, long footprint) {
    /** One that {@code redis.register_function} was called for. */
    public record Function(Script script, @Nullable Slice description) {}
}
