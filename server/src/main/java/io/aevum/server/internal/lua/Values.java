package io.aevum.server.internal.lua;

import io.aevum.server.internal.bytes.Doubles;
import io.aevum.server.internal.bytes.Slice;
import io.aevum.server.internal.bytes.Text;
import java.util.Objects;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** What the language says of values, apart from metatables. */
public final class Values {
    /** What a {@link Builtin} returns for no results. */
    @SuppressWarnings("MutablePublicArray") // It has nothing to change.
    public static final Object[] NONE = {};

    private static final int PRINTED_DIGITS = 14;
    private static final Pattern NOT_A_NUMBER = Pattern.compile("(?i)[+-]?nan(\\(\\w*+\\))?");

    private Values() {}

    public static boolean isTrue(@Nullable Object value) {
        return value != null && !Boolean.FALSE.equals(value);
    }

    public static String typeName(@Nullable Object value) {
        if (value == null) {
            return "nil";
        } else if (value instanceof Boolean) {
            return "boolean";
        } else if (value instanceof Double) {
            return "number";
        } else if (value instanceof LuaString) {
            return "string";
        } else if (value instanceof LuaTable) {
            return "table";
        } else if (value instanceof LuaFunction) {
            return "function";
        }
        return value instanceof Coroutine ? "thread" : "userdata";
    }

    public static boolean rawEqual(@Nullable Object first, @Nullable Object second) {
        if (first instanceof Double number) {
            return second instanceof Double other && number.doubleValue() == other.doubleValue();
        }
        return Objects.equals(first, second);
    }

    /** A number, or the number that a string spells; otherwise null. */
    public static @Nullable Double toNumber(@Nullable Object value) {
        if (value instanceof Double number) {
            return number;
        }
        if (!(value instanceof LuaString text)) {
            return null;
        }
        double plain = Doubles.parsePlain(text);
        return Double.isNaN(plain) ? parseAnyForm(text) : Double.valueOf(plain);
    }

    private static @Nullable Double parseAnyForm(LuaString text) {
        // To C, the string ends at a zero byte, and white space around the number does not count.
        Slice digits = Text.stripLeading(Text.beforeZero(text));
        int end = digits.length();
        while (end > 0 && Text.isSpace(digits.byteAt(end - 1))) {
            end--;
        }
        digits = digits.range(0, end);
        double number = Doubles.parseSaturating(digits);
        if (!Double.isNaN(number)) {
            return number;
        }
        return NOT_A_NUMBER.matcher(digits.toString()).matches()
                ? Double.valueOf(Math.copySign(Double.NaN, digits.byteAt(0) == '-' ? -1 : 1))
                : null;
    }

    /** A string, or a number as {@code %.14g} prints it; otherwise null. */
    public static @Nullable LuaString toText(@Nullable Object value) {
        if (value instanceof Double number) {
            boolean isNegativeNan = number.isNaN() && Double.doubleToRawLongBits(number) < 0;
            return LuaString.of(isNegativeNan ? "-nan" : Doubles.format(number, PRINTED_DIGITS));
        }
        return value instanceof LuaString text ? text : null;
    }

    /** The first of some results, or nil. */
    public static @Nullable Object first(@Nullable Object[] results) {
        return results.length == 0 ? null : results[0];
    }

    /** Some results with one more before them. */
    public static @Nullable Object[] prepend(Object first, @Nullable Object[] rest) {
        @Nullable Object[] all = new Object[rest.length + 1];
        all[0] = first;
        System.arraycopy(rest, 0, all, 1, rest.length);
        return all;
    }
}
