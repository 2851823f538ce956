package io.aevum.server.internal.structures;

import static org.assertj.core.api.Assertions.assertThat;

import io.aevum.server.internal.bytes.Slice;
import io.aevum.server.internal.config.Config;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.ShrinkingMode;

class PackedListTest {
    /** On both sides of where a length takes another byte. */
    private static final int[] LENGTHS = {0, 1, 2, 127, 128, 16_383, 16_384};

    @Property(seed = "11", tries = 20, shrinking = ShrinkingMode.OFF)
    void behavesAsAListAndNeverWritesToStoredBytes(@ForAll long seed) {
        Random random = new Random(seed);
        StoredBytes stored = new StoredBytes();
        Scratch scratch = TestStores.of(new Config()).scratch();
        PackedList list = new PackedList(scratch);
        List<Slice> model = new ArrayList<>();
        for (int step = 0; step < 100; step++) {
            if (random.nextInt(3) == 0) {
                list = new PackedList(scratch, stored.store(list.bytes()));
            }
            int index = random.nextInt(model.size() + 1);
            int count = random.nextInt(Math.min(model.size() - index, 3) + 1);
            List<Slice> items =
                    Stream.generate(() -> item(random)).limit(random.nextInt(3)).toList();
            list.splice(list.skip(PackedList.FIRST, index), count, items.toArray(Slice[]::new));
            model.subList(index, index + count).clear();
            model.addAll(index, items);

            assertThat(itemsOf(list)).isEqualTo(model);
            assertThat(list.size()).isEqualTo(model.size());
            Slice sought = item(random);
            int found = model.indexOf(sought);
            assertThat(list.find(sought, 1))
                    .isEqualTo(found < 0 ? PackedList.NOT_FOUND : list.skip(PackedList.FIRST, found));
            stored.assertUntouched();
        }
    }

    private static Slice item(Random random) {
        return Slice.of((random.nextBoolean() ? "a" : "\u00ff").repeat(LENGTHS[random.nextInt(LENGTHS.length)]));
    }

    private static List<Slice> itemsOf(PackedList list) {
        List<Slice> items = new ArrayList<>();
        for (int position = PackedList.FIRST; position < list.end(); position = list.next(position)) {
            items.add(list.get(position));
        }
        return items;
    }
}
