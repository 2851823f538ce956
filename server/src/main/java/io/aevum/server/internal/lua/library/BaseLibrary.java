package io.aevum.server.internal.lua.library;

import io.aevum.server.internal.bytes.Slice;
import io.aevum.server.internal.lua.Arguments;
import io.aevum.server.internal.lua.Builtin;
import io.aevum.server.internal.lua.Lua;
import io.aevum.server.internal.lua.LuaError;
import io.aevum.server.internal.lua.LuaObject;
import io.aevum.server.internal.lua.LuaString;
import io.aevum.server.internal.lua.LuaTable;
import io.aevum.server.internal.lua.Userdata;
import io.aevum.server.internal.lua.Values;
import java.util.Locale;
import java.util.Objects;
import java.util.function.UnaryOperator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The global functions. */
public final class BaseLibrary {
    private static final LuaString METATABLE = LuaString.of("__metatable");
    private static final LuaString TOSTRING = LuaString.of("__tostring");
    private static final Pattern DIGITS = Pattern.compile("\\s*+([+-]?)(0[xX])?([0-9a-zA-Z]++)\\s*+");

    private BaseLibrary() {}

    public static void install(Lua lua) {
        Builtin next = new Builtin(BaseLibrary::next);
        Builtin nextItem = new Builtin(BaseLibrary::nextItem);
        lua.globals()
                .with("_G", lua.globals())
                .with("_VERSION", LuaString.of("Lua 5.1"))
                .with("next", next)
                .define("pairs", arguments -> new Object[] {next, arguments.table(1), null})
                .define("ipairs", arguments -> new Object[] {nextItem, arguments.table(1), 0.0})
                .define("type", arguments -> LuaString.of(Values.typeName(arguments.any(1))))
                .define("tostring", BaseLibrary::tostring)
                .define("tonumber", BaseLibrary::tonumber)
                .define("select", BaseLibrary::select)
                .define("unpack", BaseLibrary::unpack)
                .define("assert", BaseLibrary::check)
                .define("error", BaseLibrary::error)
                .define("pcall", arguments -> pcall(arguments, UnaryOperator.identity()))
                .define("xpcall", BaseLibrary::xpcall)
                .define("rawequal", arguments -> Values.rawEqual(arguments.any(1), arguments.any(2)))
                .define("rawget", arguments -> arguments.table(1).get(arguments.any(2)))
                .define("rawset", BaseLibrary::rawset)
                .define("getmetatable", BaseLibrary::getmetatable)
                .define("setmetatable", BaseLibrary::setmetatable)
                .define("loadstring", ChunkLoading::loadstring)
                .define("load", ChunkLoading::load)
                .define("gcinfo", arguments -> Math.floor(lua.usedMemory() / 1024.0))
                .define("collectgarbage", BaseLibrary::collectgarbage);
    }

    /** {@code pcall}, with a say in what a caught error is returned as. */
    public static Object pcall(Arguments arguments, UnaryOperator<@Nullable Object> onError) {
        Object function = arguments.any(1);
        try {
            return Values.prepend(true, arguments.lua().call(function, arguments.from(2)));
        } catch (LuaError e) {
            return new Object[] {false, onError.apply(e.value())};
        }
    }

    private static @Nullable Object next(Arguments arguments) {
        return arguments.table(1).next(arguments.get(2));
    }

    private static Object nextItem(Arguments arguments) {
        int key = (int) arguments.integer(2) + 1;
        Object value = arguments.table(1).get(key);
        return value == null ? Values.NONE : new Object[] {(double) key, value};
    }

    private static @Nullable Object tostring(Arguments arguments) {
        Object value = arguments.any(1);
        Object handler = arguments.lua().operators().metamethod(value, TOSTRING);
        if (handler != null) {
            return Values.first(arguments.lua().call(handler, value));
        }
        if (value instanceof Userdata) {
            return LuaString.of("userdata: (nil)"); // The only one is cjson.null, a null pointer.
        }
        if (value instanceof LuaObject) {
            return LuaString.of(String.format(Locale.ROOT, "%s: 0x%012x", Values.typeName(value), value.hashCode()));
        }
        return value == null || value instanceof Boolean
                ? LuaString.of(Objects.toString(value, "nil"))
                : Values.toText(value);
    }

    /** In another base it is C's {@code strtoul}, which wraps a negative number around and stops at the largest. */
    private static @Nullable Object tonumber(Arguments arguments) {
        int base = (int) arguments.integer(2, 10);
        if (base == 10) {
            return Values.toNumber(arguments.any(1));
        }
        Matcher parts = DIGITS.matcher(arguments.string(1).upToZero());
        arguments.check(base >= Character.MIN_RADIX && base <= Character.MAX_RADIX, 2, "base out of range");
        if (!parts.matches()) {
            return null;
        }
        String digits = (base == 16 || parts.group(2) == null ? "" : parts.group(2)) + parts.group(3);
        if (digits.chars().anyMatch(digit -> Character.digit(digit, base) < 0)) {
            return null;
        }
        try {
            long value = Long.parseUnsignedLong(digits, base);
            return Double.valueOf(Long.toUnsignedString(parts.group(1).equals("-") ? -value : value));
        } catch (NumberFormatException tooLarge) {
            return 0x1p64;
        }
    }

    private static Object select(Arguments arguments) {
        if (arguments.get(1) instanceof LuaString text && text.startsWith(Slice.of("#"))) {
            return arguments.count() - 1.0;
        }
        int index = (int) arguments.integer(1);
        index = index < 0 ? index + arguments.count() : Math.min(index, arguments.count());
        arguments.check(index >= 1, 1, "index out of range");
        return arguments.from(index + 1);
    }

    private static Object unpack(Arguments arguments) {
        LuaTable table = arguments.table(1);
        int first = (int) arguments.integer(2, 1);
        long count = (int) arguments.integer(3, table.length()) - (long) first + 1;
        if (count + arguments.count() > Arguments.MAX_VALUES) {
            throw arguments.lua().error("too many results to unpack");
        }
        @Nullable Object[] items = new Object[(int) Math.max(count, 0)];
        for (int i = 0; i < items.length; i++) {
            items[i] = table.get(first + i);
        }
        return items;
    }

    private static Object check(Arguments arguments) {
        if (!Values.isTrue(arguments.any(1))) {
            throw arguments
                    .lua()
                    .error(
                            arguments.get(2) == null
                                    ? "assertion failed!"
                                    : arguments.string(2).upToZero());
        }
        return arguments.from(1);
    }

    private static Object error(Arguments arguments) {
        int level = (int) arguments.integer(2, 1);
        LuaString text = level > 0 ? Values.toText(arguments.get(1)) : null;
        throw LuaError.of(
                text == null
                        ? arguments.get(1)
                        : arguments.lua().newString(Slice.of(arguments.lua().place(level) + text)));
    }

    private static Object xpcall(Arguments arguments) {
        Object handler = arguments.any(2);
        try {
            return Values.prepend(true, arguments.lua().call(arguments.get(1)));
        } catch (LuaError e) {
            try {
                return new Object[] {false, Values.first(arguments.lua().call(handler, e.value()))};
            } catch (LuaError again) {
                return new Object[] {false, LuaString.of("error in error handling")};
            }
        }
    }

    private static Object rawset(Arguments arguments) {
        arguments.lua().operators().rawSet(arguments.table(1), arguments.any(2), arguments.any(3));
        return arguments.table(1);
    }

    private static @Nullable Object getmetatable(Arguments arguments) {
        Object disguise = arguments.lua().operators().metamethod(arguments.any(1), METATABLE);
        return disguise != null ? disguise : arguments.lua().metatableOf(arguments.get(1));
    }

    private static Object setmetatable(Arguments arguments) {
        LuaTable table = arguments.table(1);
        Object metatable = arguments.get(2);
        arguments.check(
                arguments.count() >= 2 && (metatable == null || metatable instanceof LuaTable),
                2,
                "nil or table expected");
        if (arguments.lua().operators().metamethod(table, METATABLE) != null) {
            throw arguments.lua().error("cannot change a protected metatable");
        }
        table.setMetatable((LuaTable) metatable);
        return table;
    }

    /** The JVM's collector takes no orders, so only the count tells anything. */
    private static Object collectgarbage(Arguments arguments) {
        String option =
                arguments.get(1) == null ? "collect" : arguments.string(1).toString();
        return switch (option) {
            case "count" -> arguments.lua().usedMemory() / 1024.0;
            case "step" -> true;
            case "collect", "stop", "restart" -> 0.0;
            case "setpause", "setstepmul" -> 200.0;
            default -> throw arguments.bad(1, "invalid option '" + option + "'");
        };
    }
}
