package io.aevum.server.internal.lua.library;

import io.aevum.server.internal.lua.Lua;

/** The table {@code bit}. */
public final class BitLibrary {
    private BitLibrary() {}

    public static void install(Lua lua) {}
}
