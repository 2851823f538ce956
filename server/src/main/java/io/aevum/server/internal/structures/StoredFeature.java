package io.aevum.server.internal.structures;

/**
 * What a value may hold that Redis 7.0's files have no place for, in the order in which later formats added them. The
 * newest one in the data decides which format is written.
 */
public enum StoredFeature {
    NONE,

    /** A hash has a field with an expiry time. */
    FIELD_EXPIRY,

    /** A stream has the settings or the memory of idempotent XADD. */
    IDEMPOTENT_PRODUCERS,

    /** A stream has a pending entry that XNACK has taken from its consumer. */
    RELEASED_ENTRIES
}
