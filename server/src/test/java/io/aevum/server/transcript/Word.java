package io.aevum.server.transcript;

import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** One word of a transcript line, as bytes, one to a char. */
record Word(String bytes, boolean quoted) {
    private static final Pattern WORD =
            Pattern.compile("\\G(?:\"((?:[^\"\\\\]++|\\\\.)*+)\"(?:\\*(\\d+))?|([^\" ][^ ]*))(?: +|$)");
    private static final Pattern ESCAPE = Pattern.compile("\\\\(x\\p{XDigit}{2}|.)");

    static List<Word> split(String line) {
        List<Word> words = new ArrayList<>();
        Matcher word = WORD.matcher(line);
        for (int end = 0; end < line.length(); end = word.end()) {
            if (!word.find()) {
                throw new IllegalArgumentException("bad quoting at: " + line.substring(end));
            }
            int repeats = word.group(2) == null ? 1 : Integer.parseInt(word.group(2));
            words.add(
                    word.group(3) == null
                            ? new Word(unescape(word.group(1)).repeat(repeats), true)
                            : new Word(word.group(3), false));
        }
        return words;
    }

    boolean isPipe() {
        return !quoted && bytes.equals("|");
    }

    private static String unescape(String text) {
        return ESCAPE.matcher(text).replaceAll(escape -> Matcher.quoteReplacement(meaningOf(escape.group(1))));
    }

    private static String meaningOf(String escape) {
        if (escape.length() > 1) {
            return Character.toString(HexFormat.fromHexDigits(escape.substring(1)));
        }
        return switch (escape) {
            case "r" -> "\r";
            case "n" -> "\n";
            case "t" -> "\t";
            case "\"", "\\" -> escape;
            default -> throw new IllegalArgumentException("unknown escape \\" + escape);
        };
    }
}
