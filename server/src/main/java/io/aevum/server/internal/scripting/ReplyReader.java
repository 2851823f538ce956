package io.aevum.server.internal.scripting;

import io.aevum.server.internal.bytes.Decimals;
import io.aevum.server.internal.bytes.Slice;
import io.aevum.server.internal.lua.Lua;
import io.aevum.server.internal.lua.LuaString;
import io.aevum.server.internal.lua.LuaTable;
import io.aevum.server.internal.lua.Values;
import org.jspecify.annotations.Nullable;

/**
 * Turns the reply of a command into what {@code redis.call} returns. The bytes are the server's own, and are trusted.
 */
final class ReplyReader {
    private static final int FORMAT_LENGTH = 3;

    private final Lua lua;
    private final byte[] bytes;
    private int position;

    ReplyReader(Lua lua, Slice reply) {
        this.lua = lua;
        this.bytes = reply.array();
        this.position = reply.offset();
    }

    @Nullable
    Object read() {
        byte marker = bytes[position];
        int start = position + 1;
        int end = start;
        while (bytes[end] != '\r') {
            end++;
        }
        position = end + 2;
        long number = Decimals.parse(bytes, start, end);
        return switch (marker) {
            case ':' -> (double) number;
            case '$' -> number < 0 ? (Object) false : lua.newString(take((int) number));
            case '*' -> number < 0 ? (Object) false : list(number);
            case '+' -> wrap(ReplyTableFields.STATUS, lua.newString(Slice.of(bytes, start, end - start)));
            case '-' ->
                ScriptErrors.table(lua, Slice.of(bytes, start, end - start).toString());
            case ',' ->
                wrap(ReplyTableFields.DOUBLE, Values.toNumber(lua.newString(Slice.of(bytes, start, end - start))));
            case '%' -> wrap(ReplyTableFields.MAP, keyed(number, true));
            case '~' -> wrap(ReplyTableFields.SET, keyed(number, false));
            case '=' -> wrap(ReplyTableFields.VERBATIM, verbatim(take((int) number)));
            case '_' -> null;
            default -> throw new IllegalStateException("no command replies with '" + (char) marker + "'");
        };
    }

    private Slice take(int length) {
        position += length + 2;
        return Slice.of(bytes, position - length - 2, length);
    }

    private LuaTable list(long count) {
        LuaTable list = lua.newTable((int) count);
        for (int i = 1; i <= count; i++) {
            list.set(i, read());
        }
        return list;
    }

    private LuaTable keyed(long count, boolean hasValues) {
        LuaTable table = lua.newTable();
        for (long i = 0; i < count; i++) {
            lua.operators().rawSet(table, read(), hasValues ? read() : true);
        }
        return table;
    }

    private LuaTable verbatim(Slice marked) {
        LuaTable table = wrap(
                ReplyTableFields.STRING,
                lua.newString(marked.range(FORMAT_LENGTH + 1, marked.length() - FORMAT_LENGTH - 1)));
        table.set(ReplyTableFields.FORMAT, lua.newString(marked.range(0, FORMAT_LENGTH)));
        return table;
    }

    private LuaTable wrap(LuaString field, @Nullable Object value) {
        LuaTable table = lua.newTable();
        table.set(field, value);
        return table;
    }
}
