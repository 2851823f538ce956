package io.aevum.server.internal.catalog;

/** The properties of a command, under Redis's names and in the order in which COMMAND lists them. */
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
    /** In a cluster, it implies ASKING. */
    ASKING,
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

    // The flags from here on are internal: COMMAND does not list them.

    /** It does not count as a write, but it may send something to the replicas, so a pause of writes holds it back. */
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
