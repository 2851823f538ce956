package io.aevum.server.internal.lua.codecs;

import io.aevum.server.internal.lua.Lua;
import io.aevum.server.internal.lua.LuaTable;

/**
 * What an encoder must know of a table's keys to choose between a list and a map.
 *
 * @param count how many there are
 * @param highest the greatest if all are positive integers, and otherwise {@link #NOT_A_LIST}
 */
record TableShape(int count, int highest) {
    static final int NOT_A_LIST = -1;

    static TableShape of(Lua lua, LuaTable table) {
        int count = 0;
        int highest = 0;
        for (Object[] entry = table.next(null); entry != null; entry = table.next(entry[0])) {
            count++;
            highest = highest != NOT_A_LIST && entry[0] instanceof Double key && key >= 1 && key.intValue() == key
                    ? Math.max(highest, key.intValue())
                    : NOT_A_LIST;
        }
        lua.tick(count);
        return new TableShape(count, highest);
    }
}
