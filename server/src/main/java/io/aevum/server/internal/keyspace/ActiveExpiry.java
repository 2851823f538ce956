package io.aevum.server.internal.keyspace;

import io.aevum.server.internal.structures.ValueStore;
import java.util.List;

/**
 * Deletes expired keys that nobody asks for. It samples the keys that have an expiry time, and goes on for as long as
 * more than a tenth of a sample turns out to be dead and its time lasts. The fields of hashes need no sampling,
 * since they are queued by their times.
 */
public final class ActiveExpiry {
    private static final int SAMPLE_SIZE = 20;
    private static final int TOLERATED_DEAD_PERCENT = 10;
    private static final long QUICK_BUDGET_NANOS = 1_000_000;
    /** The weight of the past against one sample, in the mean time to live. */
    private static final int TTL_SMOOTHING = 50;

    private final List<Database> databases;
    private final ServerClock clock;
    private final Changes changes;
    private final KeyspaceStatistics statistics;
    private final ValueStore store;
    private final long[] sample = new long[SAMPLE_SIZE];
    private int sampled;
    private int nextDatabase;
    private boolean behind;
    private long lastCycleEnd;
    private boolean enabled = true;

    public ActiveExpiry(Keyspace keyspace) {
        this.databases = keyspace.databases();
        this.clock = keyspace.clock();
        this.store = keyspace.store();
        this.changes = keyspace.changes();
        this.statistics = keyspace.statistics();
    }

    /** DEBUG SET-ACTIVE-EXPIRE. While it is off, keys expire only when they are asked for. */
    public void setEnabled(boolean enabled) {
        this.enabled = enabled;
    }

    /** The cycle that serverCron runs. Returns the nanoseconds that it took. */
    public long cycle(long budgetNanos) {
        clock.refresh();
        long start = clock.nanos();
        long deadline = start + budgetNanos;
        behind = false;
        for (int i = 0; enabled && i < databases.size() && !behind && !changes.isSuspended(); i++) {
            Database database = databases.get(nextDatabase);
            nextDatabase = (nextDatabase + 1) % databases.size();
            while (!behind && (changes.isFollowing() ? expireLocalKeys(database) : expireSome(database))) {
                clock.tick();
                behind = clock.nanos() - deadline >= 0;
            }
        }
        lastCycleEnd = clock.nanos();
        statistics.expiryNanos += lastCycleEnd - start;
        statistics.expiryCyclesOutOfTime += behind ? 1 : 0;
        return lastCycleEnd - start;
    }

    /** The cycle that beforeSleep runs: short, only while the last one ran out of time, and at most half of the time. */
    public long quickCycle() {
        return behind && System.nanoTime() - lastCycleEnd > QUICK_BUDGET_NANOS ? cycle(QUICK_BUDGET_NANOS) : 0;
    }

    /** Gives keys and fields a step each, so that neither waits for the other. Returns whether to go on. */
    private boolean expireSome(Database database) {
        boolean hadFields = database.fieldExpiry().deleteNextBatch();
        store.endCommand();
        return expireSample(database) || hadFields;
    }

    /** A replica leaves all keys to its primary but those that its own clients gave an expiry time. */
    private boolean expireLocalKeys(Database database) {
        int done = database.expireLocalKeys(SAMPLE_SIZE);
        store.endCommand();
        return done * 100 > SAMPLE_SIZE * TOLERATED_DEAD_PERCENT;
    }

    /** Returns whether another sample looks worth its time. */
    private boolean expireSample(Database database) {
        Dataset dataset = database.dataset();
        if (dataset.expiring.size() == 0) {
            dataset.averageTtl = 0;
            return false;
        }
        sampled = 0;
        dataset.expiryCursor = dataset.expiring.scan(dataset.expiryCursor, SAMPLE_SIZE, this::addToSample);
        int dead = 0;
        double ttlSum = 0;
        for (int i = 0; i < sampled; i++) {
            if (database.deleteIfExpired(sample[i])) {
                dead++;
            } else {
                ttlSum += (double) (database.records().expireAt(sample[i]) - clock.millis());
            }
        }
        store.endCommand();
        statistics.activelyExpiredKeys += dead;
        if (sampled > dead) {
            long ttl = (long) (ttlSum / (sampled - dead));
            dataset.averageTtl += dataset.averageTtl == 0 ? ttl : (ttl - dataset.averageTtl) / TTL_SMOOTHING;
        }
        return sampled == 0 || dead * 100 > sampled * TOLERATED_DEAD_PERCENT;
    }

    /** A scan can give a few more than it was asked for. Those wait for its next round. */
    private void addToSample(long record) {
        if (sampled < sample.length) {
            sample[sampled++] = record;
        }
    }
}
