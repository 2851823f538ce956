package io.aevum.server.internal.lua.compiler;

import io.aevum.server.internal.bytes.Slice;
import io.aevum.server.internal.lua.Closure;
import io.aevum.server.internal.lua.HeapBudget;
import io.aevum.server.internal.lua.Lua;
import io.aevum.server.internal.lua.Op;
import io.aevum.server.internal.lua.Prototype;
import io.aevum.server.internal.lua.Prototype.Name;
import io.aevum.server.internal.lua.compiler.Expression.Kind;
import io.aevum.server.internal.lua.compiler.ExpressionParser.Listed;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Parses the statements of one function, and emits their code as it goes. There is no syntax tree. */
public final class Compiler {
    /** The registers in which a loop keeps its state, under a name that no program can write. */
    private static final List<String> LOOP_STATE = Collections.nCopies(3, "(for state)");

    private final Lexer lexer;
    private final HeapBudget budget;
    private final Scope scope;
    private final Emitter code;
    private final ExpressionParser expressions;

    private Compiler(Lexer lexer, HeapBudget budget, @Nullable Scope outer, int line) {
        this.lexer = lexer;
        this.budget = budget;
        this.code = new Emitter(lexer, budget, line);
        this.scope = new Scope(lexer, code, outer);
        this.expressions = new ExpressionParser(lexer, scope, this);
    }

    /**
     * Compiles a chunk for an interpreter.
     *
     * @param chunkName what errors call it
     * @throws LuaError with the place of the first mistake
     */
    public static Closure compile(Lua lua, Slice source, String chunkName) {
        return lua.newChunk(budget -> compile(source, chunkName, budget));
    }

    private static Prototype compile(Slice source, String chunkName, HeapBudget budget) {
        Lexer lexer = new Lexer(source, chunkName);
        Compiler main = new Compiler(lexer, budget, null, 0);
        main.code.prototype.isVararg = true;
        main.statements();
        lexer.expect(Token.EOF);
        return main.scope.finish();
    }

    /** Compiles an inner function, from its parameters to its {@code end}. */
    Expression functionBody(boolean isMethod, int line) {
        Compiler inner = new Compiler(lexer, budget, scope, line);
        inner.parameters(isMethod);
        inner.statements();
        lexer.expectClosing(Token.END, Token.FUNCTION, line);
        return scope.closureOf(inner.scope.finish());
    }

    private void parameters(boolean isMethod) {
        Prototype function = code.prototype;
        List<String> names = new ArrayList<>(isMethod ? List.of("self") : List.of());
        lexer.expect(Token.OPEN_PAREN);
        for (boolean more = lexer.token() != Token.CLOSE_PAREN;
                more;
                more = !function.isVararg && lexer.accept(Token.COMMA)) {
            function.isVararg = lexer.accept(Token.ELLIPSIS);
            if (!function.isVararg && lexer.token() != Token.NAME) {
                throw lexer.error("<name> or '...' expected");
            }
            names.add(function.isVararg ? "arg" : lexer.expectName());
            scope.expectLocals(names.size());
        }
        function.wantsArgTable = function.isVararg;
        function.parameters = names.size() - (function.isVararg ? 1 : 0);
        declareFresh(names);
        lexer.expect(Token.CLOSE_PAREN);
    }

    private void statements() {
        lexer.descend();
        for (boolean isLast = false; !isLast && !isEndOfBlock(); ) {
            isLast = lexer.token() == Token.RETURN || lexer.token() == Token.BREAK;
            statement();
            lexer.accept(Token.SEMICOLON);
            code.top = code.locals;
        }
        lexer.ascend();
    }

    private boolean isEndOfBlock() {
        return switch (lexer.token()) {
            case ELSE, ELSEIF, END, UNTIL, EOF -> true;
            default -> false;
        };
    }

    private void block() {
        int firstLocal = code.locals;
        statements();
        scope.endBlock(firstLocal);
    }

    private void statement() {
        int line = lexer.line();
        if (lexer.accept(Token.IF)) {
            ifStatement(line);
        } else if (lexer.accept(Token.WHILE)) {
            whileLoop(line);
        } else if (lexer.accept(Token.DO)) {
            block();
            lexer.expectClosing(Token.END, Token.DO, line);
        } else if (lexer.accept(Token.FOR)) {
            forLoop(line);
        } else if (lexer.accept(Token.REPEAT)) {
            repeatLoop(line);
        } else if (lexer.accept(Token.FUNCTION)) {
            namedFunction(line);
        } else if (lexer.accept(Token.LOCAL)) {
            local();
        } else if (lexer.accept(Token.RETURN)) {
            returnStatement();
        } else if (lexer.accept(Token.BREAK)) {
            scope.emitBreak();
        } else {
            callOrAssignment();
        }
    }

    /** Returns the jump that is taken when the condition fails. */
    private int condition() {
        int operand = code.toOperand(expressions.expression());
        code.release(operand);
        return code.emit(Op.JUMP_UNLESS, 0, 0, operand);
    }

    private void ifStatement(int line) {
        List<Integer> exits = new ArrayList<>();
        do {
            int skip = condition();
            lexer.expect(Token.THEN);
            block();
            if (lexer.token() == Token.ELSE || lexer.token() == Token.ELSEIF) {
                exits.add(code.emit(Op.JUMP, 0, 0, 0));
            }
            code.land(skip);
        } while (lexer.accept(Token.ELSEIF));
        if (lexer.accept(Token.ELSE)) {
            block();
        }
        exits.forEach(code::land);
        lexer.expectClosing(Token.END, Token.IF, line);
    }

    private void whileLoop(int line) {
        int start = code.here();
        int exit = condition();
        scope.beginLoop();
        lexer.expect(Token.DO);
        block();
        code.emit(Op.JUMP, 0, start, 0);
        lexer.expectClosing(Token.END, Token.WHILE, line);
        code.land(exit);
        scope.endLoop();
    }

    /** The condition sees the body's variables. Ending them leaves its value in its register. */
    private void repeatLoop(int line) {
        int start = code.here();
        int firstLocal = code.locals;
        scope.beginLoop();
        statements();
        lexer.expectClosing(Token.UNTIL, Token.REPEAT, line);
        int done = code.toOperand(expressions.expression());
        scope.endBlock(firstLocal);
        int exit = code.emit(Op.JUMP_IF, 0, 0, done);
        code.emit(Op.JUMP, 0, start, 0);
        code.land(exit);
        scope.endLoop();
    }

    private void forLoop(int line) {
        int state = code.locals;
        scope.beginLoop();
        String first = lexer.expectName();
        if (lexer.accept(Token.ASSIGN)) {
            numericFor(state, first, line);
        } else if (lexer.token() == Token.COMMA || lexer.token() == Token.IN) {
            genericFor(state, moreNames(first));
        } else {
            throw lexer.error("'=' or 'in' expected");
        }
        lexer.expectClosing(Token.END, Token.FOR, line);
        scope.endBlock(state);
        scope.endLoop();
    }

    private void numericFor(int state, String variable, int line) {
        code.toNextRegister(expressions.expression());
        lexer.expect(Token.COMMA);
        code.toNextRegister(expressions.expression());
        code.toNextRegister(lexer.accept(Token.COMMA) ? expressions.expression() : expressions.constant(1.0));
        int body = forBody(Op.FOR_PREPARE, state, List.of(variable));
        code.setLine(code.emit(Op.FOR_STEP, state, body, 0), line);
    }

    private void genericFor(int state, List<String> variables) {
        lexer.expect(Token.IN);
        int line = lexer.line();
        adjust(expressions.list(), LOOP_STATE.size());
        int body = forBody(Op.JUMP, state, variables);
        int iterator = code.top;
        for (int i = 0; i < LOOP_STATE.size(); i++) {
            code.emit(Op.MOVE, code.reserve(1), state + i, 0);
        }
        int call = code.emit(Op.CALL, iterator, LOOP_STATE.size() - 1, variables.size());
        code.setLine(call, line);
        code.name(call, iterator, new Name(Name.ITERATOR, "(for generator)"));
        code.emit(Op.ITERATE, state, body, 0);
    }

    /** A loop is entered at its bottom, where the test is. Returns the start of the body. */
    private int forBody(int entryOp, int state, List<String> variables) {
        scope.declare(LOOP_STATE);
        lexer.expect(Token.DO);
        int entry = code.emit(entryOp, state, 0, 0);
        int firstLocal = code.locals;
        declareFresh(variables);
        statements();
        scope.endBlock(firstLocal);
        code.land(entry);
        return entry + 1;
    }

    private void namedFunction(int line) {
        Expression variable = scope.resolve(lexer.expectName());
        while (lexer.token() == Token.DOT) {
            variable = expressions.field(variable);
        }
        boolean isMethod = lexer.token() == Token.COLON;
        if (isMethod) {
            variable = expressions.field(variable);
        }
        code.store(variable, functionBody(isMethod, line));
        code.setLine(code.here() - 1, line);
    }

    private void local() {
        if (lexer.accept(Token.FUNCTION)) {
            String name = lexer.expectName();
            declareFresh(List.of(name)); // Before its body, which may call it.
            code.store(scope.resolve(name), functionBody(false, lexer.line()));
            return;
        }
        List<String> names = moreNames(lexer.expectName());
        adjust(
                lexer.accept(Token.ASSIGN) ? expressions.list() : new Listed(expressions.constant(null), 1),
                names.size());
        scope.declare(names);
    }

    private List<String> moreNames(String first) {
        List<String> names = new ArrayList<>(List.of(first));
        while (lexer.accept(Token.COMMA)) {
            names.add(lexer.expectName());
            scope.expectLocals(names.size());
        }
        return names;
    }

    private void declareFresh(List<String> names) {
        scope.declare(names);
        code.reserve(names.size());
    }

    /** Finishes a list in exactly {@code wanted} registers, dropping values or adding nils. */
    private void adjust(Listed list, int wanted) {
        int missing = wanted - list.count();
        if (list.last().hasManyValues() && missing > 0) {
            code.toManyRegisters(list.last(), missing + 1);
            return;
        }
        code.toNextRegister(list.last());
        for (int i = 0; i < missing; i++) {
            code.toNextRegister(expressions.constant(null));
        }
        code.top += Math.min(missing, 0);
    }

    private void returnStatement() {
        if (isEndOfBlock() || lexer.token() == Token.SEMICOLON) {
            code.emit(Op.RETURN, 0, 0, 0);
            return;
        }
        Listed values = expressions.list();
        if (values.count() == 1 && !values.last().hasManyValues()) {
            code.emit(Op.RETURN, code.toAnyRegister(values.last()), 1, 0);
            return;
        }
        int count = expressions.finishAll(values);
        if (values.count() == 1 && values.last().kind() == Kind.CALL) {
            code.setOp(values.last().index(), Op.TAIL_CALL);
        }
        code.emit(Op.RETURN, code.locals, count, 0);
    }

    private void callOrAssignment() {
        Expression target = expressions.suffixed();
        if (target.kind() == Kind.CALL) {
            code.toManyRegisters(target, 0);
            return;
        }
        List<Expression> targets = new ArrayList<>();
        while (requireVariable(target) && lexer.accept(Token.COMMA)) {
            targets.add(pinned(target));
            scope.expectLocals(targets.size() - code.locals);
            target = expressions.suffixed();
        }
        lexer.expect(Token.ASSIGN);
        Listed values = expressions.list();
        if (targets.isEmpty() && values.count() == 1) {
            code.store(target, values.last());
            return;
        }
        targets.add(target);
        adjust(values, targets.size());
        for (int i = targets.size() - 1; i >= 0; i--) {
            code.store(targets.get(i), Expression.of(Kind.VALUE, code.top - 1));
        }
    }

    private boolean requireVariable(Expression target) {
        if (!target.isVariable()) {
            throw lexer.error("syntax error");
        }
        return true;
    }

    /** In {@code t[i], i = ...} the field is that of the old i, so local variables in a target are copied first. */
    private Expression pinned(Expression target) {
        return target.kind() != Kind.FIELD
                ? target
                : new Expression(
                        Kind.FIELD, pinned(target.index()), target.name(), pinned(target.key()), target.tableName());
    }

    private int pinned(int operand) {
        return operand < 0 || operand >= code.locals
                ? operand
                : code.toNextRegister(Expression.of(Kind.LOCAL, operand));
    }
}
