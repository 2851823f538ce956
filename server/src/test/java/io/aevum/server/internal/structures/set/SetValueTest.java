package io.aevum.server.internal.structures.set;

import static org.assertj.core.api.Assertions.assertThat;

import io.aevum.server.internal.bytes.Slice;
import io.aevum.server.internal.config.Config;
import io.aevum.server.internal.config.Settings;
import io.aevum.server.internal.structures.HashTable;
import io.aevum.server.internal.structures.StoredBytes;
import io.aevum.server.internal.structures.TestStores;
import io.aevum.server.internal.structures.ValueStore;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import net.jqwik.api.Example;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.ShrinkingMode;

class SetValueTest {
    private static final long[] WIDTH_LIMITS = {
        0, Short.MAX_VALUE, Short.MIN_VALUE, Integer.MAX_VALUE, Integer.MIN_VALUE, Long.MIN_VALUE
    };
    private static final List<String> NON_INTEGERS =
            List.of("", "-0", "01", "+1", "9223372036854775808", "x".repeat(65));

    private final Config config = new Config();
    private final ValueStore store = TestStores.of(config);

    @Property(seed = "13", tries = 60, shrinking = ShrinkingMode.OFF)
    void behavesAsASetInEveryForm(@ForAll long seed) {
        Random random = new Random(seed);
        long maxIntegers = random.nextInt(150);
        config.set(Settings.SET_MAX_INTSET_ENTRIES, maxIntegers);
        int firstStepWithStrings = random.nextInt(800);
        StoredBytes stored = new StoredBytes();
        SetValue set = SetValue.CODEC.empty().apply(store);
        Set<Slice> model = new HashSet<>();
        boolean integers = true;
        for (int step = 0; step < 400; step++) {
            set = random.nextBoolean() ? stored.reopen(set, SetValue.CODEC, store) : set;
            boolean isString = step >= firstStepWithStrings && random.nextInt(10) == 0;
            Slice member =
                    Slice.of(isString ? NON_INTEGERS.get(random.nextInt(NON_INTEGERS.size())) : integer(random, step));
            assertThat(set.contains(member)).isEqualTo(model.contains(member));
            if (random.nextInt(3) == 0) {
                assertThat(set.remove(member)).isEqualTo(model.remove(member));
            } else {
                assertThat(set.add(member)).isEqualTo(model.add(member));
                integers &= !isString && model.size() <= maxIntegers;
            }
            assertThat(set.size()).isEqualTo(model.size());
            assertThat(set.encoding()).isEqualTo(integers ? "intset" : "hashtable");
            stored.assertUntouched();
            TestStores.compact(store, set);
        }
        SetValue copy = set.duplicate();
        List<Slice> popped = new ArrayList<>();
        while (!set.isExhausted()) {
            popped.add(set.pop());
        }
        assertThat(popped).containsExactlyInAnyOrderElementsOf(model);
        List<Slice> scanned = scan(copy);
        assertThat(scanned).containsExactlyInAnyOrderElementsOf(model);
        if (integers) {
            assertThat(scanned).isSortedAccordingTo(Comparator.comparing(member -> Long.valueOf(member.toString())));
        }
        assertThat(TestStores.blocksAfterFreeing(store)).isZero();
    }

    @Example
    void itsFootprintFollowsItsMembers() {
        SetValue set = SetValue.CODEC.empty().apply(store);
        set.add(Slice.of(new byte[5000]));
        long before = set.footprint();
        Slice member = Slice.of(new byte[10_000]);
        set.add(member);
        set.add(member);
        assertThat(set.footprint() - before).isBetween(10_000L, 10_400L);
        set.remove(member);
        set.remove(member);
        assertThat(set.footprint()).isEqualTo(before);
    }

    /** Wider ones come in later steps, so that there are narrow ones to widen. */
    private static String integer(Random random, int step) {
        long limit = WIDTH_LIMITS[random.nextInt(Math.min(1 + step / 20, WIDTH_LIMITS.length))];
        return Long.toString(limit + random.nextInt(24) - 12);
    }

    private static List<Slice> scan(SetValue set) {
        List<Slice> found = new ArrayList<>();
        long cursor = HashTable.SCAN_START;
        do {
            cursor = set.scan(cursor, 5, found::add);
        } while (cursor != HashTable.SCAN_START);
        return found;
    }
}
