package io.aevum.server.internal.lua.codecs;

import io.aevum.server.internal.bytes.Doubles;
import io.aevum.server.internal.bytes.Slice;
import io.aevum.server.internal.lua.Lua;
import io.aevum.server.internal.lua.LuaError;
import io.aevum.server.internal.lua.LuaString;
import io.aevum.server.internal.lua.LuaTable;
import io.aevum.server.internal.lua.TextBuffer;
import io.aevum.server.internal.lua.Userdata;
import io.aevum.server.internal.lua.Values;
import java.util.ArrayDeque;
import java.util.HexFormat;
import org.jspecify.annotations.Nullable;

/** Writes one value as JSON, without recursion. Bytes above ASCII pass through unchecked. */
final class JsonWriter {
    /** A table that is partly written. */
    private static final class Open {
        final LuaTable table;
        /** 0 for an object. */
        final int arrayLength;

        int written;

        @Nullable
        Object lastKey;

        Open(LuaTable table, int arrayLength) {
            this.table = table;
            this.arrayLength = arrayLength;
        }
    }

    /** The bytes that have a short escape, and the letter of each. */
    static final String ESCAPED = "\"\\/\b\f\n\r\t";

    static final String ESCAPE_LETTERS = "\"\\/bfnrt";

    private static final int DELETE = 0x7f;

    private final Lua lua;
    private final JsonSettings settings;
    private final TextBuffer output;
    private final ArrayDeque<Open> open = new ArrayDeque<>();

    JsonWriter(Lua lua, JsonSettings settings) {
        this.lua = lua;
        this.settings = settings;
        this.output = new TextBuffer(lua);
    }

    LuaString write(@Nullable Object value) {
        writeHead(value);
        for (Open innermost = open.peek(); innermost != null; innermost = open.peek()) {
            lua.tick(1);
            if (innermost.arrayLength > 0) {
                continueArray(innermost);
            } else {
                continueObject(innermost);
            }
        }
        return output.toLuaString();
    }

    private void continueArray(Open array) {
        if (array.written == array.arrayLength) {
            close(']');
            return;
        }
        separate(array);
        writeHead(array.table.get(array.written));
    }

    private void continueObject(Open object) {
        Object[] entry = object.table.next(object.lastKey);
        if (entry == null) {
            close('}');
            return;
        }
        separate(object);
        object.lastKey = entry[0];
        if (entry[0] instanceof LuaString name) {
            writeString(name);
        } else if (entry[0] instanceof Double number) {
            output.append('"').append(format(number)).append('"');
        } else {
            throw refusal(entry[0], "table key must be a number or string");
        }
        output.append(':');
        writeHead(entry[1]);
    }

    private void separate(Open table) {
        if (table.written++ > 0) {
            output.append(',');
        }
    }

    private void close(char bracket) {
        output.append(bracket);
        open.pop();
    }

    /** Writes a value, or only the start of a table, whose elements the caller then writes. */
    private void writeHead(@Nullable Object value) {
        if (value instanceof LuaString text) {
            writeString(text);
        } else if (value instanceof Double number) {
            output.append(format(number));
        } else if (value instanceof LuaTable table) {
            if (open.size() == settings.encodeDepthLimit()) {
                throw lua.error("Cannot serialise, excessive nesting (" + (open.size() + 1) + ")");
            }
            int length = arrayLength(table);
            output.append(length > 0 ? '[' : '{');
            open.push(new Open(table, length));
        } else if (value instanceof Boolean) {
            output.append(value.toString());
        } else if (value == null || value instanceof Userdata) {
            output.append("null");
        } else {
            throw refusal(value, "type not supported");
        }
    }

    private int arrayLength(LuaTable table) {
        TableShape shape = TableShape.of(lua, table);
        boolean isTooSparse = settings.sparseRatio > 0
                && shape.highest() > settings.sparseSafe
                && shape.highest() > (long) shape.count() * settings.sparseRatio;
        if (isTooSparse && settings.convertSparse == JsonSettings.Switch.OFF) {
            throw refusal(table, "excessively sparse array");
        }
        return isTooSparse || shape.highest() == TableShape.NOT_A_LIST ? 0 : shape.highest();
    }

    private String format(double number) {
        if (Double.isFinite(number)) {
            return Doubles.format(number, settings.precision);
        }
        return switch (settings.encodeInvalidNumbers) {
            case OFF -> throw refusal(number, "must not be NaN or Inf");
            case ON -> Double.isNaN(number) ? "nan" : Doubles.format(number);
            case NULL -> "null";
        };
    }

    private void writeString(Slice text) {
        output.append('"');
        int copied = 0;
        for (int i = 0; i < text.length(); i++) {
            int character = Byte.toUnsignedInt(text.byteAt(i));
            if (character < ' ' || character == '"' || character == '\\' || character == '/' || character == DELETE) {
                output.append(text, copied, i).append('\\');
                copied = i + 1;
                int letter = ESCAPED.indexOf(character);
                if (letter >= 0) {
                    output.append(ESCAPE_LETTERS.charAt(letter));
                } else {
                    output.append('u').append(HexFormat.of().toHexDigits((char) character));
                }
            }
        }
        output.append(text, copied, text.length()).append('"');
    }

    private LuaError refusal(Object value, String reason) {
        return lua.error("Cannot serialise " + Values.typeName(value) + ": " + reason);
    }
}
