package io.aevum.server.internal.lua.library;

import io.aevum.server.internal.lua.Lua;

/** The table {@code cjson}. */
public final class JsonLibrary {
    private JsonLibrary() {}

    public static void install(Lua lua) {}
}
