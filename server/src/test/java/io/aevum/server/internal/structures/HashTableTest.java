package io.aevum.server.internal.structures;

import static org.assertj.core.api.Assertions.assertThat;

import io.aevum.server.internal.bytes.Slice;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.stream.IntStream;
import net.jqwik.api.Example;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.ShrinkingMode;

class HashTableTest {
    private static final class Table extends HashTable<Slice> {
        @Override
        protected boolean hasKey(Slice element, Slice key) {
            return element.equals(key);
        }

        Table fill(int from, int to) {
            IntStream.range(from, to).forEach(number -> put(key(number), key(number)));
            return this;
        }

        void empty(int from, int to) {
            IntStream.range(from, to).forEach(number -> remove(key(number)));
        }
    }

    @Property(seed = "6", tries = 8, shrinking = ShrinkingMode.OFF)
    void behavesAsASetThroughGrowthAndShrinking(@ForAll long seed) {
        Random random = new Random(seed);
        Table table = new Table();
        Set<Slice> model = new HashSet<>();
        int keys = 10 << random.nextInt(12);
        for (int addPercent : new int[] {90, 0, 60, 2}) {
            for (int i = 0; i < 4 * keys; i++) {
                Slice key = key(random.nextInt(keys));
                boolean present = model.contains(key);
                boolean add = random.nextInt(100) < addPercent;
                boolean found = table.get(key) != null;
                boolean displaced = (add ? table.put(key, key) : table.remove(key)) != null;
                assertThat(found == present && displaced == present).isTrue();
                if (add) {
                    model.add(key);
                } else {
                    model.remove(key);
                }
            }
            table.shrinkStep();
            List<Slice> contents = new ArrayList<>();
            table.forEach(contents::add);
            assertThat(contents).hasSize(table.size()).hasSameSizeAs(model);
            assertThat(model.containsAll(contents)).isTrue();
        }
    }

    @Property(seed = "7", tries = 10, shrinking = ShrinkingMode.OFF)
    void aScanMeetsEachLastingElementExactlyOnceWhileTheTableChangesShape(@ForAll long seed) {
        Random random = new Random(seed);
        int lasting = 1 + random.nextInt(300);
        Table table = new Table().fill(0, lasting);
        Map<Slice, Integer> visits = new HashMap<>();
        long cursor = HashTable.SCAN_START;
        int end = lasting;
        do {
            cursor = table.scan(cursor, 1 + table.size() / 12, key -> visits.merge(key, 1, Integer::sum));
            int newEnd = lasting + (random.nextBoolean() ? 0 : random.nextInt(20_000));
            table.fill(end, newEnd).empty(newEnd, end);
            end = newEnd;
        } while (cursor != HashTable.SCAN_START);
        assertThat(visits.values()).containsOnly(1);
        assertThat(IntStream.range(0, lasting)).allMatch(number -> visits.containsKey(key(number)));
    }

    @Property(seed = "8", tries = 10, shrinking = ShrinkingMode.OFF)
    void aWalkMeetsEachLastingElementWhileOthersComeAndGo(@ForAll long seed) {
        Random random = new Random(seed);
        int passing = 6000;
        int end = passing + 1 + random.nextInt(3000);
        Table table = new Table().fill(0, passing / 2).fill(passing, end).fill(passing / 2, passing);
        Set<Slice> met = new HashSet<>();
        int from = table.size();
        while (from > 0) {
            List<Slice> step = new ArrayList<>();
            from = table.walk(from, 200, step::add);
            assertThat(step).hasSizeLessThanOrEqualTo(200);
            met.addAll(step);
            int start = random.nextInt(passing - 1000);
            table.empty(start, start + random.nextInt(1000));
            table.fill(start, start + random.nextInt(300));
        }
        assertThat(IntStream.range(passing, end)).allMatch(number -> met.contains(key(number)));
    }

    @Example
    void aReservedTableTakesItsElementsWithoutNewSegments() {
        Table table = new Table();
        table.reserve(40_000);
        long reserved = table.footprint();

        long growth = table.fill(0, 40_000).footprint() - reserved;

        assertThat(growth).as("a reference and a hash each").isLessThan(40_000 * (Footprint.REFERENCE + 5L));
        assertThat(IntStream.range(0, 40_000)).allMatch(number -> table.get(key(number)) != null);
    }

    @Example
    void reservingLeavesATableThatHasElementsAlone() {
        Table table = new Table().fill(0, 10);
        long before = table.footprint();

        table.reserve(40_000);

        assertThat(table.footprint()).isEqualTo(before);
        assertThat(table.get(key(9))).isNotNull();
    }

    @Example
    void aReservationThatWasNotNeededIsGivenBack() {
        Table table = new Table();
        table.reserve(40_000);
        table.fill(0, 3);
        for (int i = 0; i < 10_000; i++) {
            table.shrinkStep();
        }
        assertThat(table.footprint()).isLessThan(1000);
        assertThat(IntStream.range(0, 3)).allMatch(number -> table.get(key(number)) != null);
    }

    @Example
    void givesItsMemoryBackAsItEmpties() {
        Table table = new Table();
        long empty = table.footprint();
        assertThat(table.fill(0, 50_000).footprint()).isBetween(50_000 * 16L, 50_000 * 32L);
        table.empty(0, 50_000);
        assertThat(table.footprint()).isEqualTo(empty);
    }

    @Example
    void removingAtRandomTakesEachElementOnce() {
        Table table = new Table().fill(0, 10_000);
        Set<Slice> removed = new HashSet<>();
        while (table.size() > 0) {
            Slice element = table.removeRandom();
            assertThat(removed.add(element) && table.get(element) == null).isTrue();
        }
        assertThat(removed).hasSize(10_000);
    }

    @Example
    void picksEveryElementAboutEquallyOften() {
        Table table = new Table().fill(0, 6150);
        Map<Slice, Integer> picks = new HashMap<>();
        for (int i = 0; i < table.size() * 100; i++) {
            picks.merge(table.random(), 1, Integer::sum);
        }
        assertThat(picks).hasSize(table.size());
        assertThat(picks.values()).allMatch(count -> count > 35 && count < 185);
    }

    private static Slice key(int number) {
        return Slice.of("key:" + number);
    }
}
