package io.aevum.server.internal.keyspace;

/** The keyspace's counters for INFO. */
public final class KeyspaceStatistics {
    long hits;
    long misses;
    long expiredKeys;
    long expiredFields;
    long activelyExpiredFields;
    long evictedKeys;
    long activelyExpiredKeys;
    long expiryNanos;
    long expiryCyclesOutOfTime;

    public long hits() {
        return hits;
    }

    public long misses() {
        return misses;
    }

    public long expiredKeys() {
        return expiredKeys;
    }

    /** Those of the expired keys that nobody had asked for. */
    public long activelyExpiredKeys() {
        return activelyExpiredKeys;
    }

    public long expiryNanos() {
        return expiryNanos;
    }

    public long expiryCyclesOutOfTime() {
        return expiryCyclesOutOfTime;
    }

    public long expiredFields() {
        return expiredFields;
    }

    public long activelyExpiredFields() {
        return activelyExpiredFields;
    }

    public long evictedKeys() {
        return evictedKeys;
    }

    public void reset() {
        evictedKeys = 0;
        activelyExpiredKeys = 0;
        expiryNanos = 0;
        expiryCyclesOutOfTime = 0;
        hits = 0;
        misses = 0;
        expiredKeys = 0;
        expiredFields = 0;
        activelyExpiredFields = 0;
    }
}
