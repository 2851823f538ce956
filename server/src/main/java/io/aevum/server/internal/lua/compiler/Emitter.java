package io.aevum.server.internal.lua.compiler;

import io.aevum.server.internal.lua.HeapBudget;
import io.aevum.server.internal.lua.LuaString;
import io.aevum.server.internal.lua.Op;
import io.aevum.server.internal.lua.Prototype;
import io.aevum.server.internal.lua.Prototype.Name;
import io.aevum.server.internal.lua.Prototype.Use;
import io.aevum.server.internal.lua.compiler.Expression.Kind;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Writes the code of one function. Registers are handed out like a stack: the local variables are at the bottom, and
 * above them the values of the expressions in progress.
 */
final class Emitter {
    private static final int MAX_REGISTERS = 249;
    private static final int BYTES_PER_INSTRUCTION = 64;

    final Prototype prototype;
    private final Lexer lexer;
    private final HeapBudget budget;
    private final List<@Nullable Object> constants = new ArrayList<>();
    private final Map<@Nullable Object, Integer> constantIndexes = new HashMap<>();
    private final Map<Use, Name> names = new HashMap<>();
    private long[] code = new long[16];
    private int[] lines = new int[16];
    private int size;

    /** The registers that local variables take. */
    int locals;
    /** The first free register. */
    int top;

    Emitter(Lexer lexer, HeapBudget budget, int lineDefined) {
        this.lexer = lexer;
        this.budget = budget;
        this.prototype = new Prototype(lexer.chunkName, lineDefined);
    }

    /** The index of the next instruction. */
    int here() {
        return size;
    }

    int emit(int op, int a, int b, int c) {
        if (size == Op.MAX_FIELD) {
            throw lexer.plainError("code size overflow");
        }
        budget.chargeCode(BYTES_PER_INSTRUCTION);
        if (size == code.length) {
            code = Arrays.copyOf(code, size * 2);
            lines = Arrays.copyOf(lines, size * 2);
        }
        code[size] = Op.encode(op, a, b, c);
        lines[size] = lexer.previousLine();
        return size++;
    }

    long instruction(int pc) {
        return code[pc];
    }

    void setOp(int pc, int op) {
        code[pc] = Op.encode(op, Op.a(code[pc]), Op.b(code[pc]), Op.c(code[pc]));
    }

    void setB(int pc, int b) {
        code[pc] = Op.encode(Op.op(code[pc]), Op.a(code[pc]), b, Op.c(code[pc]));
    }

    /** Makes a jump go to the next instruction. */
    void land(int jump) {
        setB(jump, here());
    }

    void setLine(int pc, int line) {
        lines[pc] = line;
    }

    /** Notes what an instruction's operand was called. */
    void name(int pc, int operand, @Nullable Name name) {
        if (name != null) {
            names.put(new Use(pc, operand), name);
        }
    }

    /** The operand that stands for a constant. */
    int constant(@Nullable Object value) {
        Integer index = constantIndexes.get(value);
        if (index == null) {
            if (constants.size() == Op.MAX_FIELD) {
                throw lexer.plainError("constant table overflow");
            }
            index = constants.size();
            constantIndexes.put(value, index);
            constants.add(value);
            prototype.footprint += value instanceof LuaString string ? string.footprint() : 0;
        }
        return ~index;
    }

    @Nullable
    Object constantAt(int operand) {
        return constants.get(~operand);
    }

    /** Takes some registers, and returns the first. */
    int reserve(int count) {
        top += count;
        if (top > MAX_REGISTERS) {
            throw lexer.error("function or expression too complex");
        }
        prototype.registers = Math.max(prototype.registers, top);
        return top - count;
    }

    /** Gives back an operand's register, if it has one to itself. */
    void release(int operand) {
        if (operand >= locals) {
            top--;
        }
    }

    /** Finishes an expression in a register or as a constant, copying nothing that already is one. */
    int toOperand(Expression expression) {
        boolean inPlace = expression.kind() == Kind.VALUE || expression.kind() == Kind.LOCAL;
        return inPlace ? expression.index() : toNextRegister(expression);
    }

    int toAnyRegister(Expression expression) {
        int operand = toOperand(expression);
        return operand >= 0 ? operand : toNextRegister(expression);
    }

    int toNextRegister(Expression expression) {
        releaseParts(expression);
        int register = reserve(1);
        load(expression, register);
        return register;
    }

    /**
     * Finishes a call or {@code ...} in the next registers: {@code count} of them, or with {@link Op#ALL} one for now.
     */
    void toManyRegisters(Expression expression, int count) {
        releaseParts(expression);
        int pc = expression.index();
        code[pc] = Op.encode(Op.op(code[pc]), reserve(count == Op.ALL ? 1 : count), Op.b(code[pc]), count);
    }

    void store(Expression variable, Expression value) {
        if (variable.kind() == Kind.LOCAL) {
            releaseParts(value);
            load(value, variable.index());
            return;
        }
        int operand = toOperand(value);
        switch (variable.kind()) {
            case UPVALUE -> emit(Op.SET_UPVALUE, 0, variable.index(), operand);
            case GLOBAL -> emit(Op.SET_GLOBAL, 0, variable.index(), operand);
            default ->
                name(emit(Op.SET, variable.index(), variable.key(), operand), variable.index(), variable.tableName());
        }
        release(operand);
    }

    Prototype finish() {
        emit(Op.RETURN, 0, 0, 0);
        prototype.code = Arrays.copyOf(code, size);
        prototype.lines = Arrays.copyOf(lines, size);
        prototype.constants = constants.toArray();
        prototype.names = names;
        prototype.footprint += (long) size * BYTES_PER_INSTRUCTION;
        return prototype;
    }

    private void releaseParts(Expression expression) {
        switch (expression.kind()) {
            case VALUE -> release(expression.index());
            case FIELD -> {
                release(expression.key());
                release(expression.index());
            }
            case CALL -> release(Op.a(code[expression.index()]));
            default -> {}
        }
    }

    private void load(Expression expression, int register) {
        int index = expression.index();
        switch (expression.kind()) {
            case VALUE, LOCAL -> move(register, index);
            case CALL -> move(register, Op.a(code[index]));
            case UPVALUE -> emit(Op.GET_UPVALUE, register, index, 0);
            case GLOBAL -> emit(Op.GET_GLOBAL, register, index, 0);
            case FIELD -> name(emit(Op.GET, register, index, expression.key()), index, expression.tableName());
            case PENDING, VARARG ->
                code[index] = Op.encode(Op.op(code[index]), register, Op.b(code[index]), Op.c(code[index]));
        }
    }

    private void move(int register, int operand) {
        if (register != operand) {
            emit(Op.MOVE, register, operand, 0);
        }
    }
}
