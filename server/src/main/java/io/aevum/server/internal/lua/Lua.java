package io.aevum.server.internal.lua;

import io.aevum.server.internal.bytes.Slice;
import io.aevum.server.internal.lua.Coroutine.Status;
import java.util.Arrays;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * One interpreter, for one thread at a time. It starts with no library, so a script can reach only what it is given.
 *
 * <p>A script's recursion and memory are bounded, and passing a bound is a {@link LuaError} like any other. Its time is
 * the host's to bound, by throwing from the watchdog something that is not one.
 */
public final class Lua {
    /** Calls from Java into Lua nest on the Java stack. */
    private static final int MAX_JAVA_CALLS = 198;

    private static final int TICKS_PER_WATCH = 10_000;
    private static final int BYTES_PER_TICK = 256;
    private static final int MAX_STRING_LENGTH = Integer.MAX_VALUE - 16;

    private final HeapBudget budget;
    private final Operators operators = new Operators(this);
    private final Interpreter interpreter;
    private final LuaTable globals;
    private final Runnable watchdog;
    private Coroutine main;
    private Coroutine running;
    private @Nullable LuaTable stringMetatable;
    private @Nullable Object[] yielded = Values.NONE;
    private int javaCalls;
    private long ticksLeft = TICKS_PER_WATCH;

    /**
     * Makes an interpreter whose table of globals is empty.
     *
     * @param memoryLimit about the most bytes that a script may hold
     * @param watchdog called every few thousand steps of a script
     */
    public Lua(long memoryLimit, Runnable watchdog) {
        this.watchdog = watchdog;
        this.budget = new HeapBudget(memoryLimit, this::forEachRoot);
        this.interpreter = new Interpreter(this, operators, budget);
        this.globals = new LuaTable(budget, 0);
        this.main = newMainThread(budget);
        this.running = main;
    }

    public LuaTable globals() {
        return globals;
    }

    public Operators operators() {
        return operators;
    }

    public @Nullable LuaTable metatableOf(@Nullable Object value) {
        return value instanceof LuaTable table
                ? table.metatable()
                : value instanceof LuaString ? stringMetatable : null;
    }

    public void setStringMetatable(LuaTable metatable) {
        stringMetatable = metatable;
    }

    public LuaTable newTable() {
        return newTable(0);
    }

    /** An empty table with room for the keys from 1 to a count. */
    public LuaTable newTable(int expectedItems) {
        return new LuaTable(budget, expectedItems);
    }

    public LuaTable listOf(@Nullable Object... items) {
        LuaTable list = new LuaTable(budget, items.length);
        list.setItems(0, items, 0, items.length);
        return list;
    }

    /** An array for a string or a buffer, charged to the script before it is made. */
    public byte[] newBytes(long length) {
        if (length > MAX_STRING_LENGTH) {
            throw HeapBudget.exhausted();
        }
        budget.charge(LuaString.OVERHEAD + length);
        tick(length / BYTES_PER_TICK);
        return new byte[(int) length];
    }

    /** A copy of some bytes. */
    public LuaString newString(Slice bytes) {
        byte[] copy = newBytes(bytes.length());
        bytes.copyTo(copy, 0);
        return LuaString.of(copy);
    }

    /** The bytes that the script can reach, which takes time in proportion to count. */
    public long usedMemory() {
        return budget.count();
    }

    /** Counts steps of work. A function written in Java calls it in any loop that a script can make long. */
    public void tick(long steps) {
        ticksLeft -= steps;
        if (ticksLeft < 0) {
            ticksLeft = TICKS_PER_WATCH;
            watchdog.run();
        }
    }

    /**
     * Makes a chunk, whose globals are this interpreter's.
     *
     * @param compiler produces the chunk's code, and charges it to the budget as it goes
     */
    public Closure newChunk(Function<HeapBudget, Prototype> compiler) {
        budget.beginCompiling();
        Closure chunk = new Closure(compiler.apply(budget), new Upvalue[0], globals);
        budget.charge(chunk.footprint());
        return chunk;
    }

    /** Calls a value and returns all its results. After a failure the interpreter is as it was before the call. */
    public @Nullable Object[] call(@Nullable Object function, @Nullable Object... arguments) {
        if (javaCalls == 0) {
            // A script stores into its registers all the time, and new ones need no collector barrier for that.
            main = newMainThread(budget);
            running = main;
        }
        Coroutine thread = running;
        Frame floor = thread.frame;
        int top = thread.top;
        int slot = thread.freeSlot();
        enterFromJava();
        thread.javaCalls++;
        try {
            thread.place(slot + 1, Op.ALL, arguments, 0, arguments.length);
            thread.stack[slot] = function;
            interpreter.call(thread, slot, arguments.length, Op.ALL, Operators.UNNAMED);
            interpreter.run(thread, floor);
            return Arrays.copyOfRange(thread.stack, slot, thread.top);
        } catch (OutOfMemoryError e) {
            throw HeapBudget.exhausted();
        } catch (StackOverflowError e) {
            throw new LuaError("C stack overflow");
        } finally {
            thread.closeUpvalues(slot);
            thread.frame = floor;
            thread.top = top;
            thread.javaCalls--;
            if (--javaCalls == 0) {
                main.clear();
                budget.reset();
            }
        }
    }

    public Coroutine newCoroutine(Closure body) {
        Coroutine coroutine = new Coroutine(budget);
        coroutine.place(0, 1, new Object[] {body}, 0, 1);
        return coroutine;
    }

    /** The coroutine that is running, or null if none has been resumed. */
    public @Nullable Coroutine runningCoroutine() {
        return running.equals(main) ? null : running;
    }

    /** Runs a suspended coroutine, and returns what it yields or returns. If it fails, it is dead. */
    public @Nullable Object[] resume(Coroutine coroutine, @Nullable Object... arguments) {
        Coroutine resumer = running;
        enterFromJava();
        coroutine.resumer = resumer;
        resumer.status = Status.NORMAL;
        coroutine.status = Status.RUNNING;
        running = coroutine;
        try {
            if (coroutine.frame == null) {
                coroutine.place(1, Op.ALL, arguments, 0, arguments.length);
                interpreter.call(coroutine, 0, arguments.length, Op.ALL, Operators.UNNAMED);
            } else {
                interpreter.finishBuiltin(coroutine, coroutine.frame, arguments);
            }
            interpreter.run(coroutine, null);
            return coroutine.status == Status.SUSPENDED ? yielded : Arrays.copyOf(coroutine.stack, coroutine.top);
        } finally {
            if (coroutine.status != Status.SUSPENDED) {
                coroutine.status = Status.DEAD;
                coroutine.closeUpvalues(0);
                coroutine.frame = null;
                coroutine.top = 0;
                coroutine.clear();
            }
            yielded = Values.NONE;
            coroutine.resumer = null;
            resumer.status = Status.RUNNING;
            running = resumer;
            javaCalls--;
        }
    }

    /** For a {@link Builtin} to call last: suspends the running coroutine. What the builtin returns is ignored. */
    public void suspend(@Nullable Object... values) {
        if (running.javaCalls > 0) {
            throw errorHere("attempt to yield across metamethod/C-call boundary");
        }
        yielded = values;
        running.status = Status.SUSPENDED;
    }

    /** For a {@link Builtin}: an error that starts with the place from which it was called. */
    public LuaError error(String message) {
        return new LuaError(place(1) + message);
    }

    /** Notes in an error that it comes from the innermost Lua function that is running, and returns it. */
    public LuaError placed(LuaError error) {
        for (Frame frame = running.frame; frame != null; frame = frame.caller) {
            if (frame.function instanceof Closure) {
                error.noteOrigin(frame);
            }
        }
        return error;
    }

    /** Like {@code user_script:3: } for the call some levels down, where 0 is the running function; or nothing. */
    public String place(long level) {
        Frame frame = frameAt(level);
        return frame == null ? "" : frame.place();
    }

    Coroutine running() {
        return running;
    }

    LuaError errorHere(String message) {
        return new LuaError(place(0) + message);
    }

    private @Nullable Frame frameAt(long level) {
        Frame frame = running.frame;
        long left = level;
        while (left > 0 && frame != null) {
            left -= frame.isTailCall ? 2 : 1;
            frame = frame.caller;
        }
        return left == 0 ? frame : null;
    }

    private static Coroutine newMainThread(HeapBudget budget) {
        Coroutine thread = new Coroutine(budget);
        thread.status = Status.RUNNING;
        return thread;
    }

    private void enterFromJava() {
        if (javaCalls >= MAX_JAVA_CALLS) {
            throw errorHere("C stack overflow");
        }
        javaCalls++;
    }

    private void forEachRoot(Consumer<@Nullable Object> visitor) {
        visitor.accept(globals);
        visitor.accept(running);
    }
}
