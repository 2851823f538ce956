package io.aevum.server.internal.lua.library;

import io.aevum.server.internal.lua.Lua;

/** The table {@code struct}. */
public final class StructLibrary {
    private StructLibrary() {}

    public static void install(Lua lua) {}
}
