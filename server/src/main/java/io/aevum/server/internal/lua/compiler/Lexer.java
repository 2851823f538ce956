package io.aevum.server.internal.lua.compiler;

import io.aevum.server.internal.bytes.Slice;
import io.aevum.server.internal.bytes.Text;
import io.aevum.server.internal.lua.LuaError;
import io.aevum.server.internal.lua.LuaString;
import io.aevum.server.internal.lua.Values;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Cuts a chunk into tokens, with one of look-ahead, and words the compiler's errors. */
final class Lexer {
    private static final Map<String, Token> KEYWORDS = EnumSet.range(Token.AND, Token.WHILE).stream()
            .collect(Collectors.toUnmodifiableMap(token -> token.text, token -> token));
    private static final List<Token> SYMBOLS = List.copyOf(EnumSet.range(Token.ELLIPSIS, Token.DOT));
    private static final String ESCAPE_LETTERS = "abfnrtv";
    private static final String ESCAPED = "\u0007\b\f\n\r\t\u000b";
    private static final int END = -1;
    private static final int NOT_LONG = -1;
    private static final int MAX_DEPTH = 198;

    /** A token as it was written, and the string or number that it stands for. */
    record Lexeme(Token token, String text, @Nullable Object value) {}

    final String chunkName;
    private final Slice source;
    private final StringBuilder text = new StringBuilder();
    private int position;
    private int line = 1;
    private int previousLine = 1;
    private int depth;
    private Lexeme current;
    private @Nullable Lexeme ahead;

    Lexer(Slice source, String chunkName) {
        this.source = source;
        this.chunkName = chunkName;
        this.current = scan();
    }

    Token token() {
        return current.token;
    }

    int line() {
        return line;
    }

    /** The line of the token that was consumed last, which is the line of the code that it leads to. */
    int previousLine() {
        return previousLine;
    }

    Token peek() {
        if (ahead == null) {
            ahead = scan();
        }
        return ahead.token;
    }

    Lexeme advance() {
        Lexeme consumed = current;
        previousLine = line;
        current = ahead == null ? scan() : ahead;
        ahead = null;
        return consumed;
    }

    boolean accept(Token wanted) {
        boolean found = token() == wanted;
        if (found) {
            advance();
        }
        return found;
    }

    Lexeme expect(Token wanted) {
        if (token() != wanted) {
            throw error("'" + wanted.text + "' expected");
        }
        return advance();
    }

    String expectName() {
        return expect(Token.NAME).text;
    }

    void expectClosing(Token wanted, Token opener, int openerLine) {
        if (token() != wanted && openerLine != line) {
            throw error("'" + wanted.text + "' expected (to close '" + opener.text + "' at line " + openerLine + ")");
        }
        expect(wanted);
    }

    /** Counts the parsers' recursion, so that no chunk can exhaust the Java stack. */
    void descend() {
        if (++depth > MAX_DEPTH) {
            throw plainError("chunk has too many syntax levels");
        }
    }

    void ascend() {
        depth--;
    }

    LuaError error(String message) {
        return errorNear(message, current.text);
    }

    LuaError plainError(String message) {
        return new LuaError(chunkName + ":" + line + ": " + message);
    }

    private LuaError errorNear(String message, CharSequence near) {
        return plainError(message + " near '" + Slice.of(near.toString()).upToZero() + "'");
    }

    private Lexeme scan() {
        skipSpaceAndComments();
        text.setLength(0);
        int first = at(0);
        if (first == END) {
            return new Lexeme(Token.EOF, Token.EOF.text, null);
        }
        if (isDigit(first) || (first == '.' && isDigit(at(1)))) {
            return number();
        }
        if (isLetter(first)) {
            takeLettersAndDigits();
            return new Lexeme(KEYWORDS.getOrDefault(text.toString(), Token.NAME), text.toString(), null);
        }
        if (first == '"' || first == '\'') {
            return quotedString(first);
        }
        if (first == '[' && (at(1) == '[' || at(1) == '=')) {
            return longString();
        }
        for (Token symbol : SYMBOLS) {
            if (startsWith(symbol.text)) {
                position += symbol.text.length();
                return new Lexeme(symbol, symbol.text, null);
            }
        }
        position++;
        return new Lexeme(
                Token.STRAY, first < ' ' || first == 0x7f ? "char(" + first + ")" : String.valueOf((char) first), null);
    }

    private void skipSpaceAndComments() {
        while (Text.isSpace(at(0)) || startsWith("--")) {
            if (startsWith("--")) {
                skipComment();
            } else if (!skipNewline()) {
                position++;
            }
        }
    }

    private void skipComment() {
        position += 2;
        int level = longBracketLevel('[');
        if (level != NOT_LONG) {
            readLongBody(level, "comment");
            return;
        }
        while (at(0) != END && !isNewline(at(0))) {
            position++;
        }
    }

    /** Takes all that could be a number, so that "3x" is one malformed token and not two good ones. */
    private Lexeme number() {
        while (isDigit(at(0)) || at(0) == '.') {
            take();
        }
        if (at(0) == 'e' || at(0) == 'E') {
            take();
            if (at(0) == '+' || at(0) == '-') {
                take();
            }
        }
        takeLettersAndDigits();
        Double value = Values.toNumber(LuaString.of(text.toString()));
        if (value == null) {
            throw errorNear("malformed number", text);
        }
        return new Lexeme(Token.NUMBER, text.toString(), value);
    }

    private Lexeme quotedString(int quote) {
        take();
        while (at(0) != quote) {
            if (at(0) == END || isNewline(at(0))) {
                throw errorNear("unfinished string", at(0) == END ? Token.EOF.text : text);
            }
            if (at(0) == '\\') {
                position++;
                readEscape();
            } else {
                take();
            }
        }
        take();
        return new Lexeme(Token.STRING, text.toString(), LuaString.of(text.substring(1, text.length() - 1)));
    }

    private void readEscape() {
        if (skipNewline()) {
            text.append('\n');
        } else if (isDigit(at(0))) {
            int code = 0;
            for (int digits = 0; digits < 3 && isDigit(at(0)); digits++, position++) {
                code = code * 10 + at(0) - '0';
            }
            if (code > 0xff) {
                throw errorNear("escape sequence too large", text);
            }
            text.append((char) code);
        } else if (at(0) != END) {
            int letter = ESCAPE_LETTERS.indexOf(at(0));
            text.append(letter < 0 ? (char) at(0) : ESCAPED.charAt(letter));
            position++;
        }
    }

    private Lexeme longString() {
        int level = longBracketLevel('[');
        if (level == NOT_LONG) {
            do {
                take();
            } while (at(0) == '=');
            throw errorNear("invalid long string delimiter", text);
        }
        String body = readLongBody(level, "string");
        String equals = "=".repeat(level);
        return new Lexeme(Token.STRING, "[" + equals + "[" + body + "]" + equals + "]", LuaString.of(body));
    }

    private String readLongBody(int level, String what) {
        position += level + 2;
        skipNewline();
        text.setLength(0);
        while (longBracketLevel(']') != level) {
            if (at(0) == END) {
                throw errorNear("unfinished long " + what, Token.EOF.text);
            }
            if (skipNewline()) {
                text.append('\n');
            } else {
                take();
            }
        }
        position += level + 2;
        return text.toString();
    }

    /** The number of equals signs between two such brackets here, or {@link #NOT_LONG}. */
    private int longBracketLevel(char bracket) {
        int level = 0;
        while (at(0) == bracket && at(level + 1) == '=') {
            level++;
        }
        return at(0) == bracket && at(level + 1) == bracket ? level : NOT_LONG;
    }

    private boolean skipNewline() {
        if (!isNewline(at(0))) {
            return false;
        }
        position += isNewline(at(1)) && at(1) != at(0) ? 2 : 1;
        line++;
        return true;
    }

    private void takeLettersAndDigits() {
        while (isLetter(at(0)) || isDigit(at(0))) {
            take();
        }
    }

    private void take() {
        text.append((char) at(0));
        position++;
    }

    private boolean startsWith(String symbol) {
        for (int i = 0; i < symbol.length(); i++) {
            if (at(i) != symbol.charAt(i)) {
                return false;
            }
        }
        return true;
    }

    private int at(int distance) {
        return position + distance < source.length() ? source.byteAt(position + distance) & 0xff : END;
    }

    private static boolean isNewline(int character) {
        return character == '\n' || character == '\r';
    }

    private static boolean isDigit(int character) {
        return character >= '0' && character <= '9';
    }

    private static boolean isLetter(int character) {
        return character == '_' || (Text.lowerCase(character) >= 'a' && Text.lowerCase(character) <= 'z');
    }
}
