package io.aevum.server.internal.lua.compiler;

import io.aevum.server.internal.lua.LuaError;
import io.aevum.server.internal.lua.LuaString;
import io.aevum.server.internal.lua.Op;
import io.aevum.server.internal.lua.Prototype;
import io.aevum.server.internal.lua.Prototype.Capture;
import io.aevum.server.internal.lua.Prototype.Name;
import io.aevum.server.internal.lua.compiler.Expression.Kind;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The function that is being compiled: which names mean what in it, and which loops are open. */
final class Scope {
    private static final int MAX_LOCALS = 200;
    private static final int MAX_UPVALUES = 60;

    private record Loop(int firstLocal, List<Integer> breaks) {}

    final Emitter code;
    final @Nullable Scope outer;
    private final Lexer lexer;
    /** By register. */
    private final List<String> locals = new ArrayList<>();

    private final BitSet captured = new BitSet();
    private final List<Capture> captures = new ArrayList<>();
    private final List<Prototype> inner = new ArrayList<>();
    private final ArrayDeque<Loop> loops = new ArrayDeque<>();

    Scope(Lexer lexer, Emitter code, @Nullable Scope outer) {
        this.lexer = lexer;
        this.code = code;
        this.outer = outer;
    }

    /** Checks that there is room for more variables. */
    void expectLocals(int count) {
        if (locals.size() + count > MAX_LOCALS) {
            throw tooMany(MAX_LOCALS, "local variables");
        }
    }

    /** Gives names to the registers after the last variable's. */
    void declare(List<String> names) {
        expectLocals(names.size());
        locals.addAll(names);
        code.locals = locals.size();
    }

    /**
     * Ends the variables from a register on. Each pass through a block has its own, so those that closures hold move
     * out.
     */
    void endBlock(int firstLocal) {
        if (captured.nextSetBit(firstLocal) >= 0) {
            code.emit(Op.CLOSE, firstLocal, 0, 0);
        }
        captured.clear(firstLocal, locals.size());
        locals.subList(firstLocal, locals.size()).clear();
        code.locals = firstLocal;
        code.top = firstLocal;
    }

    void beginLoop() {
        loops.push(new Loop(code.locals, new ArrayList<>()));
    }

    void emitBreak() {
        Loop loop = loops.peek();
        if (loop == null) {
            throw lexer.error("no loop to break");
        }
        code.emit(Op.CLOSE, loop.firstLocal, 0, 0);
        loop.breaks.add(code.emit(Op.JUMP, 0, 0, 0));
    }

    void endLoop() {
        loops.pop().breaks.forEach(code::land);
    }

    Expression resolve(String name) {
        int register = locals.lastIndexOf(name);
        if (register >= 0) {
            return Expression.of(Kind.LOCAL, register, new Name("local", name));
        }
        int upvalue = capture(name);
        return upvalue >= 0
                ? Expression.of(Kind.UPVALUE, upvalue, new Name("upvalue", name))
                : Expression.of(Kind.GLOBAL, code.constant(LuaString.of(name)), new Name("global", name));
    }

    Expression closureOf(Prototype function) {
        inner.add(function);
        code.prototype.footprint += function.footprint;
        return Expression.of(Kind.PENDING, code.emit(Op.CLOSURE, 0, inner.size() - 1, 0));
    }

    Prototype finish() {
        code.prototype.inner = List.copyOf(inner);
        code.prototype.captures = List.copyOf(captures);
        return code.finish();
    }

    /** The upvalue's number, or a negative one if no enclosing function has such a variable. */
    private int capture(String name) {
        int register = outer == null ? -1 : outer.locals.lastIndexOf(name);
        int index = outer == null || register >= 0 ? register : outer.capture(name);
        if (outer == null || index < 0) {
            return index;
        }
        if (register >= 0) {
            outer.captured.set(register);
        }
        Capture capture = new Capture(name, register >= 0, index);
        if (!captures.contains(capture)) {
            if (captures.size() == MAX_UPVALUES) {
                throw tooMany(MAX_UPVALUES, "upvalues");
            }
            captures.add(capture);
        }
        return captures.indexOf(capture);
    }

    private LuaError tooMany(int limit, String what) {
        String function = outer == null ? "main function" : "function at line " + code.prototype.lineDefined;
        return lexer.plainError(function + " has more than " + limit + " " + what);
    }
}
