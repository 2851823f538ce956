package io.aevum.server.internal.keyspace;

import io.aevum.server.internal.config.Config;
import io.aevum.server.internal.config.EvictionPolicy;
import io.aevum.server.internal.config.Settings;
import io.aevum.server.internal.structures.HashTable;
import java.util.List;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.LongConsumer;
import java.util.function.LongSupplier;

/**
 * Keeps a server within {@code maxmemory} by its policy, and its data within the heap.
 *
 * <p>No order of all keys is kept. Each eviction samples a few, and takes the best of those and of the best that earlier
 * samples left in a pool.
 */
public final class Eviction {
    /** The most that the data may take. The rest is for clients' buffers, snapshots, and the free blocks of pages. */
    public static final long HEAP_LIMIT = dataLimitFor(Runtime.getRuntime().maxMemory());

    /** What the JVM needs of a small heap for the server's own objects and to collect them. */
    private static final long LEAST_HEAP_BESIDE_DATA = 18 << 20;

    private static final int MAX_SAMPLES = 1000;
    private static final int KEYS_PER_CLOCK_READ = 16;
    private static final int USUAL_TENACITY = 10;
    private static final long USUAL_BUDGET_NANOS = 500_000;
    private static final double BUDGET_GROWTH = 1.15;

    private final Config config;
    private final Keyspace keyspace;
    private final EvictionPool pool = new EvictionPool();
    private long[] sample = {};
    private LongSupplier otherBytes = () -> 0;
    private LongConsumer onCycle = nanos -> {};
    private boolean behind;

    public Eviction(Config config, Keyspace keyspace) {
        this.config = config;
        this.keyspace = keyspace;
    }

    /** Says what counts towards {@code maxmemory} beside the data, and who hears how long each round of eviction took. */
    public void connect(LongSupplier bytesBesideData, LongConsumer cycleListener) {
        otherBytes = bytesBesideData;
        onCycle = cycleListener;
    }

    public long dataBytes() {
        return keyspace.footprint();
    }

    /** Whether the last round ran out of time before it had done. */
    public boolean isBehind() {
        return behind;
    }

    /** Called before each command. Returns whether there is room for one that needs more memory, or soon will be. */
    public boolean makeRoom() {
        keyspace.housekeeping().keepUpWithGrowth();
        behind = false;
        if (config.get(Settings.MAXMEMORY) == 0
                || (keyspace.changes().isFollowing() && config.get(Settings.REPLICA_IGNORE_MAXMEMORY))) {
            return keyspace.footprint() <= HEAP_LIMIT;
        }
        if (!isOverLimit()) {
            return true;
        }
        if (config.get(Settings.MAXMEMORY_POLICY) == EvictionPolicy.NOEVICTION
                || keyspace.changes().isSuspended()) {
            return false;
        }
        long start = System.nanoTime();
        for (int evicted = 1; !behind && isOverLimit() && evictOne(); evicted++) {
            behind = evicted % KEYS_PER_CLOCK_READ == 0 && System.nanoTime() - start > budgetNanos();
        }
        keyspace.store().endCommand();
        onCycle.accept(System.nanoTime() - start);
        return behind || !isOverLimit();
    }

    /** The pool's scores mean something else under another policy. */
    public void forgetCandidates() {
        pool.clear();
    }

    /** Three quarters of the heap, and down to seven tenths of a small one. */
    private static long dataLimitFor(long heap) {
        return Math.max(Math.min(heap / 4 * 3, heap - LEAST_HEAP_BESIDE_DATA), heap / 10 * 7);
    }

    private boolean isOverLimit() {
        long data = keyspace.footprint();
        return data > HEAP_LIMIT || data + otherBytes.getAsLong() > config.get(Settings.MAXMEMORY);
    }

    private double budgetNanos() {
        int tenacity = config.get(Settings.MAXMEMORY_EVICTION_TENACITY);
        if (tenacity == 100) {
            return Double.POSITIVE_INFINITY;
        }
        return USUAL_BUDGET_NANOS
                * (tenacity <= USUAL_TENACITY
                        ? (double) tenacity / USUAL_TENACITY
                        : Math.pow(BUDGET_GROWTH, tenacity - USUAL_TENACITY));
    }

    /** Returns false if the policy allows no key to go. */
    private boolean evictOne() {
        EvictionPolicy policy = config.get(Settings.MAXMEMORY_POLICY);
        while (sample(policy)) {
            while (!pool.isEmpty()) {
                pool.takeBest();
                Database database = keyspace.databases().get(pool.database());
                if (eligible(database, policy).contains(pool.keyedHash(), pool.record())
                        && (isRandom(policy) || score(pool.record(), policy) >= pool.score())) {
                    database.evict(pool.keyedHash(), pool.record());
                    return true;
                }
            }
        }
        return false;
    }

    private boolean sample(EvictionPolicy policy) {
        int count = isRandom(policy) ? 1 : Math.min(config.get(Settings.MAXMEMORY_SAMPLES), MAX_SAMPLES);
        sample = sample.length < count ? new long[count] : sample;
        boolean found = false;
        List<Database> databases = keyspace.databases();
        for (int index = 0; index < databases.size(); index++) {
            HashTable table = eligible(databases.get(index), policy);
            if (table.size() > 0) {
                offer(index, table, table.sample(sample, count), policy);
                found = true;
            }
        }
        return found;
    }

    private void offer(int database, HashTable table, int sampled, EvictionPolicy policy) {
        for (int i = 0; i < sampled; i++) {
            long score = score(sample[i], policy);
            if (pool.wants(score)) {
                pool.add(score, database, table.keyedHashOf(sample[i]), sample[i]);
            }
        }
    }

    /** The higher the score, the sooner a key should go. One whose score has fallen since it was sampled is spared. */
    private long score(long record, EvictionPolicy policy) {
        return switch (policy) {
            case ALLKEYS_LRU, VOLATILE_LRU, ALLKEYS_LRM, VOLATILE_LRM ->
                keyspace.usage().idleSeconds(record);
            case ALLKEYS_LFU, VOLATILE_LFU -> -keyspace.usage().frequency(record);
            case VOLATILE_TTL -> -keyspace.records().expireAt(record);
            default -> ThreadLocalRandom.current().nextLong();
        };
    }

    private static boolean isRandom(EvictionPolicy policy) {
        return policy == EvictionPolicy.ALLKEYS_RANDOM || policy == EvictionPolicy.VOLATILE_RANDOM;
    }

    private static HashTable eligible(Database database, EvictionPolicy policy) {
        return switch (policy) {
            case ALLKEYS_LRU, ALLKEYS_LFU, ALLKEYS_LRM, ALLKEYS_RANDOM -> database.dataset().all;
            default -> database.dataset().expiring;
        };
    }
}
