package io.aevum.server.internal.lua.codecs;

import io.aevum.server.internal.bytes.Doubles;
import io.aevum.server.internal.bytes.Slice;
import io.aevum.server.internal.bytes.Text;
import io.aevum.server.internal.lua.Lua;
import io.aevum.server.internal.lua.LuaError;
import io.aevum.server.internal.lua.LuaString;
import io.aevum.server.internal.lua.TextBuffer;
import io.aevum.server.internal.lua.Userdata;
import java.util.HexFormat;

/** Splits JSON into tokens. As in Redis, the text ends at a zero byte, and a number is what {@code strtod} takes. */
final class JsonLexer {
    /** Errors show these names. */
    enum Token {
        OBJ_BEGIN,
        OBJ_END,
        ARR_BEGIN,
        ARR_END,
        COLON,
        COMMA,
        STRING,
        NUMBER,
        BOOLEAN,
        NULL,
        END,
        MALFORMED
    }

    private static final int UNICODE_ESCAPE_LENGTH = 6;
    private static final int NO_UNIT = -1;

    private final Lua lua;
    private final Slice text;
    private final boolean isLenient;
    private final Userdata jsonNull;
    private int position;
    /** Where the last token starts, or where it went wrong. */
    private int start;

    private Object value;
    private String problem = "";

    JsonLexer(Lua lua, Slice text, JsonSettings settings, Userdata jsonNull) {
        if (text.length() >= 2 && (text.byteAt(0) == 0 || text.byteAt(1) == 0)) {
            throw lua.error("JSON parser does not support UTF-16 or UTF-32");
        }
        this.lua = lua;
        this.text = text;
        this.isLenient = settings.decodeInvalidNumbers == JsonSettings.Switch.ON;
        this.jsonNull = jsonNull;
        this.value = jsonNull;
    }

    Token next() {
        int previous = start;
        while (at(position) == ' ' || at(position) == '\n' || at(position) == '\r' || at(position) == '\t') {
            position++;
        }
        start = position++;
        lua.tick((long) start - previous);
        return switch (at(start)) {
            case 0 -> Token.END;
            case '{' -> Token.OBJ_BEGIN;
            case '}' -> Token.OBJ_END;
            case '[' -> Token.ARR_BEGIN;
            case ']' -> Token.ARR_END;
            case ':' -> Token.COLON;
            case ',' -> Token.COMMA;
            case '"' -> readString();
            default -> readBare();
        };
    }

    /** What the last string, number, boolean or null stands for. */
    Object value() {
        return value;
    }

    int column() {
        return start + 1;
    }

    LuaError unexpected(Token token, String expected) {
        String found = token == Token.MALFORMED ? problem : "T_" + token.name();
        return lua.error("Expected " + expected + " but found " + found + " at character " + column());
    }

    private int at(int index) {
        return index < text.length() ? Byte.toUnsignedInt(text.byteAt(index)) : 0;
    }

    private Token found(Token token, Object meaning, int end) {
        value = meaning;
        position = end;
        return token;
    }

    private Token malformed(String description, int index) {
        problem = description;
        start = index;
        return Token.MALFORMED;
    }

    private Token readBare() {
        int first = at(start);
        if (first == '-' || isDigit(first, false)) {
            return readNumber();
        } else if (spells(start, "true", false)) {
            return found(Token.BOOLEAN, true, start + "true".length());
        } else if (spells(start, "false", false)) {
            return found(Token.BOOLEAN, false, start + "false".length());
        } else if (spells(start, "null", false)) {
            return found(Token.NULL, jsonNull, start + "null".length());
        } else if (isLenient && (first == '+' || spells(start, "inf", true) || spells(start, "nan", true))) {
            return readNumber();
        }
        return malformed("invalid token", start);
    }

    private boolean spells(int index, String word, boolean inAnyCase) {
        for (int i = 0; i < word.length(); i++) {
            if ((inAnyCase ? Text.lowerCase(at(index + i)) : at(index + i)) != word.charAt(i)) {
                return false;
            }
        }
        return true;
    }

    private Token readNumber() {
        int first = afterSign(start);
        double sign = at(start) == '-' ? -1 : 1;
        if (isLenient && spells(first, "inf", true)) {
            String word = spells(first, "infinity", true) ? "infinity" : "inf";
            return found(Token.NUMBER, sign * Double.POSITIVE_INFINITY, first + word.length());
        } else if (isLenient && spells(first, "nan", true)) {
            return found(Token.NUMBER, Math.copySign(Double.NaN, sign), afterNanPayload(first + "nan".length()));
        }
        boolean hasHexPrefix = spells(first, "0x", true);
        boolean hasLeadingZero = at(first) == '0' && isDigit(at(first + 1), false);
        int end = hasHexPrefix && startsMantissa(first + 2, true)
                ? afterDigits(first + 2, true)
                : afterDigits(first, false);
        if (!startsMantissa(first, false) || (!isLenient && (hasHexPrefix || hasLeadingZero))) {
            return malformed("invalid number", start);
        }
        return found(Token.NUMBER, Doubles.parseSaturating(text.range(start, end - start)), end);
    }

    private int afterSign(int index) {
        return at(index) == '-' || at(index) == '+' ? index + 1 : index;
    }

    private int afterNanPayload(int index) {
        if (at(index) != '(') {
            return index;
        }
        int end = index + 1;
        while (at(end) == '_' || Character.digit(at(end), Character.MAX_RADIX) >= 0) {
            end++;
        }
        return at(end) == ')' ? end + 1 : index;
    }

    private boolean startsMantissa(int index, boolean isHex) {
        return isDigit(at(at(index) == '.' ? index + 1 : index), isHex);
    }

    /** The end of a mantissa, and of its exponent if that is whole. */
    private int afterDigits(int index, boolean isHex) {
        int end = afterRun(index, isHex);
        if (at(end) == '.') {
            end = afterRun(end + 1, isHex);
        }
        int exponent = afterSign(end + 1);
        boolean hasExponent = Text.lowerCase(at(end)) == (isHex ? 'p' : 'e') && isDigit(at(exponent), false);
        return hasExponent ? afterRun(exponent, false) : end;
    }

    private int afterRun(int index, boolean isHex) {
        int end = index;
        while (isDigit(at(end), isHex)) {
            end++;
        }
        return end;
    }

    private static boolean isDigit(int character, boolean isHex) {
        return isHex ? HexFormat.isHexDigit(character) : character >= '0' && character <= '9';
    }

    private Token readString() {
        int copied = position;
        TextBuffer unescaped = null;
        while (at(position) != '"') {
            if (at(position) == 0) {
                return malformed("unexpected end of string", position);
            } else if (at(position) != '\\') {
                position++;
                continue;
            }
            unescaped = unescaped == null ? new TextBuffer(lua) : unescaped;
            unescaped.append(text, copied, position);
            int letter = JsonWriter.ESCAPE_LETTERS.indexOf(at(position + 1));
            if (letter >= 0) {
                unescaped.append(JsonWriter.ESCAPED.charAt(letter));
                position += 2;
            } else if (at(position + 1) != 'u') {
                return malformed("invalid escape code", position);
            } else if (!readUnicodeEscape(unescaped)) {
                return malformed("invalid unicode escape code", position);
            }
            copied = position;
        }
        LuaString string = unescaped == null
                ? lua.newString(text.range(copied, position - copied))
                : unescaped.append(text, copied, position).toLuaString();
        return found(Token.STRING, string, position + 1);
    }

    /** Appends a character as UTF-8, unless it is misspelt or half a surrogate pair. */
    private boolean readUnicodeEscape(TextBuffer output) {
        int codePoint = escapedUnit(position);
        if (codePoint == NO_UNIT || Character.isLowSurrogate((char) codePoint)) {
            return false;
        }
        if (Character.isHighSurrogate((char) codePoint)) {
            int low = escapedUnit(position + UNICODE_ESCAPE_LENGTH);
            if (low == NO_UNIT || !Character.isLowSurrogate((char) low)) {
                return false;
            }
            codePoint = Character.toCodePoint((char) codePoint, (char) low);
        }
        position += UNICODE_ESCAPE_LENGTH * Character.charCount(codePoint);
        output.append(Text.encode(Character.toString(codePoint)));
        return true;
    }

    private int escapedUnit(int index) {
        if (at(index) != '\\' || at(index + 1) != 'u') {
            return NO_UNIT;
        }
        int unit = 0;
        for (int i = index + 2; i < index + UNICODE_ESCAPE_LENGTH; i++) {
            if (!HexFormat.isHexDigit(at(i))) {
                return NO_UNIT;
            }
            unit = unit * 16 + HexFormat.fromHexDigit(at(i));
        }
        return unit;
    }
}
