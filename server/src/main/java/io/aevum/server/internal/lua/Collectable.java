package io.aevum.server.internal.lua;

import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** A value that takes memory of its own, which {@link HeapBudget} can count. */
public sealed interface Collectable permits LuaString, LuaObject {
    /**
     * Marks it as visited in the measurement with this number, and returns whether it had not been visited in that one
     * yet.
     */
    boolean mark(int count);

    /** About what it takes on the heap, with the numbers that it holds. */
    long footprint();

    default void forEachReference(Consumer<@Nullable Object> visitor) {}
}
