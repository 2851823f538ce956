package io.aevum.server.internal.scripting;

import io.aevum.server.internal.lua.Lua;
import io.aevum.server.internal.lua.LuaError;
import io.aevum.server.internal.lua.LuaString;
import io.aevum.server.internal.lua.LuaTable;
import io.aevum.server.internal.lua.Values;
import org.jspecify.annotations.Nullable;

/** An error reply as a script sees it, which is a table with an {@code err} field, and the way back. */
final class Errors {
    static final LuaString FIELD = LuaString.of("err");

    private Errors() {}

    /** Takes the text of a reply, which gets the code ERR if it is only one word. */
    static LuaTable table(Lua lua, String reply) {
        LuaTable table = lua.newTable();
        table.set(
                FIELD,
                LuaString.of((reply.contains(" ") ? "" : "ERR ") + reply.replaceAll("(?<= )[\r\n]+|[\r\n]+$", "")));
        return table;
    }

    /** What a function of the {@code redis} table throws when it is misused. */
    static LuaError misuse(Lua lua, String problem) {
        return LuaError.of(table(lua, "ERR " + problem));
    }

    /** The text of an error table, or null for any other value. */
    static @Nullable LuaString textOf(@Nullable Object value) {
        return value instanceof LuaTable table && table.get(FIELD) instanceof LuaString text ? text : null;
    }

    /** The reply for an error that a script did not catch, without its place. */
    static String reply(LuaError error) {
        Object value = error.value();
        if (value instanceof LuaTable) {
            LuaString text = textOf(value);
            return text == null ? "ERR unknown error" : text.excerpt(Integer.MAX_VALUE);
        }
        LuaString text = Values.toText(value);
        return "ERR "
                + (text != null
                        ? text.excerpt(Integer.MAX_VALUE)
                        : value instanceof Boolean ? value : Values.typeName(value));
    }
}
