package io.aevum.server.internal.catalog;

import java.util.Locale;

/**
 * What a command does with a key. A key spec has one of RO, RW, OW and RM for the access itself, and may add flags that
 * say what happens to the user's data.
 */
public enum KeyFlag {
    /** Reads only. */
    RO,
    /** Reads and writes. */
    RW,
    /** Overwrites without reading. */
    OW,
    /** Removes. */
    RM,
    /** Shows or copies the value. */
    ACCESS,
    UPDATE,
    INSERT,
    DELETE,
    /** The word is routed like a key, but is not one. */
    NOT_KEY,
    /** The spec may miss some keys. */
    INCOMPLETE,
    /** The flags depend on the options. */
    VARIABLE_FLAGS;

    /** As COMMAND spells it. */
    public String label() {
        return compareTo(RM) <= 0 ? name() : name().toLowerCase(Locale.ROOT);
    }
}
