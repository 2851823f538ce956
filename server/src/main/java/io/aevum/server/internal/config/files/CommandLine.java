package io.aevum.server.internal.config.files;

import io.aevum.server.internal.bytes.Text;
import io.aevum.server.internal.config.Config;
import io.aevum.server.internal.config.ConfigException;
import io.aevum.server.internal.config.Directive;
import java.io.InputStream;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;

/** Reads arguments in Redis's form: {@code [file] [-] [--name word ...]... [-]}. */
public final class CommandLine {
    private static final String FLAG_PREFIX = "--";
    private static final String STANDARD_INPUT = "-";

    private CommandLine() {}

    /** Returns the defaults, as changed by the file, then by standard input, then by the flags. */
    public static Config parse(List<String> arguments, InputStream standardInput) {
        Deque<String> rest = new ArrayDeque<>(arguments);
        ConfigLoader loader = new ConfigLoader();
        if (!rest.isEmpty() && !rest.getFirst().startsWith("-")) {
            loader.readMainFile(Path.of(rest.removeFirst()));
        }
        if (STANDARD_INPUT.equals(rest.peekFirst())) {
            rest.removeFirst();
            loader.readStandardInput(standardInput);
        } else if (STANDARD_INPUT.equals(rest.peekLast())) {
            rest.removeLast();
            loader.readStandardInput(standardInput);
        }
        while (!rest.isEmpty()) {
            loader.applyFlag(nextFlag(rest));
        }
        return loader.finish();
    }

    private static Directive nextFlag(Deque<String> rest) {
        String flag = rest.removeFirst();
        Directive head = flag.startsWith(FLAG_PREFIX)
                ? Directive.parse(Text.encode(flag.substring(FLAG_PREFIX.length())))
                : null;
        if (head == null) {
            throw new ConfigException("expected a flag such as --port, but got " + Config.describeName(flag));
        }
        List<String> words = new ArrayList<>(head.words());
        // A first value may look like a flag, as a password can. Only --save may stand alone.
        while (!rest.isEmpty() && (!rest.getFirst().startsWith(FLAG_PREFIX) || (words.isEmpty() && !head.is("save")))) {
            words.add(Text.encode(rest.removeFirst()));
        }
        return new Directive(head.name(), words);
    }
}
