package io.aevum.server.internal.lua.library;

import io.aevum.server.internal.lua.Lua;
import io.aevum.server.internal.lua.codecs.JsonLibrary;
import io.aevum.server.internal.lua.codecs.MessagePackLibrary;
import io.aevum.server.internal.lua.codecs.StructLibrary;

/** All of the libraries. */
public final class Libraries {
    private Libraries() {}

    public static void install(Lua lua) {
        BaseLibrary.install(lua);
        CoroutineLibrary.install(lua);
        StringLibrary.install(lua);
        TableLibrary.install(lua);
        MathLibrary.install(lua);
        JsonLibrary.install(lua);
        MessagePackLibrary.install(lua);
        StructLibrary.install(lua);
        BitLibrary.install(lua);
    }
}
