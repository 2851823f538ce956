package io.aevum.server.internal.lua.library;

import io.aevum.server.internal.lua.Lua;
import io.aevum.server.internal.lua.LuaFunction;
import io.aevum.server.internal.lua.LuaTable;
import io.aevum.server.internal.lua.Values;
import org.jspecify.annotations.Nullable;

/**
 * Quicksort around a median of three, in place. It is not stable, and scripts can see how it leaves equal items, so it
 * makes the comparisons that a script sees Redis make, in the same order.
 */
final class TableSort {
    private final Lua lua;
    private final LuaTable table;
    private final @Nullable LuaFunction order;

    TableSort(Lua lua, LuaTable table, @Nullable LuaFunction order) {
        this.lua = lua;
        this.table = table;
        this.order = order;
    }

    /** Recurs only into the smaller part, so the depth is logarithmic. */
    void sort(int first, int last) {
        int low = first;
        int high = last;
        while (low < high) {
            orderPair(low, high);
            int middle = (low + high) >>> 1;
            if (high - low > 1 && !orderPair(low, middle)) {
                orderPair(middle, high);
            }
            if (high - low <= 2) {
                return;
            }
            int split = partition(low, middle, high);
            if (split - low < high - split) {
                sort(low, split - 1);
                low = split + 1;
            } else {
                sort(split + 1, high);
                high = split - 1;
            }
        }
    }

    /** The two ends are already on their sides, so under a valid order they stop the scans. */
    private int partition(int low, int middle, int high) {
        Object pivot = table.get(middle);
        swap(middle, high - 1);
        int up = low;
        int down = high - 1;
        while (true) {
            while (precedes(table.get(++up), pivot)) {
                checkOrder(up <= high);
            }
            while (precedes(pivot, table.get(--down))) {
                checkOrder(down >= low);
            }
            if (down < up) {
                swap(high - 1, up);
                return up;
            }
            swap(up, down);
        }
    }

    private void checkOrder(boolean isInRange) {
        if (!isInRange) {
            throw lua.error("invalid order function for sorting");
        }
    }

    /** Returns whether they had to be swapped. */
    private boolean orderPair(int earlier, int later) {
        boolean isReversed = precedes(table.get(later), table.get(earlier));
        if (isReversed) {
            swap(earlier, later);
        }
        return isReversed;
    }

    private boolean precedes(@Nullable Object first, @Nullable Object second) {
        lua.tick(1);
        return order == null
                ? lua.operators().lessThan(first, second)
                : Values.isTrue(Values.first(lua.call(order, first, second)));
    }

    private void swap(int first, int second) {
        Object value = table.get(first);
        table.set(first, table.get(second));
        table.set(second, value);
    }
}
