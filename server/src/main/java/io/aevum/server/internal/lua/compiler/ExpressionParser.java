package io.aevum.server.internal.lua.compiler;

import io.aevum.server.internal.lua.LuaString;
import io.aevum.server.internal.lua.Op;
import io.aevum.server.internal.lua.Prototype.Name;
import io.aevum.server.internal.lua.compiler.Expression.Kind;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Parses the expressions of one function by precedence climbing, and emits their code as it goes. */
final class ExpressionParser {
    private static final int UNARY_PRIORITY = 8;
    private static final int NO_OPERATOR = 0;
    /** A table's items wait in registers, and are stored this many at a time. */
    private static final int ITEMS_PER_STORE = 50;

    private final Lexer lexer;
    private final Scope scope;
    private final Emitter code;
    private final Compiler statements;

    /** The last expression of a list, which is unfinished, and the length of the list. */
    record Listed(Expression last, int count) {}

    ExpressionParser(Lexer lexer, Scope scope, Compiler statements) {
        this.lexer = lexer;
        this.scope = scope;
        this.code = scope.code;
        this.statements = statements;
    }

    Expression expression() {
        return subexpression(NO_OPERATOR);
    }

    /** Leaves all but the last in the next registers. */
    Listed list() {
        Expression last = expression();
        int count = 1;
        for (; lexer.accept(Token.COMMA); count++) {
            code.toNextRegister(last);
            last = expression();
        }
        return new Listed(last, count);
    }

    /** Finishes a list with all of its values. Returns their count, or {@link Op#ALL}. */
    int finishAll(Listed list) {
        if (list.last.hasManyValues()) {
            code.toManyRegisters(list.last, Op.ALL);
            return Op.ALL;
        }
        code.toNextRegister(list.last);
        return list.count;
    }

    /** A name or a parenthesis, and any fields and calls after it. */
    Expression suffixed() {
        Expression expression = primary();
        while (true) {
            switch (lexer.token()) {
                case DOT -> expression = field(expression);
                case OPEN_BRACKET ->
                    expression = indexed(code.toAnyRegister(expression), expression.name(), bracketedKey());
                case COLON -> expression = methodCall(expression);
                case OPEN_PAREN, OPEN_BRACE, STRING ->
                    expression = call(code.toNextRegister(expression), expression.name());
                default -> {
                    return expression;
                }
            }
        }
    }

    /** Steps over a dot or colon, and takes the name after it as a key. */
    Expression field(Expression table) {
        int register = code.toAnyRegister(table);
        lexer.advance();
        return indexed(register, table.name(), code.constant(LuaString.of(lexer.expectName())));
    }

    Expression constant(@Nullable Object value) {
        return Expression.of(Kind.VALUE, code.constant(value));
    }

    private Expression subexpression(int limit) {
        lexer.descend();
        Expression left =
                switch (lexer.token()) {
                    case NOT -> unary(Op.NOT);
                    case MINUS -> unary(Op.NEGATE);
                    case HASH -> unary(Op.LENGTH);
                    default -> simple();
                };
        while (priority(lexer.token()) > limit) {
            Token operator = lexer.advance().token();
            left = switch (operator) {
                case AND, OR -> shortCircuit(operator, left);
                case CONCAT -> concatenation(left);
                default -> binary(operator, left);
            };
        }
        lexer.ascend();
        return left;
    }

    private static int priority(Token operator) {
        return switch (operator) {
            case OR -> 1;
            case AND -> 2;
            case LESS, GREATER, LESS_EQUAL, GREATER_EQUAL, EQUAL, NOT_EQUAL -> 3;
            case CONCAT -> 5;
            case PLUS, MINUS -> 6;
            case STAR, SLASH, PERCENT -> 7;
            case CARET -> 10;
            default -> NO_OPERATOR;
        };
    }

    private Expression rightOperand(Token operator) {
        boolean groupsRightward = operator == Token.CARET || operator == Token.CONCAT;
        return subexpression(priority(operator) - (groupsRightward ? 1 : 0));
    }

    private Expression unary(int op) {
        lexer.advance();
        Expression operand = subexpression(UNARY_PRIORITY);
        int b = code.toOperand(operand);
        code.release(b);
        int pc = code.emit(op, 0, b, 0);
        code.name(pc, b, operand.name());
        return Expression.of(Kind.PENDING, pc);
    }

    private Expression binary(Token operator, Expression left) {
        int b = code.toOperand(left);
        Expression right = rightOperand(operator);
        int c = code.toOperand(right);
        code.release(c);
        code.release(b);
        int pc =
                switch (operator) {
                    case PLUS -> code.emit(Op.ADD, 0, b, c);
                    case MINUS -> code.emit(Op.SUBTRACT, 0, b, c);
                    case STAR -> code.emit(Op.MULTIPLY, 0, b, c);
                    case SLASH -> code.emit(Op.DIVIDE, 0, b, c);
                    case PERCENT -> code.emit(Op.MODULO, 0, b, c);
                    case CARET -> code.emit(Op.POWER, 0, b, c);
                    case EQUAL -> code.emit(Op.EQUAL, 0, b, c);
                    case NOT_EQUAL -> code.emit(Op.NOT_EQUAL, 0, b, c);
                    case LESS -> code.emit(Op.LESS, 0, b, c);
                    case LESS_EQUAL -> code.emit(Op.LESS_EQUAL, 0, b, c);
                    case GREATER -> code.emit(Op.LESS, 0, c, b);
                    default -> code.emit(Op.LESS_EQUAL, 0, c, b);
                };
        code.name(pc, b, left.name());
        code.name(pc, c, right.name());
        return Expression.of(Kind.PENDING, pc);
    }

    private Expression shortCircuit(Token operator, Expression left) {
        int register = code.toNextRegister(left);
        int jump = code.emit(operator == Token.AND ? Op.JUMP_UNLESS : Op.JUMP_IF, 0, 0, register);
        code.release(register);
        code.toNextRegister(rightOperand(operator));
        code.land(jump);
        return Expression.of(Kind.VALUE, register);
    }

    /** A chain becomes one instruction, so that each byte is copied once. */
    private Expression concatenation(Expression left) {
        int first = code.toNextRegister(left);
        Expression right = rightOperand(Token.CONCAT);
        int pc = right.index();
        if (right.kind() == Kind.PENDING && Op.op(code.instruction(pc)) == Op.CONCAT) {
            code.setB(pc, first);
        } else {
            int last = code.toNextRegister(right);
            code.release(last);
            pc = code.emit(Op.CONCAT, 0, first, last);
            code.name(pc, last, right.name());
        }
        code.name(pc, first, left.name());
        code.release(first);
        return Expression.of(Kind.PENDING, pc);
    }

    private Expression simple() {
        return switch (lexer.token()) {
            case NUMBER, STRING, NIL -> constant(lexer.advance().value());
            case TRUE, FALSE -> constant(lexer.advance().token() == Token.TRUE);
            case ELLIPSIS -> vararg();
            case OPEN_BRACE -> table();
            case FUNCTION -> {
                lexer.advance();
                yield statements.functionBody(false, lexer.line());
            }
            default -> suffixed();
        };
    }

    private Expression vararg() {
        if (!code.prototype.isVararg) {
            throw lexer.error("cannot use '...' outside a vararg function");
        }
        code.prototype.wantsArgTable = false;
        lexer.advance();
        return Expression.of(Kind.VARARG, code.emit(Op.VARARG, 0, 0, 1));
    }

    private Expression primary() {
        if (lexer.token() == Token.NAME) {
            return scope.resolve(lexer.expectName());
        }
        int line = lexer.line();
        if (!lexer.accept(Token.OPEN_PAREN)) {
            throw lexer.error("unexpected symbol");
        }
        Expression inner = expression();
        lexer.expectClosing(Token.CLOSE_PAREN, Token.OPEN_PAREN, line);
        return inner.kind() == Kind.PENDING ? inner : Expression.of(Kind.VALUE, code.toOperand(inner), inner.name());
    }

    private int bracketedKey() {
        lexer.advance();
        int key = code.toOperand(expression());
        lexer.expect(Token.CLOSE_BRACKET);
        return key;
    }

    private Expression indexed(int table, @Nullable Name tableName, int key) {
        String name = key < 0 && code.constantAt(key) instanceof LuaString text ? text.toString() : "?";
        return new Expression(Kind.FIELD, table, new Name("field", name), key, tableName);
    }

    private Expression methodCall(Expression object) {
        lexer.advance();
        String name = lexer.expectName();
        int operand = code.toOperand(object);
        code.release(operand);
        int function = code.reserve(2);
        code.name(code.emit(Op.METHOD, function, operand, code.constant(LuaString.of(name))), operand, object.name());
        return call(function, new Name("method", name));
    }

    private Expression call(int function, @Nullable Name name) {
        int line = lexer.line();
        boolean isOpen = false;
        switch (lexer.token()) {
            case STRING ->
                code.toNextRegister(
                        constant(Objects.requireNonNull(lexer.advance().value())));
            case OPEN_BRACE -> table();
            case OPEN_PAREN -> {
                if (line != lexer.previousLine()) {
                    throw lexer.error("ambiguous syntax (function call x new statement)");
                }
                lexer.advance();
                isOpen = lexer.token() != Token.CLOSE_PAREN && finishAll(list()) == Op.ALL;
                lexer.expectClosing(Token.CLOSE_PAREN, Token.OPEN_PAREN, line);
            }
            default -> throw lexer.error("function arguments expected");
        }
        int pc = code.emit(Op.CALL, function, isOpen ? Op.ALL : code.top - function - 1, 1);
        code.setLine(pc, line);
        code.name(pc, function, name);
        code.top = function + 1;
        return Expression.of(Kind.CALL, pc);
    }

    private Expression table() {
        int line = lexer.line();
        int table = code.reserve(1);
        int creation = code.emit(Op.NEW_TABLE, table, 0, 0);
        lexer.expect(Token.OPEN_BRACE);
        int stored = 0;
        Expression item = null;
        for (boolean more = true; more && lexer.token() != Token.CLOSE_BRACE; ) {
            if (item != null && code.toNextRegister(item) - table == ITEMS_PER_STORE) {
                stored += storeItems(table, stored, ITEMS_PER_STORE);
            }
            item = keyedField(table) ? null : expression();
            more = lexer.accept(Token.COMMA) || lexer.accept(Token.SEMICOLON);
        }
        lexer.expectClosing(Token.CLOSE_BRACE, Token.OPEN_BRACE, line);
        if (item != null && finishAll(new Listed(item, 1)) == Op.ALL) {
            storeItems(table, stored, Op.ALL);
        } else if (code.top > table + 1) {
            stored += storeItems(table, stored, code.top - table - 1);
        }
        code.setB(creation, stored);
        return Expression.of(Kind.VALUE, table);
    }

    private int storeItems(int table, int stored, int count) {
        if (stored > Op.MAX_FIELD - ITEMS_PER_STORE) {
            throw lexer.plainError("a constructor has too many items");
        }
        code.emit(Op.SET_ITEMS, table, count, stored);
        code.top = table + 1;
        return count;
    }

    /** Parses {@code name = value} or {@code [key] = value}, if that is what comes. */
    private boolean keyedField(int table) {
        int key;
        if (lexer.token() == Token.NAME && lexer.peek() == Token.ASSIGN) {
            key = code.constant(LuaString.of(lexer.expectName()));
        } else if (lexer.token() == Token.OPEN_BRACKET) {
            key = bracketedKey();
        } else {
            return false;
        }
        lexer.expect(Token.ASSIGN);
        code.store(indexed(table, null, key), expression());
        code.release(key);
        return true;
    }
}
