package io.aevum.server.internal.lua;

import io.aevum.server.internal.lua.Prototype.Name;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The operators in full: with conversions, metamethods and errors. The interpreter does the plain cases itself.
 *
 * <p>An {@code operand} is the instruction's field that a value came from, by which an error can name it.
 */
public final class Operators {
    static final String READ_ONLY = "Attempt to modify a readonly table";
    /** The operand of a value that no instruction named. */
    static final int UNNAMED = Integer.MIN_VALUE;

    private static final int MAX_CHAIN = 100;

    private static final LuaString INDEX = LuaString.of("__index");
    private static final LuaString NEWINDEX = LuaString.of("__newindex");
    private static final LuaString CALL = LuaString.of("__call");
    private static final LuaString CONCAT = LuaString.of("__concat");
    private static final LuaString NEGATE = LuaString.of("__unm");
    private static final LuaString EQUAL = LuaString.of("__eq");
    private static final LuaString LESS = LuaString.of("__lt");
    private static final LuaString LESS_EQUAL = LuaString.of("__le");
    /** From {@link Op#ADD} on. */
    private static final List<LuaString> ARITHMETIC = Stream.of("__add", "__sub", "__mul", "__div", "__mod", "__pow")
            .map(LuaString::of)
            .toList();

    private final Lua lua;

    Operators(Lua lua) {
        this.lua = lua;
    }

    /** {@code object[key]}. */
    public @Nullable Object index(@Nullable Object object, @Nullable Object key) {
        return index(object, key, UNNAMED);
    }

    /** {@code first < second}. */
    public boolean lessThan(@Nullable Object first, @Nullable Object second) {
        return compare(first, second, false);
    }

    public @Nullable Object metamethod(@Nullable Object value, LuaString event) {
        LuaTable metatable = lua.metatableOf(value);
        return metatable == null ? null : metatable.get(event);
    }

    /** {@code rawset}, with the errors that an assignment has. */
    public void rawSet(LuaTable table, @Nullable Object key, @Nullable Object value) {
        if (key == null || isNaN(key)) {
            throw lua.errorHere("table index is " + (key == null ? "nil" : "NaN"));
        }
        table.set(key, value);
    }

    @Nullable
    Object index(@Nullable Object object, @Nullable Object key, int operand) {
        Object current = object;
        for (int i = 0; i < MAX_CHAIN; i++) {
            Object value = current instanceof LuaTable table ? table.get(key) : null;
            Object handler = value == null ? metamethod(current, INDEX) : null;
            if (handler == null && current instanceof LuaTable) {
                return value;
            }
            if (handler == null) {
                throw wrongType("index", current, i == 0 ? operand : UNNAMED);
            }
            if (handler instanceof LuaFunction) {
                return Values.first(lua.call(handler, current, key));
            }
            current = handler;
        }
        throw lua.errorHere("loop in gettable");
    }

    void assign(@Nullable Object object, @Nullable Object key, @Nullable Object value, int operand) {
        Object current = object;
        for (int i = 0; i < MAX_CHAIN; i++) {
            Object handler = metamethod(current, NEWINDEX);
            if (current instanceof LuaTable table && table.isReadOnly()) {
                throw lua.errorHere(READ_ONLY);
            }
            if (current instanceof LuaTable table
                    && (handler == null || key == null || isNaN(key) || table.get(key) != null)) {
                rawSet(table, key, value);
                return;
            }
            if (handler == null) {
                throw wrongType("index", current, i == 0 ? operand : UNNAMED);
            }
            if (handler instanceof LuaFunction) {
                lua.call(handler, current, key, value);
                return;
            }
            current = handler;
        }
        throw lua.errorHere("loop in settable");
    }

    static double calculate(int op, double first, double second) {
        return switch (op) {
            case Op.ADD -> first + second;
            case Op.SUBTRACT -> first - second;
            case Op.MULTIPLY -> first * second;
            case Op.DIVIDE -> first / second;
            case Op.MODULO -> first - Math.floor(first / second) * second;
            default -> power(first, second);
        };
    }

    /** As C's {@code pow}, which unlike Java's knows that one to any power is one. */
    public static double power(double base, double exponent) {
        return base == 1 || (base == -1 && Double.isInfinite(exponent)) ? 1 : Math.pow(base, exponent);
    }

    @Nullable
    Object arithmetic(long instruction, @Nullable Object first, @Nullable Object second) {
        int op = Op.op(instruction);
        Double x = Values.toNumber(first);
        Double y = Values.toNumber(second);
        if (x != null && y != null) {
            return op == Op.NEGATE ? -x : calculate(op, x, y);
        }
        Object handler = either(first, second, op == Op.NEGATE ? NEGATE : ARITHMETIC.get(op - Op.ADD));
        if (handler == null) {
            throw wrongType(
                    "perform arithmetic on",
                    x == null ? first : second,
                    x == null ? Op.b(instruction) : Op.c(instruction));
        }
        return Values.first(lua.call(handler, first, second));
    }

    double length(@Nullable Object value, int operand) {
        if (value instanceof LuaTable table) {
            return table.length();
        }
        if (value instanceof LuaString text) {
            return text.length();
        }
        throw wrongType("get length of", value, operand);
    }

    boolean equal(@Nullable Object first, @Nullable Object second) {
        if (Values.rawEqual(first, second)) {
            return true;
        }
        Object handler = first instanceof LuaTable && second instanceof LuaTable ? shared(first, second, EQUAL) : null;
        return handler != null && holds(handler, first, second);
    }

    boolean compare(@Nullable Object first, @Nullable Object second, boolean orEqual) {
        if (first instanceof Double x && second instanceof Double y) {
            return orEqual ? x <= y : x < y;
        }
        if (first instanceof LuaString x && second instanceof LuaString y) {
            return x.compareTo(y) < (orEqual ? 1 : 0);
        }
        String firstType = Values.typeName(first);
        String secondType = Values.typeName(second);
        if (!firstType.equals(secondType)) {
            throw lua.errorHere("attempt to compare " + firstType + " with " + secondType);
        }
        Object handler = shared(first, second, orEqual ? LESS_EQUAL : LESS);
        if (handler != null) {
            return holds(handler, first, second);
        }
        handler = orEqual ? shared(second, first, LESS) : null;
        if (handler != null) {
            return !holds(handler, second, first);
        }
        throw lua.errorHere("attempt to compare two " + firstType + " values");
    }

    /** Joins registers from the right, each run of strings and numbers in one step. */
    @Nullable
    Object concatenate(Coroutine thread, int base, int first, int last) {
        for (int end = last; end > first; ) {
            Object left = thread.stack[base + end - 1];
            Object right = thread.stack[base + end];
            if (isText(left) && isText(right)) {
                int start = end - 1;
                while (start > first && isText(thread.stack[base + start - 1])) {
                    start--;
                }
                thread.stack[base + start] = join(thread.stack, base + start, base + end);
                end = start;
                continue;
            }
            Object handler = either(left, right, CONCAT);
            if (handler == null) {
                throw wrongType("concatenate", isText(left) ? right : left, isText(left) ? end : end - 1);
            }
            Object result = Values.first(lua.call(handler, left, right));
            thread.stack[base + --end] = result;
        }
        return thread.stack[base + first];
    }

    /** What to call in place of a value that is not a function. */
    LuaFunction callHandler(@Nullable Object value, int operand) {
        if (metamethod(value, CALL) instanceof LuaFunction handler) {
            return handler;
        }
        throw wrongType("call", value, operand);
    }

    private LuaString join(@Nullable Object[] slots, int first, int last) {
        LuaString[] parts = new LuaString[last - first + 1];
        long length = 0;
        for (int i = 0; i < parts.length; i++) {
            parts[i] = Objects.requireNonNull(Values.toText(slots[first + i]));
            length += parts[i].length();
        }
        byte[] joined = lua.newBytes(length);
        int position = 0;
        for (LuaString part : parts) {
            part.copyTo(joined, position);
            position += part.length();
        }
        return LuaString.of(joined);
    }

    private static boolean isNaN(Object value) {
        return value instanceof Double number && number.isNaN();
    }

    private static boolean isText(@Nullable Object value) {
        return value instanceof LuaString || value instanceof Double;
    }

    private boolean holds(Object handler, @Nullable Object first, @Nullable Object second) {
        return Values.isTrue(Values.first(lua.call(handler, first, second)));
    }

    private @Nullable Object either(@Nullable Object first, @Nullable Object second, LuaString event) {
        Object handler = metamethod(first, event);
        return handler != null ? handler : metamethod(second, event);
    }

    private @Nullable Object shared(@Nullable Object first, @Nullable Object second, LuaString event) {
        Object handler = metamethod(first, event);
        return Values.rawEqual(handler, metamethod(second, event)) ? handler : null;
    }

    private LuaError wrongType(String action, @Nullable Object value, int operand) {
        Frame frame = lua.running().frame;
        Name name = frame == null ? null : frame.nameOf(operand);
        String type = "a " + Values.typeName(value) + " value";
        return lua.errorHere("attempt to " + action + " "
                + (name == null || name.kind().equals(Name.ITERATOR) ? type : name + " (" + type + ")"));
    }
}
