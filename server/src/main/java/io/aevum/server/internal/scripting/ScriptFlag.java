package io.aevum.server.internal.scripting;

import io.aevum.server.internal.catalog.CommandFlag;
import java.util.Arrays;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;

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

    /** The flags of a command that behaves like a script which declares these. */
    static Set<CommandFlag> asCommandFlags(Set<ScriptFlag> declared) {
        if (declared.contains(NO_WRITES)) {
            return Set.of(CommandFlag.READONLY);
        }
        return declared.contains(ALLOW_OOM)
                ? Set.of(CommandFlag.WRITE)
                : Set.of(CommandFlag.WRITE, CommandFlag.DENYOOM);
    }
}
