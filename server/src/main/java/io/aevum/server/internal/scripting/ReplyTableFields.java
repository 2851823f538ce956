package io.aevum.server.internal.scripting;

import io.aevum.server.internal.lua.LuaString;

/** The fields by which a table stands for a kind of reply that Lua has no type for, as in {@code {ok = "PONG"}}. */
final class ReplyTableFields {
    static final LuaString STATUS = LuaString.of("ok");
    static final LuaString DOUBLE = LuaString.of("double");
    static final LuaString BIG_NUMBER = LuaString.of("big_number");
    static final LuaString MAP = LuaString.of("map");
    static final LuaString SET = LuaString.of("set");
    static final LuaString VERBATIM = LuaString.of("verbatim_string");
    static final LuaString FORMAT = LuaString.of("format");
    static final LuaString STRING = LuaString.of("string");

    private ReplyTableFields() {}
}
