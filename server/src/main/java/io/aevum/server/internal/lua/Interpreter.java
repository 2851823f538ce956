package io.aevum.server.internal.lua;

import io.aevum.server.internal.lua.Prototype.Capture;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Runs instructions. A call from one Lua function to another only pushes a {@link Frame}, so recursion takes no Java
 * stack, and a coroutine yields by simply returning from here.
 */
final class Interpreter {
    private static final int MAX_FRAMES = 20_000;
    private static final int LIMIT = 1;
    private static final int STEP = 2;
    private static final int CONTROL = 2;
    private static final int VARIABLE = 3;
    private static final List<String> LOOP_PARTS = List.of("initial value", "limit", "step");

    private final Lua lua;
    private final Operators operators;
    private final HeapBudget budget;

    Interpreter(Lua lua, Operators operators, HeapBudget budget) {
        this.lua = lua;
        this.operators = operators;
        this.budget = budget;
    }

    /** Runs until the calls above {@code floor} have returned, or the coroutine yields. */
    void run(Coroutine thread, @Nullable Frame floor) {
        for (Frame frame = thread.frame;
                frame != floor && frame != null && frame.function instanceof Closure closure;
                frame = thread.frame) {
            try {
                runFrame(thread, frame, closure);
            } catch (LuaError e) {
                e.noteOrigin(frame);
                throw e;
            }
        }
    }

    /**
     * Starts a call of the value in a slot, with the arguments after it. A function written in Java has returned when
     * this does, unless it yielded, in which case its frame is still there.
     */
    void call(Coroutine thread, int slot, int count, int wanted, int operand) {
        lua.tick(1);
        if (thread.frame != null && thread.frame.depth >= MAX_FRAMES) {
            throw lua.errorHere("stack overflow");
        }
        thread.top = slot + 1 + count;
        Object callee = thread.stack[slot];
        if (callee instanceof Closure closure) {
            enter(thread, closure, slot + 1, count, wanted);
        } else if (callee instanceof Builtin builtin) {
            Frame frame = new Frame(builtin, slot + 1, wanted, thread.frame);
            thread.frame = frame;
            Object result = builtin.body.call(new Arguments(lua, thread, frame, count));
            if (thread.status == Coroutine.Status.RUNNING) {
                finishBuiltin(thread, frame, result);
            }
        } else {
            LuaFunction handler = operators.callHandler(callee, operand);
            thread.ensure(slot + count + 2);
            System.arraycopy(thread.stack, slot, thread.stack, slot + 1, count + 1);
            thread.stack[slot] = handler;
            call(thread, slot, count + 1, wanted, operand);
        }
    }

    void finishBuiltin(Coroutine thread, Frame frame, @Nullable Object result) {
        int slot = frame.base - 1;
        if (result instanceof Object[] results) {
            thread.place(slot, frame.wantedResults, results, 0, results.length);
        } else {
            thread.stack[slot] = result;
            thread.place(slot, frame.wantedResults, thread.stack, slot, 1);
        }
        thread.frame = frame.caller;
    }

    private void enter(Coroutine thread, Closure closure, int base, int count, int wanted) {
        Prototype prototype = closure.prototype;
        Frame frame = new Frame(closure, base, wanted, thread.frame);
        thread.ensure(base + prototype.registers + 1);
        int named = Math.min(count, prototype.parameters);
        if (prototype.isVararg && count > named) {
            budget.charge((long) Long.BYTES * count);
            frame.extraArguments = Arrays.copyOfRange(thread.stack, base + named, base + count);
        }
        LuaTable arg =
                prototype.wantsArgTable ? lua.listOf(frame.extraArguments).with("n", (double) (count - named)) : null;
        Arrays.fill(thread.stack, base + named, base + prototype.parameters + 1, null);
        thread.stack[base + prototype.parameters] = arg;
        thread.frame = frame;
    }

    /**
     * Runs until another frame is on top. Whatever can call a function can move the stack, which is then read again.
     */
    private void runFrame(Coroutine thread, Frame frame, Closure closure) {
        long[] code = closure.prototype.code;
        @Nullable Object[] constants = closure.prototype.constants;
        int base = frame.base;
        while (true) {
            long instruction = code[frame.pc++];
            int a = base + Op.a(instruction);
            int b = Op.b(instruction);
            int c = Op.c(instruction);
            @Nullable Object[] stack = thread.stack;
            Object result;
            switch (Op.op(instruction)) {
                case Op.MOVE -> result = value(stack, base, constants, b);
                case Op.GET_UPVALUE -> result = closure.upvalues[b].get();
                case Op.GET_GLOBAL -> result = get(closure.environment, constants[~b], Operators.UNNAMED);
                case Op.GET -> result = get(stack[base + b], value(stack, base, constants, c), b);
                case Op.METHOD -> {
                    stack[a + 1] = value(stack, base, constants, b);
                    result = get(stack[a + 1], constants[~c], b);
                }
                case Op.NEW_TABLE -> result = new LuaTable(budget, b);
                case Op.ADD, Op.SUBTRACT, Op.MULTIPLY, Op.DIVIDE, Op.MODULO, Op.POWER ->
                    result =
                            arithmetic(instruction, value(stack, base, constants, b), value(stack, base, constants, c));
                case Op.EQUAL ->
                    result = operators.equal(value(stack, base, constants, b), value(stack, base, constants, c));
                case Op.NOT_EQUAL ->
                    result = !operators.equal(value(stack, base, constants, b), value(stack, base, constants, c));
                case Op.LESS, Op.LESS_EQUAL ->
                    result = operators.compare(
                            value(stack, base, constants, b),
                            value(stack, base, constants, c),
                            Op.op(instruction) == Op.LESS_EQUAL);
                case Op.NEGATE ->
                    result = operators.arithmetic(
                            instruction, value(stack, base, constants, b), value(stack, base, constants, b));
                case Op.NOT -> result = !Values.isTrue(value(stack, base, constants, b));
                case Op.LENGTH -> result = operators.length(value(stack, base, constants, b), b);
                case Op.CONCAT -> result = operators.concatenate(thread, base, b, c);
                case Op.CLOSURE -> result = newClosure(thread, base, closure, closure.prototype.inner.get(b));
                case Op.JUMP_IF, Op.JUMP_UNLESS -> {
                    if (Values.isTrue(value(stack, base, constants, c)) == (Op.op(instruction) == Op.JUMP_IF)) {
                        frame.pc = b;
                    }
                    continue;
                }
                case Op.CALL -> {
                    call(thread, a, b == Op.ALL ? thread.top - a - 1 : b, c, a - base);
                    if (thread.frame != frame) {
                        return;
                    }
                    continue;
                }
                default -> {
                    perform(thread, frame, closure, instruction);
                    if (thread.frame != frame) {
                        return;
                    }
                    continue;
                }
            }
            thread.stack[a] = result;
        }
    }

    /** The instructions that yield no value for register A. */
    private void perform(Coroutine thread, Frame frame, Closure closure, long instruction) {
        @Nullable Object[] stack = thread.stack;
        @Nullable Object[] constants = closure.prototype.constants;
        int base = frame.base;
        int a = base + Op.a(instruction);
        int b = Op.b(instruction);
        int c = Op.c(instruction);
        switch (Op.op(instruction)) {
            case Op.SET_UPVALUE -> closure.upvalues[b].set(value(stack, base, constants, c));
            case Op.SET_GLOBAL ->
                operators.assign(
                        closure.environment, constants[~b], value(stack, base, constants, c), Operators.UNNAMED);
            case Op.SET ->
                operators.assign(
                        stack[a], value(stack, base, constants, b), value(stack, base, constants, c), a - base);
            case Op.SET_ITEMS ->
                ((LuaTable) Objects.requireNonNull(stack[a]))
                        .setItems(c, stack, a + 1, b == Op.ALL ? thread.top - a - 1 : b);
            case Op.JUMP -> jump(frame, b);
            case Op.TAIL_CALL -> tailCall(thread, frame, a, b == Op.ALL ? thread.top - a - 1 : b);
            case Op.RETURN -> {
                thread.closeUpvalues(base);
                thread.place(base - 1, frame.wantedResults, stack, a, b == Op.ALL ? thread.top - a : b);
                thread.frame = frame.caller;
            }
            case Op.FOR_PREPARE -> {
                prepareLoop(stack, a);
                frame.pc = b;
            }
            case Op.FOR_STEP -> {
                double step = number(stack[a + STEP]);
                double counter = number(stack[a]) + step;
                if (step > 0 ? counter <= number(stack[a + LIMIT]) : counter >= number(stack[a + LIMIT])) {
                    stack[a] = counter;
                    stack[a + VARIABLE] = stack[a];
                    jump(frame, b);
                }
            }
            case Op.ITERATE -> {
                if (stack[a + VARIABLE] != null) {
                    stack[a + CONTROL] = stack[a + VARIABLE];
                    frame.pc = b;
                }
            }
            case Op.CLOSE -> thread.closeUpvalues(a);
            case Op.VARARG -> thread.place(a, c, frame.extraArguments, 0, frame.extraArguments.length);
            default -> throw new IllegalStateException("no such instruction: " + Op.op(instruction));
        }
    }

    private static @Nullable Object value(
            @Nullable Object[] stack, int base, @Nullable Object[] constants, int operand) {
        return operand >= 0 ? stack[base + operand] : constants[~operand];
    }

    private static double number(@Nullable Object value) {
        return (Double) Objects.requireNonNull(value);
    }

    private @Nullable Object get(@Nullable Object object, @Nullable Object key, int operand) {
        Object value = object instanceof LuaTable table ? table.get(key) : null;
        return value != null ? value : operators.index(object, key, operand);
    }

    private @Nullable Object arithmetic(long instruction, @Nullable Object first, @Nullable Object second) {
        if (first instanceof Double x && second instanceof Double y) {
            return Operators.calculate(Op.op(instruction), x, y);
        }
        return operators.arithmetic(instruction, first, second);
    }

    /** Every loop passes through here or through a call, so no script can run for long unseen. */
    private void jump(Frame frame, int target) {
        lua.tick(1);
        frame.pc = target;
    }

    private void prepareLoop(@Nullable Object[] stack, int state) {
        for (int i = 0; i < LOOP_PARTS.size(); i++) {
            stack[state + i] = Values.toNumber(stack[state + i]);
            if (stack[state + i] == null) {
                throw lua.errorHere("'for' " + LOOP_PARTS.get(i) + " must be a number");
            }
        }
        stack[state] = number(stack[state]) - number(stack[state + STEP]);
    }

    /** Anything but a Lua function is called in the ordinary way, and the RETURN that follows hands its results on. */
    private void tailCall(Coroutine thread, Frame frame, int slot, int count) {
        if (!(thread.stack[slot] instanceof Closure callee)) {
            call(thread, slot, count, Op.ALL, slot - frame.base);
            return;
        }
        lua.tick(1);
        thread.closeUpvalues(frame.base);
        thread.place(frame.base - 1, Op.ALL, thread.stack, slot, count + 1);
        thread.frame = frame.caller;
        enter(thread, callee, frame.base, count, frame.wantedResults);
        Objects.requireNonNull(thread.frame).isTailCall = true;
    }

    private Closure newClosure(Coroutine thread, int base, Closure maker, Prototype prototype) {
        Upvalue[] upvalues = new Upvalue[prototype.captures.size()];
        budget.charge(Closure.OVERHEAD + (long) Closure.BYTES_PER_UPVALUE * upvalues.length);
        for (int i = 0; i < upvalues.length; i++) {
            Capture capture = prototype.captures.get(i);
            upvalues[i] = capture.isRegister() ? thread.share(base + capture.index()) : maker.upvalues[capture.index()];
        }
        return new Closure(prototype, upvalues, maker.environment);
    }
}
