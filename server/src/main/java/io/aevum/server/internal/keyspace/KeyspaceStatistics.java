package io.aevum.server.internal.keyspace;

/** The keyspace's counters for INFO. */
public final class KeyspaceStatistics {
    long hits;
    long misses;
    long expiredKeys;
    long evictedKeys;

    public long hits() {
        return hits;
    }

    public long misses() {
        return misses;
    }

    public long expiredKeys() {
        return expiredKeys;
    }

    public long evictedKeys() {
        return evictedKeys;
    }

    public void reset() {
        evictedKeys = 0;
        hits = 0;
        misses = 0;
        expiredKeys = 0;
    }
}
