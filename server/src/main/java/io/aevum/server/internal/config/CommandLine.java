package io.aevum.server.internal.config;

import io.aevum.server.internal.bytes.Text;
import io.aevum.server.internal.bytes.Words;
import java.util.List;

/** Reads flags in Redis's form, where {@code --name} is followed by the words of its value. */
public final class CommandLine {
    private static final String FLAG_PREFIX = "--";

    private CommandLine() {}

    /** Returns the defaults, as changed by the flags. */
    public static Config parse(List<String> arguments) {
        List<String> words = arguments.stream().map(Text::encode).toList();
        Config config = new Config();
        for (int start = 0; start < words.size(); ) {
            String flag = words.get(start);
            if (!flag.startsWith(FLAG_PREFIX)) {
                throw new ConfigException("expected a flag such as --port, but got " + Words.quote(flag));
            }
            int end = start + 1;
            while (end < words.size() && !words.get(end).startsWith(FLAG_PREFIX)) {
                end++;
            }
            config.apply(flag.substring(FLAG_PREFIX.length()), words.subList(start + 1, end));
            start = end;
        }
        return config;
    }
}
