package io.aevum.server.internal.lua.codecs;

import io.aevum.server.internal.bytes.Casts;
import io.aevum.server.internal.bytes.Slice;
import io.aevum.server.internal.lua.Arguments;
import io.aevum.server.internal.lua.Lua;
import io.aevum.server.internal.lua.LuaTable;
import io.aevum.server.internal.lua.TextBuffer;
import io.aevum.server.internal.lua.Values;
import java.util.ArrayList;
import java.util.List;

/** The table {@code struct}: values to and from C's binary layouts, with the sizes and byte order of x86-64. */
public final class StructLibrary {
    private static final String TOO_SHORT = "data string too short";

    private StructLibrary() {}

    public static void install(Lua lua) {
        LuaTable struct = lua.newTable()
                .define("pack", StructLibrary::pack)
                .define("unpack", StructLibrary::unpack)
                .define("size", StructLibrary::size);
        lua.globals().with("struct", struct);
    }

    private static Object pack(Arguments arguments) {
        StructFormat format = new StructFormat(arguments);
        TextBuffer output = new TextBuffer(arguments.lua());
        int number = 1;
        while (format.next()) {
            for (int padding = format.padding(output.length()); padding > 0; padding--) {
                output.append(0);
            }
            switch (format.option()) {
                case 'x' -> output.append(0);
                case 'b', 'B', 'h', 'H', 'i', 'I', 'l', 'L', 'T' ->
                    format.write(Casts.toUnsignedLong(number(arguments, ++number)), output);
                case 'f' -> format.write(Float.floatToRawIntBits((float) number(arguments, ++number)), output);
                case 'd' -> format.write(Double.doubleToRawLongBits(number(arguments, ++number)), output);
                case 's' -> output.append(string(arguments, ++number)).append(0);
                case 'c' -> {
                    Slice text = string(arguments, ++number);
                    // Redis blames the argument after the short one.
                    arguments.check(text.length() >= format.size(), number + 1, "string too short");
                    output.append(text, 0, format.size() == 0 ? text.length() : format.size());
                }
                default -> throw format.invalidOption();
            }
        }
        return output.toLuaString();
    }

    /** Here a missing argument is called nil. */
    private static double number(Arguments arguments, int number) {
        arguments.check(number <= arguments.count(), number, "number expected, got nil");
        return arguments.number(number);
    }

    private static Slice string(Arguments arguments, int number) {
        arguments.check(number <= arguments.count(), number, "string expected, got nil");
        return arguments.string(number);
    }

    /** Returns the fields, and then the position after them. */
    private static Object unpack(Arguments arguments) {
        Lua lua = arguments.lua();
        StructFormat format = new StructFormat(arguments);
        Slice data = arguments.string(2);
        long offset = arguments.integer(3, 1) - 1;
        arguments.check(offset != -1, 3, "offset must be 1 or greater");
        List<Object> results = new ArrayList<>();
        while (format.next()) {
            offset += format.padding(offset);
            int size = format.size();
            arguments.check(offset >= 0 && offset <= data.length() - size, 2, TOO_SHORT);
            // This field and the final position take a place each.
            if (results.size() + 2 + arguments.count() > Arguments.MAX_VALUES) {
                throw lua.error("stack overflow (too many results)");
            }
            int start = (int) offset;
            switch (format.option()) {
                case 'x' -> {}
                case 'b', 'h', 'i', 'l' -> results.add(signed(format.read(data, start), size));
                case 'B', 'H', 'I', 'L', 'T' -> results.add(unsigned(format.read(data, start)));
                case 'f' -> results.add((double) Float.intBitsToFloat((int) format.read(data, start)));
                case 'd' -> results.add(Double.longBitsToDouble(format.read(data, start)));
                case 's' -> {
                    size = terminatedLength(lua, data, start) + 1;
                    results.add(lua.newString(data.range(start, size - 1)));
                }
                case 'c' -> {
                    size = size == 0 ? takeLength(arguments, results, data.length() - start) : size;
                    results.add(lua.newString(data.range(start, size)));
                }
                default -> throw format.invalidOption();
            }
            offset += size;
        }
        results.add(offset + 1.0);
        return results.toArray();
    }

    private static double signed(long bits, int size) {
        long sign = -1L << (size * Byte.SIZE - 1);
        return (double) ((bits & sign) == 0 ? bits : bits | sign);
    }

    /** Halving keeps the lowest bit, on which the rounding may turn. */
    private static double unsigned(long bits) {
        return bits >= 0 ? (double) bits : 2 * (double) ((bits >>> 1) | (bits & 1));
    }

    private static int terminatedLength(Lua lua, Slice data, int start) {
        for (int end = start; end < data.length(); end++) {
            if (data.byteAt(end) == 0) {
                return end - start;
            }
        }
        throw lua.error("unfinished string in data");
    }

    /** The length of a {@code c0} field is the field before it, which is then no result. */
    private static int takeLength(Arguments arguments, List<Object> results, int available) {
        Double length = results.isEmpty() ? null : Values.toNumber(results.remove(results.size() - 1));
        if (length == null) {
            throw arguments.lua().error("format 'c0' needs a previous size");
        }
        arguments.check(length > -1 && length < available + 1.0, 2, TOO_SHORT);
        return length.intValue();
    }

    /** Unlike the other two, it passes over a letter or digit that it does not know. */
    private static Object size(Arguments arguments) {
        StructFormat format = new StructFormat(arguments);
        long total = 0;
        while (format.next()) {
            char option = format.option();
            arguments.check(option != 's', 1, "option 's' has no fixed size");
            arguments.check(option != 'c' || format.size() > 0, 1, "option 'c0' has no fixed size");
            if (option > 'z' || !Character.isLetterOrDigit(option)) {
                throw format.invalidOption();
            }
            total += format.padding(total) + (long) format.size();
        }
        return (double) total;
    }
}
