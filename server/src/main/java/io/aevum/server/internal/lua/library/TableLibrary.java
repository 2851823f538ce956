package io.aevum.server.internal.lua.library;

import io.aevum.server.internal.bytes.Slice;
import io.aevum.server.internal.lua.Arguments;
import io.aevum.server.internal.lua.Lua;
import io.aevum.server.internal.lua.LuaFunction;
import io.aevum.server.internal.lua.LuaString;
import io.aevum.server.internal.lua.LuaTable;
import io.aevum.server.internal.lua.TextBuffer;
import io.aevum.server.internal.lua.Values;
import org.jspecify.annotations.Nullable;

/** The table {@code table}. Its functions heed no metamethod, apart from the {@code __lt} of values being sorted. */
public final class TableLibrary {
    private TableLibrary() {}

    public static void install(Lua lua) {
        LuaTable library = lua.newTable()
                .define("concat", TableLibrary::concat)
                .define("insert", TableLibrary::insert)
                .define("remove", TableLibrary::remove)
                .define("sort", TableLibrary::sort)
                .define("getn", arguments -> (double) arguments.table(1).length())
                .define("setn", TableLibrary::setn)
                .define("maxn", TableLibrary::maxn)
                .define("foreach", TableLibrary::foreach)
                .define("foreachi", TableLibrary::foreachi);
        lua.globals().with("table", library);
    }

    private static Object concat(Arguments arguments) {
        Lua lua = arguments.lua();
        Slice separator = arguments.get(2) == null ? Slice.of("") : arguments.string(2);
        LuaTable table = arguments.table(1);
        int first = (int) arguments.integer(3, 1);
        int last = (int) arguments.integer(4, table.length());
        TextBuffer result = new TextBuffer(lua);
        for (long key = first; key <= last; key++) {
            lua.tick(1);
            Object value = table.get((int) key);
            LuaString text = Values.toText(value);
            if (text == null) {
                throw lua.error(
                        "invalid value (" + Values.typeName(value) + ") at index " + key + " in table for 'concat'");
            }
            result.append(text);
            if (key < last) {
                result.append(separator);
            }
        }
        return result.toLuaString();
    }

    private static Object insert(Arguments arguments) {
        LuaTable table = arguments.table(1);
        if (arguments.count() != 2 && arguments.count() != 3) {
            throw arguments.lua().error("wrong number of arguments to 'insert'");
        }
        int end = table.length() + 1;
        int position = arguments.count() == 2 ? end : (int) arguments.integer(2);
        for (int key = end; key > position; key--) {
            arguments.lua().tick(1);
            table.set(key, table.get(key - 1));
        }
        table.set(position, arguments.get(arguments.count()));
        return Values.NONE;
    }

    private static @Nullable Object remove(Arguments arguments) {
        LuaTable table = arguments.table(1);
        int last = table.length();
        int position = (int) arguments.integer(2, last);
        if (position < 1 || position > last) {
            return Values.NONE;
        }
        arguments.lua().tick(last - position);
        Object removed = table.get(position);
        for (int key = position; key < last; key++) {
            table.set(key, table.get(key + 1));
        }
        table.set(last, null);
        return removed;
    }

    private static Object sort(Arguments arguments) {
        LuaTable table = arguments.table(1);
        LuaFunction order = arguments.get(2) == null ? null : arguments.function(2);
        new TableSort(arguments.lua(), table, order).sort(1, table.length());
        return Values.NONE;
    }

    private static Object setn(Arguments arguments) {
        arguments.table(1);
        throw arguments.lua().error("'setn' is obsolete");
    }

    private static Object maxn(Arguments arguments) {
        LuaTable table = arguments.table(1);
        double largest = 0;
        for (Object[] pair = table.next(null); pair != null; pair = table.next(pair[0])) {
            arguments.lua().tick(1);
            if (pair[0] instanceof Double key) {
                largest = Math.max(largest, key);
            }
        }
        return largest;
    }

    private static Object foreach(Arguments arguments) {
        LuaTable table = arguments.table(1);
        LuaFunction visitor = arguments.function(2);
        for (Object[] pair = table.next(null); pair != null; pair = table.next(pair[0])) {
            arguments.lua().tick(1);
            Object result = Values.first(arguments.lua().call(visitor, pair));
            if (result != null) {
                return result;
            }
        }
        return Values.NONE;
    }

    private static Object foreachi(Arguments arguments) {
        LuaTable table = arguments.table(1);
        LuaFunction visitor = arguments.function(2);
        int length = table.length();
        for (int key = 1; key <= length; key++) {
            arguments.lua().tick(1);
            Object result = Values.first(arguments.lua().call(visitor, (double) key, table.get(key)));
            if (result != null) {
                return result;
            }
        }
        return Values.NONE;
    }
}
