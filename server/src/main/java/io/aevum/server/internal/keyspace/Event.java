package io.aevum.server.internal.keyspace;

/** What happened to a key, under the names of Redis's keyspace events. */
public enum Event {
    DEL,
    EXPIRE,
    EXPIRED,
    PERSIST,
    RENAME_FROM,
    RENAME_TO,
    SET,
    SETRANGE,
    APPEND,
    INCRBY,
    INCRBYFLOAT
}
