package io.aevum.server.internal.lua.library;

import io.aevum.server.internal.lua.Arguments;
import io.aevum.server.internal.lua.Builtin;
import io.aevum.server.internal.lua.Lua;
import io.aevum.server.internal.lua.LuaTable;
import io.aevum.server.internal.lua.Operators;
import io.aevum.server.internal.lua.Values;
import java.util.function.DoubleUnaryOperator;

/** The table {@code math}. Its random numbers are POSIX's {@code lrand48}, one sequence for each interpreter. */
public final class MathLibrary {
    private static final long MULTIPLIER = 0x5DEECE66DL;
    private static final long INCREMENT = 0xB;
    private static final long STATE_MASK = (1L << 48) - 1;
    private static final long SEED_SUFFIX = 0x330E;
    private static final int FIRST_SEED = 0x1234ABCD;

    private static final double RADIANS_PER_DEGREE = Math.PI / 180;
    /** What x86-64 makes of an invalid operation. Its sign shows when it is printed. */
    private static final double NEGATIVE_NAN = Math.copySign(Double.NaN, -1);

    private long state;

    private MathLibrary() {
        seed(FIRST_SEED);
    }

    public static void install(Lua lua) {
        MathLibrary generator = new MathLibrary();
        Builtin fmod = new Builtin(MathLibrary::fmod);
        LuaTable library = lua.newTable()
                .with("pi", Math.PI)
                .with("huge", Double.POSITIVE_INFINITY)
                .define("abs", arguments -> Math.copySign(arguments.number(1), 1))
                .define("ceil", unary(Math::ceil))
                .define("floor", unary(Math::floor))
                .define("sqrt", unary(Math::sqrt))
                .define("exp", unary(Math::exp))
                .define("log", unary(Math::log))
                .define("log10", unary(Math::log10, Double.NaN))
                .define("sin", unary(Math::sin))
                .define("cos", unary(Math::cos))
                .define("tan", unary(Math::tan))
                .define("asin", unary(Math::asin, Double.NaN))
                .define("acos", unary(Math::acos, Double.NaN))
                .define("atan", unary(Math::atan))
                .define("sinh", unary(Math::sinh))
                .define("cosh", unary(Math::cosh))
                .define("tanh", unary(Math::tanh))
                .define("deg", unary(radians -> radians / RADIANS_PER_DEGREE))
                .define("rad", unary(degrees -> degrees * RADIANS_PER_DEGREE))
                .define("atan2", arguments -> Math.atan2(arguments.number(1), arguments.number(2)))
                .define("pow", arguments -> Operators.power(arguments.number(1), arguments.number(2)))
                .define("ldexp", arguments -> Math.scalb(arguments.number(1), (int) arguments.integer(2)))
                .define("frexp", MathLibrary::frexp)
                .define("modf", MathLibrary::modf)
                .with("fmod", fmod)
                .with("mod", fmod)
                .define("min", arguments -> extreme(arguments, false))
                .define("max", arguments -> extreme(arguments, true))
                .define("random", generator::random)
                .define("randomseed", arguments -> {
                    generator.seed((int) arguments.integer(1));
                    return Values.NONE;
                });
        lua.globals().with("math", library);
    }

    private static Builtin.Body unary(DoubleUnaryOperator function) {
        return unary(function, NEGATIVE_NAN);
    }

    private static Builtin.Body unary(DoubleUnaryOperator function, double outsideDomain) {
        return arguments -> {
            double number = arguments.number(1);
            double result = function.applyAsDouble(number);
            return Double.isNaN(number) ? number : Double.isNaN(result) ? outsideDomain : result;
        };
    }

    private static Object fmod(Arguments arguments) {
        double dividend = arguments.number(1);
        double divisor = arguments.number(2);
        return divisor == 0 || Double.isInfinite(dividend) ? NEGATIVE_NAN : dividend % divisor;
    }

    private static Object modf(Arguments arguments) {
        double number = arguments.number(1);
        double whole = number < 0 ? Math.ceil(number) : Math.floor(number);
        return new Object[] {whole, Math.copySign(Double.isInfinite(number) ? 0 : number - whole, number)};
    }

    private static Object frexp(Arguments arguments) {
        double number = arguments.number(1);
        if (number == 0 || !Double.isFinite(number)) {
            return new Object[] {number, 0.0};
        }
        int shift = Math.abs(number) < Double.MIN_NORMAL ? Long.SIZE : 0;
        int exponent = Math.getExponent(Math.scalb(number, shift)) - shift + 1;
        return new Object[] {Math.scalb(number, -exponent), (double) exponent};
    }

    private static Object extreme(Arguments arguments, boolean largest) {
        double best = arguments.number(1);
        for (int i = 2; i <= arguments.count(); i++) {
            double number = arguments.number(i);
            if (largest ? number > best : number < best) {
                best = number;
            }
        }
        return best;
    }

    private void seed(int seed) {
        state = (Integer.toUnsignedLong(seed) << 16) | SEED_SUFFIX;
    }

    private Object random(Arguments arguments) {
        state = (state * MULTIPLIER + INCREMENT) & STATE_MASK;
        double fraction = (double) ((state >>> 17) % Integer.MAX_VALUE) / Integer.MAX_VALUE;
        int count = arguments.count();
        if (count == 0) {
            return fraction;
        }
        if (count > 2) {
            throw arguments.lua().error("wrong number of arguments");
        }
        int low = count == 1 ? 1 : (int) arguments.integer(1);
        int high = (int) arguments.integer(count);
        arguments.check(low <= high, count, "interval is empty");
        return Math.floor(fraction * (high - low + 1.0)) + low;
    }
}
