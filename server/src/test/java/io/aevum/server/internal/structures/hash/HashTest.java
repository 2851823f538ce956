package io.aevum.server.internal.structures.hash;

import static org.assertj.core.api.Assertions.assertThat;

import io.aevum.server.internal.bytes.Slice;
import io.aevum.server.internal.config.Config;
import io.aevum.server.internal.config.Settings;
import io.aevum.server.internal.structures.StoredBytes;
import io.aevum.server.internal.structures.TestStores;
import io.aevum.server.internal.structures.ValueStore;
import io.aevum.server.internal.structures.hash.Hash.Field;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import net.jqwik.api.Example;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.ShrinkingMode;

class HashTest {
    private final Config config = new Config();
    private final ValueStore store = TestStores.of(config);

    @Property(seed = "12", tries = 40, shrinking = ShrinkingMode.OFF)
    void behavesAsAMapThatKeepsItsOrderWhilePacked(@ForAll long seed) {
        Random random = new Random(seed);
        long maxEntries = random.nextInt(60);
        long maxLength = 140 + random.nextInt(30);
        config.set(Settings.HASH_MAX_LISTPACK_ENTRIES, maxEntries);
        config.set(Settings.HASH_MAX_LISTPACK_VALUE, maxLength);
        StoredBytes stored = new StoredBytes();
        Hash hash = Hash.CODEC.empty().apply(store);
        Map<Slice, Slice> model = new LinkedHashMap<>();
        boolean packed = true;
        for (int step = 0; step < 300; step++) {
            hash = random.nextBoolean() ? stored.reopen(hash, Hash.CODEC, store) : hash;
            Slice name = word(random);
            assertThat(hash.get(name)).isEqualTo(model.get(name));
            if (random.nextInt(3) == 0) {
                assertThat(hash.remove(name)).isEqualTo(model.remove(name) != null);
            } else {
                Slice value = word(random);
                assertThat(hash.put(name, value)).isEqualTo(model.put(name, value) == null);
                packed &= model.size() <= maxEntries && Math.max(name.length(), value.length()) <= maxLength;
            }
            assertThat(hash.size()).isEqualTo(model.size());
            assertThat(hash.encoding()).isEqualTo(packed ? "listpack" : "hashtable");
            stored.assertUntouched();
            TestStores.compact(store, hash);
        }
        List<Field> expected = new ArrayList<>();
        model.forEach((name, value) -> expected.add(new Field(name, value)));
        assertThat(hash.random()).isIn(expected);
        Hash copy = hash.duplicate();
        model.keySet().forEach(hash::remove);
        assertThat(hash.isExhausted()).isTrue();
        List<Field> found = new ArrayList<>();
        copy.forEach(found::add);
        assertThat(found).containsExactlyInAnyOrderElementsOf(expected);
        assertThat(!packed || found.equals(expected)).as("in order of arrival").isTrue();
        assertThat(TestStores.blocksAfterFreeing(store)).isZero();
    }

    @Example
    void itsFootprintFollowsItsValues() {
        Hash hash = Hash.CODEC.empty().apply(store);
        hash.put(Slice.of("kept"), Slice.of(new byte[5000]));
        long before = hash.footprint();
        hash.put(Slice.of("f"), Slice.of(new byte[50_000]));
        hash.put(Slice.of("f"), Slice.of(new byte[10_000]));
        assertThat(hash.footprint() - before).isBetween(10_000L, 10_400L);
        hash.remove(Slice.of("f"));
        assertThat(hash.footprint()).isEqualTo(before);
    }

    /** Names and values come from one small stock, so that a value often looks like a name. */
    private static Slice word(Random random) {
        return Slice.of("w".repeat(3 * random.nextInt(50)));
    }
}
