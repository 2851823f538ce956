package io.aevum.server.internal.keyspace;

import io.aevum.server.internal.bytes.Slice;
import io.aevum.server.internal.config.Config;
import io.aevum.server.internal.config.EvictionPolicy;
import io.aevum.server.internal.config.Settings;
import io.aevum.server.internal.structures.HashTable;
import java.util.ArrayList;
import java.util.Comparator;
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
    /** The rest is for clients' buffers, snapshots, and the collector's room to work. */
    public static final long HEAP_LIMIT = Runtime.getRuntime().maxMemory() / 10 * 7;

    private static final int POOL_SIZE = 16;
    private static final int MAX_SAMPLES = 1000;
    private static final int KEYS_PER_CLOCK_READ = 16;
    private static final int USUAL_TENACITY = 10;
    private static final long USUAL_BUDGET_NANOS = 500_000;
    private static final double BUDGET_GROWTH = 1.15;

    /** The higher the score, the sooner it should go. */
    private record Candidate(Database database, Slice key, long score) {}

    private final Config config;
    private final Keyspace keyspace;
    private final List<Candidate> pool = new ArrayList<>();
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

    /** Whether the last round ran out of time before it had done. */
    public boolean isBehind() {
        return behind;
    }

    /** Called before each command. Returns whether there is room for one that needs more memory, or soon will be. */
    public boolean makeRoom() {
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
        onCycle.accept(System.nanoTime() - start);
        return behind || !isOverLimit();
    }

    /** The pool's scores mean something else under another policy. */
    public void forgetCandidates() {
        pool.clear();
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
                Candidate best = pool.remove(0);
                Object stored = eligible(best.database, policy).get(best.key);
                if (stored != null) {
                    best.database.evict(best.key, stored);
                    return true;
                }
            }
        }
        return false;
    }

    private boolean sample(EvictionPolicy policy) {
        boolean found = false;
        for (Database database : keyspace.databases()) {
            HashTable<Object> table = eligible(database, policy);
            for (int i = 0;
                    table.size() > 0 && i < Math.min(config.get(Settings.MAXMEMORY_SAMPLES), MAX_SAMPLES);
                    i++) {
                byte[] record = Records.of(table.random());
                pool.add(new Candidate(database, Records.key(record), score(record, policy)));
                found = true;
            }
        }
        pool.sort(Comparator.comparingLong(Candidate::score).reversed());
        pool.subList(Math.min(POOL_SIZE, pool.size()), pool.size()).clear();
        return found;
    }

    private long score(byte[] record, EvictionPolicy policy) {
        return switch (policy) {
            case ALLKEYS_LRU, VOLATILE_LRU -> keyspace.usage().idleSeconds(record);
            case ALLKEYS_LFU, VOLATILE_LFU -> -keyspace.usage().frequency(record);
            case VOLATILE_TTL -> -Records.expireAt(record);
            default -> ThreadLocalRandom.current().nextLong();
        };
    }

    private static HashTable<Object> eligible(Database database, EvictionPolicy policy) {
        return switch (policy) {
            case ALLKEYS_LRU, ALLKEYS_LFU, ALLKEYS_RANDOM -> database.dataset().all;
            default -> database.dataset().expiring;
        };
    }
}
