package io.aevum.server.internal.lua;

import io.aevum.server.internal.lua.Prototype.Name;
import io.aevum.server.internal.lua.Prototype.Use;
import org.jspecify.annotations.Nullable;

/** One call in progress. The function is in the slot before {@link #base}, which is also where its results will go. */
final class Frame {
    final LuaFunction function;
    final int base;
    final int wantedResults;
    final @Nullable Frame caller;
    final int depth;
    /** The instruction after the one that is running. */
    int pc;

    @Nullable
    Object[] extraArguments = Values.NONE;
    /** Whether a tail call has replaced the function that its caller called. */
    boolean isTailCall;

    Frame(LuaFunction function, int base, int wantedResults, @Nullable Frame caller) {
        this.function = function;
        this.base = base;
        this.wantedResults = wantedResults;
        this.caller = caller;
        this.depth = caller == null ? 1 : caller.depth + 1;
    }

    Prototype prototype() {
        return ((Closure) function).prototype;
    }

    int line() {
        return prototype().lines[Math.max(pc - 1, 0)];
    }

    /** Like {@code user_script:3: }, or nothing for a function written in Java. */
    String place() {
        return function instanceof Closure ? prototype().chunkName + ":" + line() + ": " : "";
    }

    /** What the source called an operand of the running instruction. */
    @Nullable
    Name nameOf(int operand) {
        return function instanceof Closure ? prototype().names.get(new Use(pc - 1, operand)) : null;
    }

    /** What the source called the function that the running instruction calls. */
    @Nullable
    Name calleeName() {
        long instruction = function instanceof Closure ? prototype().code[pc - 1] : 0;
        return Op.op(instruction) == Op.CALL || Op.op(instruction) == Op.TAIL_CALL ? nameOf(Op.a(instruction)) : null;
    }
}
