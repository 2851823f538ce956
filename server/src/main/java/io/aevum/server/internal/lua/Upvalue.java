package io.aevum.server.internal.lua;

import org.jspecify.annotations.Nullable;

/** A local variable that closures share. It stays in its register while its block runs, and then moves in here. */
final class Upvalue {
    final int slot;
    /** The open one in the next lower slot. */
    @Nullable
    Upvalue below;

    private @Nullable Coroutine owner;
    private @Nullable Object value;

    Upvalue(Coroutine owner, int slot) {
        this.owner = owner;
        this.slot = slot;
    }

    @Nullable
    Object get() {
        return owner == null ? value : owner.stack[slot];
    }

    void set(@Nullable Object newValue) {
        if (owner == null) {
            value = newValue;
        } else {
            owner.stack[slot] = newValue;
        }
    }

    void close() {
        value = get();
        owner = null;
        below = null;
    }
}
