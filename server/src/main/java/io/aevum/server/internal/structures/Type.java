package io.aevum.server.internal.structures;

import java.util.Locale;

/** The kinds of value that a key can hold. */
public enum Type {
    STRING,
    LIST,
    SET,
    ZSET,
    HASH,
    STREAM;

    private final String label = name().toLowerCase(Locale.ROOT);

    /** What TYPE calls it. */
    public String label() {
        return label;
    }
}
