package io.aevum.server.internal.scripting;

import io.aevum.server.internal.bytes.Slice;
import io.aevum.server.internal.bytes.Words;
import io.aevum.server.internal.protocol.CommandException;
import java.util.List;

/**
 * A source that starts with a line such as {@code #!lua flags=no-writes}.
 *
 * @param code starts with that line's end, so that line numbers stay true
 */
record Shebang(String engine, List<String> options, Slice code) {
    private static final Slice MARK = Slice.of("#!");

    static boolean starts(Slice source) {
        return source.startsWith(MARK);
    }

    static Shebang parse(Slice source, String withoutLineEnd, String withBadQuotes) {
        int end = 0;
        while (end < source.length() && source.byteAt(end) != '\n') {
            end++;
        }
        if (end == source.length()) {
            throw new CommandException(withoutLineEnd);
        }
        List<String> words = Words.split(source.range(0, end).toString());
        if (words == null) {
            throw new CommandException(withBadQuotes);
        }
        return new Shebang(
                words.get(0).substring(MARK.length()),
                words.subList(1, words.size()),
                source.range(end, source.length() - end));
    }
}
