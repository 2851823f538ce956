package io.aevum.server.internal.structures.list;

import static org.assertj.core.api.Assertions.assertThat;

import io.aevum.server.internal.bytes.Slice;
import io.aevum.server.internal.config.Config;
import io.aevum.server.internal.config.Settings;
import io.aevum.server.internal.structures.TestStores;
import io.aevum.server.internal.structures.ValueStore;
import io.aevum.server.internal.structures.list.ListValue.End;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import net.jqwik.api.Example;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.ShrinkingMode;

class ListValueTest {
    private static final int[] NODE_SIZES = {Integer.MIN_VALUE, -2, -1, 0, 1, 2, 5, 128};
    private static final int[] LENGTHS = {0, 1, 2, 9, 127, 128, 1500, 4090, 16_384};

    @Property(seed = "5", tries = 120, shrinking = ShrinkingMode.OFF)
    void behavesAsAnArrayListInEveryForm(@ForAll long seed) {
        Random random = new Random(seed);
        Config config = new Config();
        ValueStore store = TestStores.of(config);
        ListValue list = ListValue.CODEC.empty().apply(store);
        List<Slice> model = new ArrayList<>();
        int lengths = 1 + random.nextInt(LENGTHS.length);
        for (int step = 0; step < 600; step++) {
            if (step % 250 == 0) {
                config.set(Settings.LIST_MAX_LISTPACK_SIZE, NODE_SIZES[random.nextInt(NODE_SIZES.length)]);
            }
            Slice packed = list.packed();
            Slice stored = Slice.of(packed == null ? "" : "key" + packed + "more");
            Slice untouched = stored.copy();
            if (packed != null && random.nextBoolean()) {
                list = ListValue.CODEC.unpack().apply(store, stored.range(3, packed.length()));
            }
            String letter = Character.toString('a' + random.nextInt(20));
            change(list, model, Slice.of(letter.repeat(LENGTHS[random.nextInt(lengths)])), random);
            assertThat(stored).isEqualTo(untouched);
            assertThat(list.size()).isEqualTo(model.size());
            if (!model.isEmpty()) {
                int index = random.nextInt(model.size());
                assertThat(list.get(index)).isEqualTo(model.get(index));
                assertThat(list.peek(End.RIGHT)).isEqualTo(model.get(model.size() - 1));
            }
            if (step % 20 == 0) {
                TestStores.compact(store, list);
                assertHolds(list, model);
            }
        }
        ListValue copy = list.duplicate();
        list.drop(End.LEFT, Long.MAX_VALUE);
        assertHolds(copy, model);
        assertThat(list.footprint()).as("no more than its head").isLessThanOrEqualTo(160);
        assertThat(TestStores.blocksAfterFreeing(store)).isZero();
    }

    @Example
    void takesLittleMoreThanItsBytesHoweverItWasBuilt() {
        Slice kept = Slice.of("k".repeat(18));
        Slice removed = Slice.of("r".repeat(18));
        ListValue list = ListValue.CODEC.empty().apply(TestStores.of(new Config()));
        for (int i = 0; i < 100_000; i++) {
            list.push(i % 2 == 0 ? End.LEFT : End.RIGHT, i % 101 == 0 ? kept : removed);
        }
        assertThat(list.footprint()).isBetween(20 * list.size(), 21 * list.size());
        Random random = new Random(1);
        for (int i = 0; i < 2000; i++) {
            list.insert(random.nextInt(100_000), removed);
        }
        assertThat(list.footprint()).isBetween(20 * list.size(), 21 * list.size());
        list.remove(removed, Long.MAX_VALUE, End.RIGHT);
        assertThat(list.footprint()).isBetween(20 * list.size(), 22 * list.size());
        list.drop(End.LEFT, list.size() - 1);
        assertThat(list.footprint()).isLessThan(256);
    }

    private static void change(ListValue list, List<Slice> model, Slice element, Random random) {
        End end = random.nextBoolean() ? End.LEFT : End.RIGHT;
        int size = model.size();
        switch (size == 0 ? 0 : random.nextInt(9)) {
            case 1, 2 -> {
                int index = random.nextInt(size + 1);
                list.insert(index, element);
                model.add(index, element);
            }
            case 3 -> {
                int index = random.nextInt(size);
                list.set(index, element);
                model.set(index, element);
            }
            case 4 -> {
                int count = random.nextInt(random.nextInt(20) == 0 ? size + 1 : 2);
                list.drop(end, count);
                (end == End.LEFT ? model.subList(0, count) : model.subList(size - count, size)).clear();
            }
            case 5 -> {
                int limit = 1 + random.nextInt(4);
                for (int i = 0; i < limit && model.contains(element); i++) {
                    model.remove(end == End.LEFT ? model.indexOf(element) : model.lastIndexOf(element));
                }
                assertThat(list.remove(element, limit, end)).isEqualTo(size - model.size());
            }
            default -> {
                list.push(end, element);
                model.add(end == End.LEFT ? 0 : size, element);
            }
        }
    }

    private static void assertHolds(ListValue list, List<Slice> model) {
        List<Slice> forwards = new ArrayList<>();
        list.forEach(forwards::add);
        assertThat(forwards).isEqualTo(model);
        if (!model.isEmpty()) {
            List<Slice> backwards = new ArrayList<>();
            ListValue.Cursor cursor = list.cursor(End.RIGHT, 0);
            model.forEach(ignored -> backwards.add(cursor.next().copy()));
            Collections.reverse(backwards);
            assertThat(backwards).isEqualTo(model);
        }
    }
}
