package io.aevum.server.internal.lua.codecs;

import io.aevum.server.internal.lua.Arguments;
import io.aevum.server.internal.lua.Lua;
import io.aevum.server.internal.lua.LuaString;
import io.aevum.server.internal.lua.LuaTable;
import io.aevum.server.internal.lua.Userdata;

/** The table {@code cjson}. Its settings outlast the script that changes them; {@code cjson.new()} has its own. */
public final class JsonLibrary {
    private JsonLibrary() {}

    public static void install(Lua lua) {
        lua.globals().with("cjson", create(lua, new Userdata(), new PartialResults(lua)));
    }

    private static LuaTable create(Lua lua, Userdata jsonNull, PartialResults values) {
        JsonSettings settings = new JsonSettings();
        LuaTable cjson = lua.newTable()
                .with("_NAME", LuaString.of("cjson"))
                .with("_VERSION", LuaString.of("2.1.0"))
                .with("null", jsonNull)
                .define("new", arguments -> create(lua, jsonNull, values))
                .define(
                        "encode",
                        arguments -> new JsonWriter(lua, settings)
                                .write(single(arguments).get(1)))
                .with("decode", values.heldBy(arguments -> {
                    JsonLexer lexer = new JsonLexer(lua, single(arguments).string(1), settings, jsonNull);
                    return new JsonReader(lua, lexer, settings.decodeDepthLimit()).read(values);
                }));
        settings.defineFunctions(cjson);
        return cjson;
    }

    private static Arguments single(Arguments arguments) {
        arguments.check(arguments.count() == 1, 1, "expected 1 argument");
        return arguments;
    }
}
