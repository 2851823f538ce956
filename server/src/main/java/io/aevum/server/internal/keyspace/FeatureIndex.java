package io.aevum.server.internal.keyspace;

import static io.aevum.server.internal.memory.Allocator.NONE;

import io.aevum.server.internal.memory.Account;
import io.aevum.server.internal.structures.DeadlineQueue;
import io.aevum.server.internal.structures.StoredFeature;
import io.aevum.server.internal.structures.Value;

/**
 * What a {@link Dataset} knows about its few special records: how many hold each {@link StoredFeature}, and which hash
 * has the next field to expire. A record of any other kind costs it one look at the flags.
 */
@SuppressWarnings("EnumOrdinal") // The counts never leave the process.
final class FeatureIndex {
    /** The records of the hashes whose fields may expire, each under its earliest time. */
    final DeadlineQueue timedHashes;

    private final Records records;
    private final int[] counts = new int[StoredFeature.values().length];

    FeatureIndex(Account account, Records records) {
        this.records = records;
        this.timedHashes = new DeadlineQueue(account, records::setQueuePosition);
    }

    /** The number of keys that hold a feature other than {@link StoredFeature#NONE}. */
    int count(StoredFeature feature) {
        return counts[feature.ordinal()];
    }

    /** Makes sure that the next {@link #replace} cannot fail. */
    void makeRoom(long old, long record) {
        if (records.isTimed(record) && !isTimed(old)) {
            timedHashes.makeRoom();
        }
    }

    /** Notes that one record has taken another's place. Either may be {@code NONE}. */
    void replace(long old, long record) {
        if (!isSpecial(old) && !isSpecial(record)) {
            return;
        }
        adjustCount(old, -1);
        adjustCount(record, 1);
        if (isTimed(old) && isTimed(record)) {
            timedHashes.replace(records.queuePosition(old), record, records.nextFieldExpiry(record));
        } else if (isTimed(old)) {
            timedHashes.remove(records.queuePosition(old));
        } else if (isTimed(record)) {
            timedHashes.add(record, records.nextFieldExpiry(record));
        }
    }

    /** Notes that a record's collection has been changed in place. It never fails. */
    void update(long record, Value value) {
        if (records.isSpecial(record) || value.feature() != StoredFeature.NONE) {
            adjustCount(record, -1);
            records.setFeature(record, value.feature());
            adjustCount(record, 1);
            if (records.isTimed(record)) {
                timedHashes.replace(records.queuePosition(record), record, records.nextFieldExpiry(record));
            }
        }
    }

    /** Follows a record that compaction has moved. */
    void follow(long moved) {
        if (records.isTimed(moved)) {
            timedHashes.follow(records.queuePosition(moved), moved);
        }
    }

    private void adjustCount(long record, int change) {
        if (isSpecial(record)) {
            counts[records.feature(record).ordinal()] += change;
        }
    }

    private boolean isSpecial(long record) {
        return record != NONE && records.isSpecial(record);
    }

    private boolean isTimed(long record) {
        return record != NONE && records.isTimed(record);
    }
}
