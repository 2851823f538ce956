package io.aevum.server.internal.keyspace;

import io.aevum.server.internal.config.Config;
import io.aevum.server.internal.config.EvictionPolicy;
import io.aevum.server.internal.config.Settings;
import java.util.concurrent.ThreadLocalRandom;

/**
 * The 24 bits in which a record says how much it is used. They are the second of its last use; or under an LFU policy,
 * the minute of that, and a counter that grows with the logarithm of the uses and fades with time.
 */
final class Usage {
    private static final int MASK = (1 << 24) - 1;
    private static final int COUNTER_BITS = 8;
    private static final int MAX_COUNTER = (1 << COUNTER_BITS) - 1;
    private static final int MINUTE_MASK = MASK >>> COUNTER_BITS;
    /** Gives a new key time to be used before it is the first to go. */
    private static final int FIRST_COUNTER = 5;

    private final Config config;
    private final ServerClock clock;
    private final Records records;
    private boolean counting = true;

    Usage(Config config, ServerClock clock, Records records) {
        this.records = records;
        this.config = config;
        this.clock = clock;
    }

    boolean countsFrequency() {
        EvictionPolicy policy = config.get(Settings.MAXMEMORY_POLICY);
        return policy == EvictionPolicy.ALLKEYS_LFU || policy == EvictionPolicy.VOLATILE_LFU;
    }

    /** Stamps a record as new, or with what a file or RESTORE says of it. A negative figure is one that was not given. */
    void start(long record, long idleSeconds, long frequency) {
        if (countsFrequency()) {
            setFrequency(record, frequency < 0 ? FIRST_COUNTER : (int) frequency);
        } else {
            records.setUsage(record, (int) (second() - Math.min(Math.max(idleSeconds, 0), MASK)) & MASK);
        }
    }

    boolean countsReads() {
        EvictionPolicy policy = config.get(Settings.MAXMEMORY_POLICY);
        return policy != EvictionPolicy.ALLKEYS_LRM && policy != EvictionPolicy.VOLATILE_LRM;
    }

    void setCounting(boolean counting) {
        this.counting = counting;
    }

    void touch(long record) {
        if (!counting) {
            return;
        }
        if (countsFrequency()) {
            int counter = frequency(record);
            double odds = (double) Math.max(counter - FIRST_COUNTER, 0) * config.get(Settings.LFU_LOG_FACTOR) + 1;
            setFrequency(
                    record,
                    counter < MAX_COUNTER && ThreadLocalRandom.current().nextDouble() * odds < 1
                            ? counter + 1
                            : counter);
        } else if (records.usage(record) != (second() & MASK)) {
            // A read that changes nothing keeps its cache line clean.
            records.setUsage(record, second() & MASK);
        }
    }

    long idleSeconds(long record) {
        return ((long) second() - records.usage(record)) & MASK;
    }

    int frequency(long record) {
        int decayMinutes = config.get(Settings.LFU_DECAY_TIME);
        int minutesIdle = (minute() - (records.usage(record) >>> COUNTER_BITS)) & MINUTE_MASK;
        return Math.max(
                (records.usage(record) & MAX_COUNTER) - (decayMinutes == 0 ? 0 : minutesIdle / decayMinutes), 0);
    }

    private void setFrequency(long record, int counter) {
        records.setUsage(record, ((minute() & MINUTE_MASK) << COUNTER_BITS) | counter);
    }

    private int second() {
        return (int) (clock.millis() / 1000);
    }

    private int minute() {
        return (int) (clock.millis() / 60_000);
    }
}
