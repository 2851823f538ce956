package io.aevum.server.internal.scripting;

import io.aevum.server.internal.lua.Lua;
import io.aevum.server.internal.lua.LuaError;
import io.aevum.server.internal.lua.LuaString;
import io.aevum.server.internal.lua.LuaTable;
import io.aevum.server.internal.lua.Values;
import org.jspecify.annotations.Nullable;

/** Converts between an error reply and the form in which a script sees it: a table with an {@code err} field. */
final class ScriptErrors {
    private static final LuaString FIELD = LuaString.of("err");

    private ScriptErrors() {}

    /** Takes the text of a reply, which gets the code ERR if it is only one word. Line breaks around the message go. */
    static LuaTable table(Lua lua, String reply) {
        int messageStart = reply.indexOf(' ') + 1;
        String code = messageStart == 0 ? "ERR " : reply.substring(0, messageStart);
        LuaTable table = lua.newTable();
        table.set(FIELD, LuaString.of(code + trimLineBreaks(reply.substring(messageStart))));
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
            return text == null ? "ERR unknown error" : text.upToZero();
        }
        LuaString text = Values.toText(value);
        return "ERR " + (text != null ? text.upToZero() : value instanceof Boolean ? value : Values.typeName(value));
    }

    private static String trimLineBreaks(String text) {
        int start = 0;
        int end = text.length();
        while (start < end && isLineBreak(text.charAt(start))) {
            start++;
        }
        while (start < end && isLineBreak(text.charAt(end - 1))) {
            end--;
        }
        return text.substring(start, end);
    }

    private static boolean isLineBreak(char character) {
        return character == '\r' || character == '\n';
    }
}
