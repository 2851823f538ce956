package io.aevum.server.internal.structures.hash;

import static io.aevum.server.internal.structures.DeadlineQueue.NEVER;
import static org.assertj.core.api.Assertions.assertThat;

import io.aevum.server.internal.bytes.Slice;
import io.aevum.server.internal.config.Config;
import io.aevum.server.internal.config.Settings;
import io.aevum.server.internal.structures.StoredBytes;
import io.aevum.server.internal.structures.TestStores;
import io.aevum.server.internal.structures.ValueStore;
import io.aevum.server.internal.structures.hash.Hash.Field;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.stream.Collectors;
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
        model.forEach((name, value) -> expected.add(new Field(name, value, NEVER)));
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

    @Property(seed = "13", tries = 30, shrinking = ShrinkingMode.OFF)
    void keepsTheTimesOfItsFieldsInBothForms(@ForAll long seed) {
        Random random = new Random(seed);
        config.set(Settings.HASH_MAX_LISTPACK_ENTRIES, (long) random.nextInt(150));
        config.set(Settings.HASH_MAX_LISTPACK_VALUE, 200L);
        StoredBytes stored = new StoredBytes();
        Hash hash = Hash.CODEC.empty().apply(store);
        Map<Slice, Field> model = new LinkedHashMap<>();
        for (int step = 0; step < 600; step++) {
            hash = random.nextBoolean() ? stored.reopen(hash, Hash.CODEC, store) : hash;
            changeAtRandom(hash, model, random, step < 20 || random.nextInt(4) == 0 ? NEVER : 1 + random.nextInt(500));
            assertThat(hash.nextExpiry())
                    .isEqualTo(model.values().stream()
                            .mapToLong(Field::expireAt)
                            .min()
                            .orElse(NEVER));
            stored.assertUntouched();
            TestStores.compact(store, hash);
            if (step % 20 == 0) {
                assertShows(hash, model, random.nextInt(600));
            }
        }
        assertShows(hash.duplicate(), model, 0);
        assertThat(TestStores.blocksAfterFreeing(store)).isZero();
    }

    private static void changeAtRandom(Hash hash, Map<Slice, Field> model, Random random, long time) {
        Slice name = Slice.of("f" + random.nextInt(200));
        Field old = model.get(name);
        assertThat(hash.expireAt(name)).isEqualTo(old == null ? Hash.NO_FIELD : old.expireAt());
        if (time != NEVER) {
            hash.allowExpiry();
        }
        int choice = random.nextInt(40);
        if (choice == 0 && hash.isTimed()) {
            long cutoff = random.nextInt(200);
            long due = model.values().stream()
                    .filter(field -> field.expireAt() < cutoff)
                    .count();
            assertThat(hash.removeExpired(cutoff, 20))
                    .hasSize((int) Math.min(due, 20))
                    .allMatch(removed -> model.remove(removed).expireAt() < cutoff);
        } else if (choice < 6) {
            assertThat(hash.remove(name)).isEqualTo(model.remove(name) != null);
        } else if (choice < 20 && old != null) {
            hash.setExpireAt(name, time);
            model.put(name, new Field(name, old.value(), time));
        } else {
            Field field = new Field(name, word(random), time);
            assertThat(hash.put(name, field.value(), time)).isEqualTo(model.put(name, field) == null);
        }
    }

    private static void assertShows(Hash hash, Map<Slice, Field> model, long cutoff) {
        Hash view = hash.asOf(cutoff);
        Set<Field> expected = model.values().stream()
                .filter(field -> field.expireAt() >= cutoff)
                .collect(Collectors.toSet());
        Set<Field> found = new HashSet<>();
        view.forEach(found::add);
        assertThat(found).isEqualTo(expected);
        assertThat(view.size()).isEqualTo(expected.size());
        model.forEach(
                (name, field) -> assertThat(view.get(name)).isEqualTo(expected.contains(field) ? field.value() : null));
        assertThat(expected.isEmpty() || expected.contains(view.random())).isTrue();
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
