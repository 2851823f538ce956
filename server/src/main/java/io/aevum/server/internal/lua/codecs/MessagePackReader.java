package io.aevum.server.internal.lua.codecs;

import io.aevum.server.internal.bytes.Slice;
import io.aevum.server.internal.lua.Lua;
import io.aevum.server.internal.lua.LuaError;
import io.aevum.server.internal.lua.LuaString;
import io.aevum.server.internal.lua.LuaTable;
import java.util.ArrayDeque;
import org.jspecify.annotations.Nullable;

/**
 * Reads MessagePack without recursion. A table grows as its elements arrive, so a count in the input costs nothing by
 * itself. As in Redis, the binary and extension types are bad data.
 */
final class MessagePackReader {
    /** A table that awaits elements. A map's keys and values count one each. */
    private static final class Open {
        final LuaTable table;
        final boolean isMap;
        final long elements;
        long filled;

        Open(LuaTable table, boolean isMap, long elements) {
            this.table = table;
            this.isMap = isMap;
            this.elements = elements;
        }
    }

    private static final int MAX_DEPTH = 4000;
    /** Redis runs out of stack after this many values. */
    private static final int MAX_RESULTS = 7997;

    private final Lua lua;
    private final Slice input;
    private final PartialResults values;
    private final ArrayDeque<Open> open = new ArrayDeque<>();
    private int position;

    MessagePackReader(Lua lua, Slice input, int position, PartialResults values) {
        this.lua = lua;
        this.input = input;
        this.position = position;
        this.values = values;
    }

    int position() {
        return position;
    }

    boolean isAtEnd() {
        return position == input.length();
    }

    /** Adds one whole value to the values. */
    void read() {
        if (values.count() >= MAX_RESULTS) {
            throw tooManyValues();
        }
        do {
            lua.tick(1);
            int depth = open.size();
            values.push(readHead());
            boolean isWhole = open.size() == depth;
            while (isWhole && !open.isEmpty()) {
                isWhole = fill(open.element());
            }
        } while (!open.isEmpty());
    }

    /** Gives the newest value to a table, and returns whether that completes it. A key waits for its value. */
    private boolean fill(Open parent) {
        parent.filled++;
        if (!parent.isMap) {
            parent.table.set((int) parent.filled, values.pop());
        } else if (parent.filled % 2 == 0) {
            Object value = values.pop();
            lua.operators().rawSet(parent.table, values.pop(), value);
        }
        if (parent.filled < parent.elements) {
            return false;
        }
        open.pop();
        return true;
    }

    /** Reads a value. A table is returned empty, and the caller reads its elements. */
    private @Nullable Object readHead() {
        int tag = (int) readUnsigned(1);
        if (tag < MessagePackTag.FIX_MAP || tag >= MessagePackTag.NEGATIVE_FIX_INT) {
            return (double) (byte) tag;
        } else if (tag < MessagePackTag.FIX_ARRAY) {
            return openTable(true, (long) tag - MessagePackTag.FIX_MAP);
        } else if (tag < MessagePackTag.FIX_STRING) {
            return openTable(false, (long) tag - MessagePackTag.FIX_ARRAY);
        } else if (tag < MessagePackTag.NIL) {
            return readString((long) tag - MessagePackTag.FIX_STRING);
        }
        return readWide(tag);
    }

    private @Nullable Object readWide(int tag) {
        return switch (tag) {
            case MessagePackTag.NIL -> null;
            case MessagePackTag.FALSE, MessagePackTag.TRUE -> tag == MessagePackTag.TRUE;
            case MessagePackTag.FLOAT_32 -> (double) Float.intBitsToFloat((int) readUnsigned(Float.BYTES));
            case MessagePackTag.FLOAT_64 -> Double.longBitsToDouble(readUnsigned(Double.BYTES));
            case MessagePackTag.UINT_8,
                    MessagePackTag.UINT_8 + 1,
                    MessagePackTag.UINT_8 + 2,
                    MessagePackTag.UINT_8 + 3 -> (double) readUnsigned(Byte.BYTES << (tag - MessagePackTag.UINT_8));
            case MessagePackTag.INT_8, MessagePackTag.INT_8 + 1, MessagePackTag.INT_8 + 2, MessagePackTag.INT_8 + 3 ->
                (double) readSigned(Byte.BYTES << (tag - MessagePackTag.INT_8));
            case MessagePackTag.STRING_8, MessagePackTag.STRING_8 + 1, MessagePackTag.STRING_8 + 2 ->
                readString(readUnsigned(Byte.BYTES << (tag - MessagePackTag.STRING_8)));
            case MessagePackTag.ARRAY_16, MessagePackTag.ARRAY_16 + 1 ->
                openTable(false, readUnsigned(Short.BYTES << (tag - MessagePackTag.ARRAY_16)));
            case MessagePackTag.MAP_16, MessagePackTag.MAP_16 + 1 ->
                openTable(true, readUnsigned(Short.BYTES << (tag - MessagePackTag.MAP_16)));
            default -> throw lua.error("Bad data format in input.");
        };
    }

    private LuaTable openTable(boolean isMap, long count) {
        if (open.size() == MAX_DEPTH) {
            throw isMap ? tooManyValues() : lua.error("stack overflow (in function mp_decode_to_lua_array)");
        }
        LuaTable table = lua.newTable();
        if (count > 0) {
            open.push(new Open(table, isMap, isMap ? count * 2 : count));
        }
        return table;
    }

    private LuaString readString(long length) {
        return lua.newString(input.range(take(length), (int) length));
    }

    private long readSigned(int width) {
        int unused = Long.SIZE - width * Byte.SIZE;
        return (readUnsigned(width) << unused) >> unused;
    }

    /** From 2^63 on it wraps around, as it does in Redis. */
    private long readUnsigned(int width) {
        long bits = 0;
        for (int i = take(width); i < position; i++) {
            bits = (bits << Byte.SIZE) | Byte.toUnsignedInt(input.byteAt(i));
        }
        return bits;
    }

    /** Passes over some bytes, and returns where they start. */
    private int take(long length) {
        if (length > input.length() - position) {
            throw lua.error("Missing bytes in input.");
        }
        position += (int) length;
        return position - (int) length;
    }

    private LuaError tooManyValues() {
        return lua.error("stack overflow (too many return values at once; use unpack_one or unpack_limit instead.)");
    }
}
