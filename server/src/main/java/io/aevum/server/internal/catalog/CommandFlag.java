package io.aevum.server.internal.catalog;

/** What a command is like, under Redis's names and in the order that COMMAND lists them. */
public enum CommandFlag {
    /** It may change the keyspace. */
    WRITE,
    /** It reads keys and changes none. */
    READONLY,
    /** It may need more memory, so it is refused when there is none. */
    DENYOOM,
    ADMIN,
    PUBSUB,
    NOSCRIPT,
    BLOCKING,
    /** It may run while data is being loaded. */
    LOADING,
    /** It may run on a replica whose data is stale. */
    STALE,
    SKIP_MONITOR,
    SKIP_SLOWLOG,
    /** It takes O(1) or O(log n) time. */
    FAST,
    /** It may run before the client has authenticated. */
    NO_AUTH,
    NO_MANDATORY_KEYS,
    NO_ASYNC_LOADING,
    NO_MULTI,
    /** Its keys cannot be found from their positions alone. This follows from the key specs; it is never declared. */
    MOVABLEKEYS,
    /** It may run while a script keeps the server busy. */
    ALLOW_BUSY,

    // COMMAND does not list those from here on.

    /** It is no write, yet has effects that a pause of writes must hold back. */
    MAY_REPLICATE,
    /** A RESP2 client may send it while subscribed. */
    IN_SUBSCRIPTION,
    /** It runs at once inside MULTI. */
    NEVER_QUEUED,
    /** It runs what MULTI has queued. */
    RUNS_QUEUE;

    public boolean isListed() {
        return compareTo(ALLOW_BUSY) <= 0;
    }
}
