package io.aevum.server.internal.structures;

import static org.assertj.core.api.Assertions.assertThat;

import io.aevum.server.internal.bytes.Slice;
import io.aevum.server.internal.memory.Account;
import io.aevum.server.internal.memory.AllocationRefusedError;
import io.aevum.server.internal.memory.Allocator;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import net.jqwik.api.Example;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.ShrinkingMode;

class HashTableTest {
    /** A table with the blocks of its elements, each of which is just a key. */
    private static final class Table {
        final Allocator allocator = new Allocator(TestStores.TINY);
        final Account slots = new Account(allocator);
        final Account elements = new Account(allocator);
        final HashTable table = new HashTable(slots, 0);

        int size() {
            return table.size();
        }

        boolean has(Slice key) {
            return table.get(key) != Allocator.NONE;
        }

        Slice keyOf(long element) {
            return table.keyOf(element, new Slice()).copy();
        }

        /** Returns whether it replaced an element. */
        boolean put(Slice key) {
            long old = table.get(key);
            long element = elements.allocate(Varints.sizeOf(key));
            Varints.writeString(allocator.array(element), Allocator.offset(element), key);
            if (old == Allocator.NONE) {
                table.add(key.keyedHash(), element);
            } else {
                table.replace(key.keyedHash(), old, element);
                elements.freeNow(old);
            }
            return old != Allocator.NONE;
        }

        boolean remove(Slice key) {
            long element = table.get(key);
            if (element != Allocator.NONE) {
                table.remove(key.keyedHash(), element);
                elements.freeNow(element);
            }
            return element != Allocator.NONE;
        }

        Table fill(int from, int to) {
            IntStream.range(from, to).forEach(number -> put(key(number)));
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
                boolean found = table.has(key);
                boolean displaced = add ? table.put(key) : table.remove(key);
                assertThat(found == present && displaced == present).isTrue();
                if (add) {
                    model.add(key);
                } else {
                    model.remove(key);
                }
            }
            table.table.shrinkStep();
            List<Slice> contents = new ArrayList<>();
            table.table.forEach(element -> contents.add(table.keyOf(element)));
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
            cursor = table.table.scan(
                    cursor, 1 + table.size() / 12, element -> visits.merge(table.keyOf(element), 1, Integer::sum));
            int newEnd = lasting + (random.nextBoolean() ? 0 : random.nextInt(20_000));
            table.fill(end, newEnd).empty(newEnd, end);
            end = newEnd;
        } while (cursor != HashTable.SCAN_START);
        assertThat(visits.values()).containsOnly(1);
        assertThat(IntStream.range(0, lasting)).allMatch(number -> visits.containsKey(key(number)));
    }

    @Property(seed = "8", tries = 10, shrinking = ShrinkingMode.OFF)
    void aWalkDeliversEachElementOfItsInstantOnceWhileOthersComeAndGo(@ForAll long seed) {
        Random random = new Random(seed);
        int passing = 6000;
        int end = passing + 1 + random.nextInt(3000);
        Table table = new Table().fill(0, passing / 2).fill(passing, end).fill(passing / 2, passing);
        List<Slice> met = new ArrayList<>();
        table.table.beginWalk(element -> met.add(table.keyOf(element)));
        while (table.table.isWalking()) {
            int before = met.size();
            table.table.advanceWalk(200);
            assertThat(met.size() - before).isLessThanOrEqualTo(202);
            int start = random.nextInt(passing - 1000);
            table.empty(start, start + random.nextInt(1000));
            table.fill(start, start + random.nextInt(300));
            table.fill(end + start, end + start + random.nextInt(100));
        }
        assertThat(met).hasSize(end);
        assertThat(Set.copyOf(met))
                .isEqualTo(IntStream.range(0, end).mapToObj(HashTableTest::key).collect(Collectors.toSet()));
    }

    @Example
    void aReservedTableTakesItsElementsWithoutNewSegments() {
        Table table = new Table();
        table.table.reserve(40_000);
        long reserved = table.slots.bytes();

        long growth = table.fill(0, 40_000).slots.bytes() - reserved;

        assertThat(growth).isZero();
        assertThat(IntStream.range(0, 40_000)).allMatch(number -> table.has(key(number)));
    }

    @Example
    void reservingLeavesATableThatHasElementsAlone() {
        Table table = new Table().fill(0, 10);
        long before = table.slots.bytes();

        table.table.reserve(40_000);

        assertThat(table.slots.bytes()).isEqualTo(before);
        assertThat(table.has(key(9))).isTrue();
    }

    @Example
    void aReservationThatWasNotNeededIsGivenBack() {
        Table table = new Table();
        table.table.reserve(40_000);
        table.fill(0, 3);
        table.table.trimReservation();
        assertThat(table.slots.bytes()).isLessThan(1000);
        assertThat(IntStream.range(0, 3)).allMatch(number -> table.has(key(number)));
    }

    @Example
    void givesItsMemoryBackAsItEmpties() {
        Table table = new Table();
        long empty = table.slots.bytes();
        assertThat(table.fill(0, 50_000).slots.bytes()).isBetween(50_000 * 11L, 50_000 * 15L);
        table.empty(0, 50_000);
        assertThat(table.slots.bytes()).isEqualTo(empty);
    }

    @Example
    void removingAtRandomTakesEachElementOnce() {
        Table table = new Table().fill(0, 10_000);
        Set<Slice> removed = new HashSet<>();
        while (table.size() > 0) {
            Slice element = table.keyOf(table.table.random());
            assertThat(removed.add(element) && table.remove(element)).isTrue();
        }
        assertThat(removed).hasSize(10_000);
    }

    @Example
    void picksEveryElementAboutEquallyOften() {
        Table table = new Table().fill(0, 6150);
        Map<Slice, Integer> picks = new HashMap<>();
        for (int i = 0; i < table.size() * 100; i++) {
            picks.merge(table.keyOf(table.table.random()), 1, Integer::sum);
        }
        assertThat(picks).hasSize(table.size());
        assertThat(picks.values()).allMatch(count -> count > 35 && count < 185);
    }

    @Example
    void anAdditionThatIsRefusedLeavesNoTrace() {
        Table table = new Table();
        for (int number = 0; number < 12_000; number++) {
            long hash = key(number).keyedHash();
            for (int allowed = 0; allowed < 2; allowed++) {
                int[] left = {allowed};
                long blocks = table.allocator.blockCount();
                table.allocator.refuseWhen(length -> left[0]-- == 0);
                try {
                    table.table.makeRoom(hash);
                } catch (AllocationRefusedError e) {
                    assertThat(table.allocator.blockCount()).isEqualTo(blocks);
                }
            }
            table.allocator.refuseWhen(null);
            table.put(key(number));
        }
        assertThat(IntStream.range(0, 12_000)).allMatch(number -> table.has(key(number)));

        table.allocator.refuseWhen(length -> true);
        table.empty(0, 12_000);
        assertThat(table.size()).isZero();
    }

    private static Slice key(int number) {
        return Slice.of("key:" + number);
    }
}
