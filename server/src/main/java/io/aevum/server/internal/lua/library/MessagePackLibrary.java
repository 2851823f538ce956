package io.aevum.server.internal.lua.library;

import io.aevum.server.internal.lua.Lua;

/** The table {@code cmsgpack}. */
public final class MessagePackLibrary {
    private MessagePackLibrary() {}

    public static void install(Lua lua) {}
}
