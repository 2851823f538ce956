package io.aevum.server.internal.lua.codecs;

import io.aevum.server.internal.lua.Builtin;
import io.aevum.server.internal.lua.Lua;
import io.aevum.server.internal.lua.LuaTable;
import org.jspecify.annotations.Nullable;

/**
 * Holds what a decoder has made and not yet returned. Only what a script can reach counts toward its memory limit, so
 * without this a short input could grow into tables that fill the heap.
 */
final class PartialResults {
    private final LuaTable slots;
    private int count;

    PartialResults(Lua lua) {
        this.slots = lua.newTable();
    }

    /** A function through which the script reaches the values, until it ends. The body must not call into Lua. */
    Builtin heldBy(Builtin.Body body) {
        return new Builtin(
                arguments -> {
                    try {
                        return body.call(arguments);
                    } finally {
                        truncate(0);
                    }
                },
                slots);
    }

    int count() {
        return count;
    }

    void push(@Nullable Object value) {
        slots.set(++count, value);
    }

    @Nullable
    Object pop() {
        Object value = slots.get(count);
        truncate(count - 1);
        return value;
    }

    /** All of them, oldest first. */
    @Nullable
    Object[] toArray() {
        @Nullable Object[] values = new Object[count];
        for (int i = 0; i < count; i++) {
            values[i] = slots.get(i + 1);
        }
        return values;
    }

    private void truncate(int kept) {
        while (count > kept) {
            slots.set(count--, null);
        }
    }
}
