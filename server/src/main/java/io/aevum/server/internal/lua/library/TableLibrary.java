package io.aevum.server.internal.lua.library;

import io.aevum.server.internal.lua.Lua;

/** The table {@code table}. */
public final class TableLibrary {
    private TableLibrary() {}

    public static void install(Lua lua) {}
}
