package io.aevum.server.internal.lua;

import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** A function written in Java. */
public final class Builtin extends LuaFunction {
    /** The Java code that a call runs. */
    @FunctionalInterface
    public interface Body {
        /** Returns its one result, or an {@code Object[]} of any other number of them, such as {@link Values#NONE}. */
        @Nullable
        Object call(Arguments arguments);
    }

    final Body body;
    private final Object[] held;

    /** Takes any values that the body holds on to, so that they are counted. */
    public Builtin(Body body, Object... held) {
        this.body = body;
        this.held = held;
    }

    @Override
    public long footprint() {
        return Closure.OVERHEAD;
    }

    @Override
    public void forEachReference(Consumer<@Nullable Object> visitor) {
        for (Object value : held) {
            visitor.accept(value);
        }
    }
}
