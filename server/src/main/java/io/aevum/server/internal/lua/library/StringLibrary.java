package io.aevum.server.internal.lua.library;

import io.aevum.server.internal.lua.Lua;

/** The table {@code string}. */
public final class StringLibrary {
    private StringLibrary() {}

    public static void install(Lua lua) {
        lua.setStringMetatable(lua.newTable());
    }
}
