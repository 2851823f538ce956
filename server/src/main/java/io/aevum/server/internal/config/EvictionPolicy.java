package io.aevum.server.internal.config;

import java.util.Locale;

/** The value of {@code maxmemory-policy}: which keys go when memory is full. */
public enum EvictionPolicy {
    VOLATILE_LRU,
    VOLATILE_LFU,
    VOLATILE_RANDOM,
    VOLATILE_TTL,
    VOLATILE_LRM,
    ALLKEYS_LRU,
    ALLKEYS_LFU,
    ALLKEYS_RANDOM,
    /** Least recently modified: like LRU, but a read does not count. */
    ALLKEYS_LRM,
    NOEVICTION;

    /** Its name in a config file. */
    @Override
    public String toString() {
        return name().toLowerCase(Locale.ROOT).replace('_', '-');
    }
}
