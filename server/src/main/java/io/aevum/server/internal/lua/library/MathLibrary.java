package io.aevum.server.internal.lua.library;

import io.aevum.server.internal.lua.Lua;

/** The table {@code math}. */
public final class MathLibrary {
    private MathLibrary() {}

    public static void install(Lua lua) {}
}
