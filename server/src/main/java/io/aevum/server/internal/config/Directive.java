package io.aevum.server.internal.config;

import io.aevum.server.internal.bytes.Text;
import io.aevum.server.internal.bytes.Words;
import java.util.List;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** One line of a config file, or one flag: a name and the words of its value. */
public record Directive(String name, List<String> words) {
    public static final String INCLUDE = "include";
    public static final String USER = "user";
    public static final String RENAME_COMMAND = "rename-command";

    private static final Pattern NEEDS_NO_QUOTES = Pattern.compile("[!-~&&[^\"'\\\\]]+");

    /** Returns null for a comment or a blank line. */
    public static @Nullable Directive parse(String line) {
        // Files that were joined end to end have a mark at the start of each.
        String text = Text.withoutByteOrderMark(line);
        if (text.stripLeading().startsWith("#")) {
            return null;
        }
        List<String> all = Words.split(text);
        if (all == null) {
            throw new ConfigException("a quote is left open, or is closed in the middle of a word");
        }
        return all.isEmpty() ? null : new Directive(all.get(0), all.subList(1, all.size()));
    }

    public boolean is(String keyword) {
        return name.equalsIgnoreCase(keyword);
    }

    /** One line that {@link #parse} reads back, whatever the words hold. */
    public String toLine() {
        StringBuilder line = new StringBuilder(name);
        for (String word : words) {
            line.append(' ').append(NEEDS_NO_QUOTES.matcher(word).matches() ? word : Words.quote(word));
        }
        return line.toString();
    }
}
