package io.aevum.server.internal.bytes;

import java.nio.charset.StandardCharsets;

/** The server's strings hold one byte in each char. This treats them as C does, and converts at the JVM's border. */
public final class Text {
    /** The three bytes that some editors put in front of UTF-8. */
    public static final String BYTE_ORDER_MARK = encode("\uFEFF");

    private Text() {}

    public static String withoutByteOrderMark(String text) {
        return text.startsWith(BYTE_ORDER_MARK) ? text.substring(BYTE_ORDER_MARK.length()) : text;
    }

    /** The UTF-8 bytes of Java text, one in each char. */
    public static String encode(String unicode) {
        return new String(unicode.getBytes(StandardCharsets.UTF_8), StandardCharsets.ISO_8859_1);
    }

    /** The Java text whose UTF-8 bytes these are. */
    public static String decode(String bytes) {
        return new String(bytes.getBytes(StandardCharsets.ISO_8859_1), StandardCharsets.UTF_8);
    }

    /** Lowers an ASCII letter, and leaves any other byte alone. */
    public static int lowerCase(int character) {
        return character >= 'A' && character <= 'Z' ? character + ('a' - 'A') : character;
    }

    /** Whether C's {@code isspace} would say so. */
    public static boolean isSpace(int character) {
        return character == ' ' || (character >= '\t' && character <= '\r');
    }

    /** As much of a string as C sees, which is up to its first zero byte. */
    public static Slice beforeZero(Slice text) {
        int end = 0;
        while (end < text.length() && text.byteAt(end) != 0) {
            end++;
        }
        return text.range(0, end);
    }

    /** Without the white space that C's {@code strtod} skips before a number. */
    public static Slice stripLeading(Slice text) {
        int start = 0;
        while (start < text.length() && isSpace(text.byteAt(start))) {
            start++;
        }
        return text.range(start, text.length() - start);
    }

    /** Turns line breaks into spaces, so that the text cannot end a reply, an INFO field or a log line. */
    public static String oneLine(String text) {
        return text.replace('\r', ' ').replace('\n', ' ');
    }
}
