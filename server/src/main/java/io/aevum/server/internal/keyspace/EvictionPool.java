package io.aevum.server.internal.keyspace;

/**
 * The best candidates for eviction that the samples so far have found, in rising order of score. It holds no view of a
 * key. A candidate is a hash and a handle, which its table must confirm before the record is read.
 */
final class EvictionPool {
    private static final int CAPACITY = 16;

    private final long[] scores = new long[CAPACITY];
    private final long[] keyedHashes = new long[CAPACITY];
    private final long[] records = new long[CAPACITY];
    private final int[] databases = new int[CAPACITY];
    private int size;

    boolean isEmpty() {
        return size == 0;
    }

    void clear() {
        size = 0;
    }

    /** Whether a candidate with this score would get a place. */
    boolean wants(long score) {
        return size < CAPACITY || score > scores[0];
    }

    /** Adds a candidate that it {@link #wants}, in place of the worst if it is full. */
    void add(long score, int database, long keyedHash, long record) {
        int place;
        if (size == CAPACITY) {
            for (place = 0; place + 1 < size && scores[place + 1] < score; place++) {
                copy(place + 1, place);
            }
        } else {
            for (place = size++; place > 0 && scores[place - 1] >= score; place--) {
                copy(place - 1, place);
            }
        }
        scores[place] = score;
        databases[place] = database;
        keyedHashes[place] = keyedHash;
        records[place] = record;
    }

    /** Removes the best candidate, which the other methods then describe. */
    void takeBest() {
        size--;
    }

    long score() {
        return scores[size];
    }

    int database() {
        return databases[size];
    }

    long keyedHash() {
        return keyedHashes[size];
    }

    long record() {
        return records[size];
    }

    private void copy(int from, int to) {
        scores[to] = scores[from];
        databases[to] = databases[from];
        keyedHashes[to] = keyedHashes[from];
        records[to] = records[from];
    }
}
