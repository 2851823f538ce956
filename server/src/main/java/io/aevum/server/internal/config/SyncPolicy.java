package io.aevum.server.internal.config;

import java.util.Locale;

/** The value of {@code appendfsync}: when the append-only file is synced to the disk. */
public enum SyncPolicy {
    EVERYSEC,
    ALWAYS,
    NO;

    @Override
    public String toString() {
        return name().toLowerCase(Locale.ROOT);
    }
}
