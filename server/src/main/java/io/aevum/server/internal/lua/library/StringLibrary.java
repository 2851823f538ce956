package io.aevum.server.internal.lua.library;

import io.aevum.server.internal.bytes.Slice;
import io.aevum.server.internal.bytes.Text;
import io.aevum.server.internal.lua.Arguments;
import io.aevum.server.internal.lua.Builtin;
import io.aevum.server.internal.lua.Lua;
import io.aevum.server.internal.lua.LuaString;
import io.aevum.server.internal.lua.LuaTable;
import java.util.Arrays;
import java.util.function.IntUnaryOperator;

/** The table {@code string}, which is also where a string finds its methods. */
public final class StringLibrary {
    private StringLibrary() {}

    public static void install(Lua lua) {
        Builtin gmatch = new Builtin(StringSearch::gmatch);
        LuaTable library = lua.newTable()
                .define("len", arguments -> (double) arguments.string(1).length())
                .define(
                        "sub",
                        arguments -> lua.newString(range(arguments, arguments.string(1), arguments.integer(2), -1)))
                .define("byte", StringLibrary::bytes)
                .define("char", StringLibrary::characters)
                .define("rep", StringLibrary::repeat)
                .define("reverse", StringLibrary::reverse)
                .define("lower", arguments -> map(arguments, Text::lowerCase))
                .define("upper", arguments -> map(arguments, StringLibrary::upperCase))
                .define("format", arguments -> new StringFormat(arguments).format())
                .define("find", StringSearch::find)
                .define("match", StringSearch::match)
                .define("gsub", StringSearch::gsub)
                .with("gmatch", gmatch)
                .with("gfind", gmatch)
                .define("dump", StringLibrary::dump);
        lua.globals().with("string", library);
        lua.setStringMetatable(lua.newTable().with("__index", library));
    }

    /** Counts a negative position from the end. Zero stands for any place before the start. */
    static long position(long given, Slice text) {
        return given >= 0 ? given : Math.max(given + text.length() + 1, 0);
    }

    /** From a position up to the one in the third argument. */
    private static Slice range(Arguments arguments, Slice text, long from, long defaultTo) {
        long first = Math.max(position(from, text), 1);
        long last = Math.min(position(arguments.integer(3, defaultTo), text), text.length());
        return first > last ? text.range(0, 0) : text.range((int) first - 1, (int) (last - first + 1));
    }

    private static Object bytes(Arguments arguments) {
        LuaString text = arguments.string(1);
        long first = arguments.integer(2, 1);
        Slice range = range(arguments, text, first, first);
        if (range.length() > Arguments.MAX_VALUES - arguments.count()) {
            throw arguments.lua().error("stack overflow (string slice too long)");
        }
        Object[] codes = new Object[range.length()];
        Arrays.setAll(codes, i -> (double) (range.byteAt(i) & 0xff));
        return codes;
    }

    private static Object characters(Arguments arguments) {
        byte[] bytes = arguments.lua().newBytes(arguments.count());
        for (int i = 0; i < bytes.length; i++) {
            int code = (int) arguments.integer(i + 1);
            arguments.check(code >= 0 && code <= 0xff, i + 1, "invalid value");
            bytes[i] = (byte) code;
        }
        return LuaString.of(bytes);
    }

    private static Object repeat(Arguments arguments) {
        LuaString text = arguments.string(1);
        int count = Math.max((int) arguments.integer(2), 0);
        byte[] bytes = arguments.lua().newBytes((long) count * text.length());
        for (int offset = 0; offset < bytes.length; offset += text.length()) {
            text.copyTo(bytes, offset);
        }
        return LuaString.of(bytes);
    }

    private static Object reverse(Arguments arguments) {
        LuaString text = arguments.string(1);
        byte[] bytes = arguments.lua().newBytes(text.length());
        for (int i = 0; i < bytes.length; i++) {
            bytes[i] = text.byteAt(bytes.length - 1 - i);
        }
        return LuaString.of(bytes);
    }

    private static Object map(Arguments arguments, IntUnaryOperator change) {
        LuaString text = arguments.string(1);
        byte[] bytes = arguments.lua().newBytes(text.length());
        for (int i = 0; i < bytes.length; i++) {
            bytes[i] = (byte) change.applyAsInt(text.byteAt(i));
        }
        return LuaString.of(bytes);
    }

    private static int upperCase(int character) {
        return character >= 'a' && character <= 'z' ? character - 'a' + 'A' : character;
    }

    /** Compiled code has no stored form here, and Redis would not load one. */
    private static Object dump(Arguments arguments) {
        arguments.function(1);
        throw arguments.lua().error("unable to dump given function");
    }
}
