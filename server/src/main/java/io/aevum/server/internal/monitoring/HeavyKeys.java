package io.aevum.server.internal.monitoring;

import io.aevum.server.internal.bytes.Slice;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * Finds the keys with the largest sums of some weight, in bounded memory, by the method of Misra and Gries. When the
 * table is full, every key pays the median credit, and those left with none are dropped. So a key that has more than
 * two parts in {@link #CAPACITY} of all the weight is never missed, and a reported sum is never too high.
 */
public final class HeavyKeys {
    private static final int CAPACITY = 2048;
    private static final int MAX_KEY_LENGTH = 1024;

    /** A key, cut to its first kilobyte, and the weight counted for it. */
    public record Total(Slice key, long weight) {}

    private static final class Tally {
        long weight;
        long credit;
    }

    private final Map<Slice, Tally> tallies = new HashMap<>();

    HeavyKeys() {}

    /** The heaviest first. */
    public List<Total> heaviest(int count) {
        return tallies.entrySet().stream()
                .map(entry -> new Total(entry.getKey(), entry.getValue().weight))
                .sorted(Comparator.comparingLong(Total::weight).reversed().thenComparing(total -> total.key.toString()))
                .limit(count)
                .toList();
    }

    void add(Slice key, long weight) {
        Slice name = key.range(0, Math.min(key.length(), MAX_KEY_LENGTH));
        Tally tally = tallies.get(name);
        if (tally == null) {
            if (tallies.size() == CAPACITY) {
                dropLighterHalf();
            }
            tally = new Tally();
            tallies.put(name.copy(), tally);
        }
        tally.weight += weight;
        tally.credit += weight;
    }

    private void dropLighterHalf() {
        long median = tallies.values().stream()
                .mapToLong(tally -> tally.credit)
                .sorted()
                .toArray()[CAPACITY / 2];
        tallies.values().forEach(tally -> tally.credit -= median);
        tallies.values().removeIf(tally -> tally.credit <= 0);
    }
}
