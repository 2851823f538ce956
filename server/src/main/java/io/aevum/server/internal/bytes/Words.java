package io.aevum.server.internal.bytes;

import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Redis's quoting, which inline commands and config files share: {@code plain "with\x20escapes\n" 'as is'}. */
public final class Words {
    private static final String ESCAPE_LETTERS = "nrtba";
    private static final String ESCAPED_CHARACTERS = "\n\r\t\b\u0007";

    private final String line;
    private final StringBuilder word = new StringBuilder();
    private int position;

    private Words(String line) {
        this.line = line;
    }

    /** Splits a line into words. Returns null if a quote is left open, or is closed in the middle of a word. */
    public static @Nullable List<String> split(String line) {
        Words reader = new Words(line);
        List<String> words = new ArrayList<>();
        while (reader.skipSpaces()) {
            if (!reader.readWord()) {
                return null;
            }
            words.add(reader.word.toString());
        }
        return words;
    }

    /** Puts text in double quotes, as one line of printable ASCII that {@link #split} reads back. */
    public static String quote(String text) {
        StringBuilder quoted = new StringBuilder("\"");
        for (int i = 0; i < text.length(); i++) {
            char character = text.charAt(i);
            int escape = ESCAPED_CHARACTERS.indexOf(character);
            if (character == '"' || character == '\\') {
                quoted.append('\\').append(character);
            } else if (escape >= 0) {
                quoted.append('\\').append(ESCAPE_LETTERS.charAt(escape));
            } else if (character < ' ' || character > '~') {
                quoted.append("\\x").append(HexFormat.of().toHexDigits((byte) character));
            } else {
                quoted.append(character);
            }
        }
        return quoted.append('"').toString();
    }

    private boolean skipSpaces() {
        while (position < line.length() && Text.isSpace(peek(0))) {
            position++;
        }
        return position < line.length();
    }

    private boolean readWord() {
        word.setLength(0);
        while (position < line.length() && " \t\r\n".indexOf(peek(0)) < 0) {
            char character = line.charAt(position++);
            if (character == '"' || character == '\'') {
                return readQuoted(character) && (position == line.length() || Text.isSpace(peek(0)));
            }
            word.append(character);
        }
        return true;
    }

    private boolean readQuoted(char quote) {
        while (position < line.length()) {
            char character = line.charAt(position++);
            if (character == quote) {
                return true;
            }
            boolean escapes = character == '\\' && position < line.length() && (quote == '"' || peek(0) == quote);
            word.append(escapes ? readEscape() : character);
        }
        return false;
    }

    private char readEscape() {
        char letter = line.charAt(position++);
        if (letter == 'x' && HexFormat.isHexDigit(peek(0)) && HexFormat.isHexDigit(peek(1))) {
            position += 2;
            return (char) HexFormat.fromHexDigits(line, position - 2, position);
        }
        int escape = ESCAPE_LETTERS.indexOf(letter);
        return escape < 0 ? letter : ESCAPED_CHARACTERS.charAt(escape);
    }

    private char peek(int ahead) {
        return position + ahead < line.length() ? line.charAt(position + ahead) : '\0';
    }
}
