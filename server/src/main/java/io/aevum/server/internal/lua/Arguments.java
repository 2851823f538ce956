package io.aevum.server.internal.lua;

import io.aevum.server.internal.bytes.Casts;
import io.aevum.server.internal.lua.Prototype.Name;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** The arguments of a call to a {@link Builtin}, numbered from 1, with the checks and errors of Lua's own libraries. */
public final class Arguments {
    /** The most values, arguments and results together, that one call of a library's function may hold. */
    public static final int MAX_VALUES = 8000;

    private final Lua lua;
    private final Coroutine thread;
    private final Frame frame;
    private final int count;

    Arguments(Lua lua, Coroutine thread, Frame frame, int count) {
        this.lua = lua;
        this.thread = thread;
        this.frame = frame;
        this.count = count;
    }

    public Lua lua() {
        return lua;
    }

    public int count() {
        return count;
    }

    /** Nil if it was not given. */
    public @Nullable Object get(int number) {
        return number <= count ? thread.stack[frame.base + number - 1] : null;
    }

    /** The arguments from a number to the last. */
    public @Nullable Object[] from(int number) {
        return number > count
                ? Values.NONE
                : Arrays.copyOfRange(thread.stack, frame.base + number - 1, frame.base + count);
    }

    /** Any value, nil too, so long as it was given. */
    public @Nullable Object any(int number) {
        check(number <= count, number, "value expected");
        return get(number);
    }

    public double number(int number) {
        Double value = Values.toNumber(get(number));
        if (value == null) {
            throw wrongType(number, "number");
        }
        return value;
    }

    /** A number cut to a 64-bit integer as C does it, where what does not fit becomes the most negative one. */
    public long integer(int number) {
        return Casts.toLong(number(number));
    }

    public long integer(int number, long ifAbsent) {
        return get(number) == null ? ifAbsent : integer(number);
    }

    public LuaString string(int number) {
        LuaString text = Values.toText(get(number));
        if (text == null) {
            throw wrongType(number, "string");
        }
        return text;
    }

    public LuaTable table(int number) {
        return as(LuaTable.class, number, "table");
    }

    public LuaFunction function(int number) {
        return as(LuaFunction.class, number, "function");
    }

    public void check(boolean holds, int number, String problem) {
        if (!holds) {
            throw bad(number, problem);
        }
    }

    public LuaError wrongType(int number, String expected) {
        return bad(number, expected + " expected, got " + (number > count ? "no value" : Values.typeName(get(number))));
    }

    /** Names the function as its caller did. In a method call, the object does not count as an argument. */
    public LuaError bad(int number, String problem) {
        Name name = frame.caller == null ? null : frame.caller.calleeName();
        boolean isMethod = name != null && name.kind().equals("method");
        String function = name == null ? "?" : name.name();
        return lua.error(
                isMethod && number == 1
                        ? "calling '" + function + "' on bad self (" + problem + ")"
                        : "bad argument #" + (isMethod ? number - 1 : number) + " to '" + function + "' (" + problem
                                + ")");
    }

    private <T> T as(Class<T> type, int number, String typeName) {
        Object value = get(number);
        if (!type.isInstance(value)) {
            throw wrongType(number, typeName);
        }
        return type.cast(value);
    }
}
