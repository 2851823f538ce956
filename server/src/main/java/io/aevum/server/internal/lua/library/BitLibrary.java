package io.aevum.server.internal.lua.library;

import io.aevum.server.internal.bytes.Slice;
import io.aevum.server.internal.lua.Arguments;
import io.aevum.server.internal.lua.Builtin;
import io.aevum.server.internal.lua.Lua;
import io.aevum.server.internal.lua.LuaTable;
import java.util.HexFormat;
import java.util.function.IntBinaryOperator;

/** The table {@code bit}: operations on numbers taken as signed 32-bit integers. */
public final class BitLibrary {
    /** Adding this rounds a number to an integer, and leaves that in the low bits of the sum. */
    private static final double ROUNDING_BIAS = 0x1.8p52;

    private static final int HEX_DIGITS = 8;

    private BitLibrary() {}

    public static void install(Lua lua) {
        LuaTable bit = lua.newTable()
                .define("tobit", arguments -> (double) bits(arguments, 1))
                .define("bnot", arguments -> (double) ~bits(arguments, 1))
                .define("bswap", arguments -> (double) Integer.reverseBytes(bits(arguments, 1)))
                .define("band", ofAll((first, second) -> first & second))
                .define("bor", ofAll((first, second) -> first | second))
                .define("bxor", ofAll((first, second) -> first ^ second))
                .define("lshift", ofTwo((value, distance) -> value << distance))
                .define("rshift", ofTwo((value, distance) -> value >>> distance))
                .define("arshift", ofTwo((value, distance) -> value >> distance))
                .define("rol", ofTwo(Integer::rotateLeft))
                .define("ror", ofTwo(Integer::rotateRight))
                .define("tohex", BitLibrary::tohex);
        lua.globals().with("bit", bit);
    }

    private static int bits(Arguments arguments, int number) {
        return (int) Double.doubleToRawLongBits(arguments.number(number) + ROUNDING_BIAS);
    }

    private static Builtin.Body ofTwo(IntBinaryOperator operator) {
        return arguments -> (double) operator.applyAsInt(bits(arguments, 1), bits(arguments, 2));
    }

    /** Goes from the right, so that of several bad arguments the error names the one that Redis does. */
    private static Builtin.Body ofAll(IntBinaryOperator operator) {
        return arguments -> {
            int result = bits(arguments, 1);
            for (int number = arguments.count(); number > 1; number--) {
                result = operator.applyAsInt(result, bits(arguments, number));
            }
            return (double) result;
        };
    }

    /** A negative width asks for capitals. */
    private static Object tohex(Arguments arguments) {
        int value = bits(arguments, 1);
        long width = arguments.count() < 2 ? HEX_DIGITS : bits(arguments, 2);
        HexFormat format = width < 0 ? HexFormat.of().withUpperCase() : HexFormat.of();
        return arguments.lua().newString(Slice.of(format.toHexDigits(value, (int)
                Math.min(Math.abs(width), HEX_DIGITS))));
    }
}
