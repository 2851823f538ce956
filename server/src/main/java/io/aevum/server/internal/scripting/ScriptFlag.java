package io.aevum.server.internal.scripting;

import java.util.Arrays;
import java.util.Locale;
import java.util.Optional;

/**
 * The flags that a script declares in its shebang, or a function when it is registered. The last two matter only to
 * clusters.
 */
public enum ScriptFlag {
    NO_WRITES,
    ALLOW_OOM,
    ALLOW_STALE,
    NO_CLUSTER,
    ALLOW_CROSS_SLOT_KEYS;

    public String label() {
        return name().toLowerCase(Locale.ROOT).replace('_', '-');
    }

    static Optional<ScriptFlag> named(String label) {
        return Arrays.stream(values())
                .filter(flag -> flag.label().equals(label))
                .findAny();
    }
}
