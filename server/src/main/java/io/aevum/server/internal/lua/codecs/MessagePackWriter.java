package io.aevum.server.internal.lua.codecs;

import io.aevum.server.internal.lua.Lua;
import io.aevum.server.internal.lua.LuaString;
import io.aevum.server.internal.lua.LuaTable;
import io.aevum.server.internal.lua.TextBuffer;
import org.jspecify.annotations.Nullable;

/** Writes values as MessagePack, each in its shortest form. What the format has no type for becomes nil. */
final class MessagePackWriter {
    /** A table nested deeper becomes nil, which also ends a cycle. */
    private static final int MAX_DEPTH = 16;

    private final Lua lua;
    private final TextBuffer output;

    MessagePackWriter(Lua lua, TextBuffer output) {
        this.lua = lua;
        this.output = output;
    }

    void write(@Nullable Object value, int depth) {
        lua.tick(1);
        if (value instanceof LuaString text) {
            writeString(text);
        } else if (value instanceof Double number) {
            writeNumber(number);
        } else if (value instanceof Boolean truth) {
            output.append(truth ? MessagePackTag.TRUE : MessagePackTag.FALSE);
        } else if (value instanceof LuaTable table && depth < MAX_DEPTH) {
            writeTable(table, depth + 1);
        } else {
            output.append(MessagePackTag.NIL);
        }
    }

    private void writeString(LuaString text) {
        if (text.length() < MessagePackTag.NIL - MessagePackTag.FIX_STRING) {
            output.append(MessagePackTag.FIX_STRING + text.length());
        } else {
            writeNarrowest(MessagePackTag.STRING_8, Byte.BYTES, text.length());
        }
        output.append(text);
    }

    private void writeNumber(double number) {
        if (number >= -0x1p63 && number < 0x1p63 && number == Math.rint(number)) {
            writeInteger((long) number);
        } else if ((float) number == number) {
            writeTagged(MessagePackTag.FLOAT_32, Float.BYTES, Float.floatToRawIntBits((float) number));
        } else {
            writeTagged(MessagePackTag.FLOAT_64, Double.BYTES, Double.doubleToRawLongBits(number));
        }
    }

    private void writeInteger(long value) {
        if (value >= (byte) MessagePackTag.NEGATIVE_FIX_INT && value < MessagePackTag.FIX_MAP) {
            output.append((int) value);
        } else {
            writeNarrowest(value < 0 ? MessagePackTag.INT_8 : MessagePackTag.UINT_8, Byte.BYTES, value);
        }
    }

    private void writeTable(LuaTable table, int depth) {
        TableShape shape = TableShape.of(lua, table);
        if (shape.highest() == shape.count()) {
            writeCount(MessagePackTag.FIX_ARRAY, MessagePackTag.ARRAY_16, shape.count());
            for (int key = 1; key <= shape.count(); key++) {
                write(table.get(key), depth);
            }
        } else {
            writeCount(MessagePackTag.FIX_MAP, MessagePackTag.MAP_16, shape.count());
            for (Object[] entry = table.next(null); entry != null; entry = table.next(entry[0])) {
                write(entry[0], depth);
                write(entry[1], depth);
            }
        }
    }

    private void writeCount(int fixTag, int firstWideTag, int count) {
        if (count < MessagePackTag.FIX_ARRAY - MessagePackTag.FIX_MAP) {
            output.append(fixTag + count);
        } else {
            writeNarrowest(firstWideTag, Short.BYTES, count);
        }
    }

    private void writeNarrowest(int firstTag, int firstWidth, long value) {
        int bits = Long.SIZE - Long.numberOfLeadingZeros(value < 0 ? ~value : value) + (value < 0 ? 1 : 0);
        int doublings = 0;
        while ((firstWidth << doublings) * Byte.SIZE < bits) {
            doublings++;
        }
        writeTagged(firstTag + doublings, firstWidth << doublings, value);
    }

    private void writeTagged(int tag, int width, long bits) {
        output.append(tag);
        for (int rank = width - 1; rank >= 0; rank--) {
            output.append((int) (bits >>> (rank * Byte.SIZE)));
        }
    }
}
