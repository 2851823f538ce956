package io.aevum.server.internal.structures.stream;

import static org.assertj.core.api.Assertions.assertThat;

import io.aevum.server.internal.bytes.Slice;
import io.aevum.server.internal.config.Config;
import io.aevum.server.internal.config.Settings;
import io.aevum.server.internal.structures.StoredFeature;
import io.aevum.server.internal.structures.TestStores;
import io.aevum.server.internal.structures.ValueStore;
import io.aevum.server.internal.structures.stream.ConsumerGroup.Delivery;
import io.aevum.server.internal.structures.stream.ConsumerGroup.Member;
import io.aevum.server.internal.structures.stream.StreamValue.Item;
import java.nio.charset.StandardCharsets;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Random;
import java.util.TreeMap;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.ShrinkingMode;

class StreamValueTest {
    private final Config config = new Config();
    private final ValueStore store = TestStores.of(config);

    @Property(seed = "21", tries = 60, shrinking = ShrinkingMode.OFF)
    void behavesAsASortedMap(@ForAll long seed) {
        Random random = new Random(seed);
        config.set(Settings.STREAM_NODE_MAX_ENTRIES, (long) random.nextInt(8));
        StreamValue stream = StreamValue.CODEC.empty().apply(store);
        long emptyFootprint = stream.footprint();
        NavigableMap<StreamId, Item> model = new TreeMap<>();
        for (int step = 0; step < 400; step++) {
            StreamId id = idUpTo(stream.lastId(), random);
            switch (random.nextInt(20)) {
                case 0, 1, 2, 3 -> assertThat(stream.delete(id)).isEqualTo(model.remove(id) != null);
                case 4 -> trim(stream, model, random);
                case 5 -> stream = stream.duplicate();
                case 6 ->
                    stream.setHistory(
                            model.isEmpty() ? StreamId.MIN : model.lastKey(), stream.entriesAdded(), StreamId.MIN);
                default -> append(stream, model, random);
            }
            StreamId to = idUpTo(stream.lastId(), random);
            NavigableMap<StreamId, Item> span = id.isAfter(to) ? new TreeMap<>() : model.subMap(id, true, to, true);
            int count = 1 + random.nextInt(20);
            assertThat(stream.range(id, to, count, false))
                    .isEqualTo(span.values().stream().limit(count).toList());
            assertThat(stream.range(id, to, count, true))
                    .isEqualTo(
                            span.descendingMap().values().stream().limit(count).toList());
            assertThat(stream.get(id)).isEqualTo(model.get(id));
            assertThat(stream.length()).isEqualTo(model.size());
            TestStores.compact(store, stream);
        }
        assertThat(stream.range(StreamId.MIN, StreamId.MAX, StreamValue.NO_LIMIT, false))
                .isEqualTo(List.copyOf(model.values()));
        stream.trim(0, null, false, StreamValue.NO_LIMIT);
        assertThat(stream.footprint()).isEqualTo(emptyFootprint);
        assertThat(TestStores.blocksAfterFreeing(store)).isZero();
    }

    @Property(seed = "22", tries = 24, shrinking = ShrinkingMode.OFF)
    void aGroupKnowsWhoHoldsEachPendingEntry(@ForAll long seed) {
        Random random = new Random(seed);
        StreamValue stream = StreamValue.CODEC.empty().apply(store);
        long emptyFootprint = stream.footprint();
        ConsumerGroup group = stream.addGroup(word("group"), StreamId.MIN, 0);
        long groupFootprint = stream.footprint();
        Map<StreamId, Slice> owners = new TreeMap<>();
        int steps = random.nextInt(8) == 0 ? 1500 : 300;
        for (int step = 0; step < steps; step++) {
            StreamId id = new StreamId(random.nextInt(steps / 10) + (random.nextBoolean() ? step : 0), 0);
            Member member = group.see(word("consumer" + random.nextInt(4)), step);
            switch (steps > 300 && step % 200 != 0 ? 2 + random.nextInt(10) : random.nextInt(12)) {
                case 0 -> {
                    group.remove(member);
                    owners.values().removeIf(member.name()::equals);
                }
                case 1 -> {
                    stream = stream.duplicate();
                    group = stream.group(group.name());
                }
                case 2, 3, 4 -> assertThat(group.acknowledge(id)).isEqualTo(owners.remove(id) != null);
                default -> {
                    group.put(new Delivery(id, member, step, 1));
                    owners.put(id, member.name());
                }
            }
            if (steps == 300 || step % 20 == 0) {
                TestStores.compact(store, stream);
                assertHolds(group, owners);
            }
        }
        List.copyOf(group.members()).forEach(group::remove);
        assertThat(stream.footprint()).isEqualTo(groupFootprint);
        stream.removeGroup(group.name());
        assertThat(stream.footprint()).isEqualTo(emptyFootprint);
        assertThat(TestStores.blocksAfterFreeing(store)).isZero();
    }

    @Property(seed = "24", tries = 20, shrinking = ShrinkingMode.OFF)
    void releasedEntriesComeFirstAndThenTheLongestIdle(@ForAll long seed) {
        Random random = new Random(seed);
        StreamValue stream = StreamValue.CODEC.empty().apply(store);
        ConsumerGroup group = stream.addGroup(word("group"), StreamId.MIN, 0);
        Map<StreamId, Long> times = new LinkedHashMap<>();
        long releasedTime = -1;
        for (int step = 0; step < 600; step++) {
            StreamId id = new StreamId(random.nextInt(300), 0);
            long millis = step > 100 && random.nextInt(4) == 0 ? releasedTime : random.nextInt(20);
            times.remove(id);
            if (random.nextInt(5) == 0) {
                group.acknowledge(id);
            } else {
                Member member = group.see(word("consumer" + random.nextInt(3)), step);
                group.put(millis == releasedTime ? Delivery.released(id, 1) : new Delivery(id, member, millis, 1));
                times.put(id, millis);
            }
            if (step % 50 == 49) {
                stream = stream.duplicate();
                group = stream.group(group.name());
                TestStores.compact(store, stream);
                assertThat(group.longestIdleFirst().map(Delivery::id).toList())
                        .isEqualTo(times.keySet().stream()
                                .sorted(Comparator.comparing(times::get))
                                .toList());
                assertThat(group.releasedCount()).isEqualTo(Collections.frequency(times.values(), releasedTime));
            }
        }
        assertThat(stream.feature()).isEqualTo(StoredFeature.RELEASED_ENTRIES);
        stream.removeGroup(group.name());
        assertThat(stream.feature()).isEqualTo(StoredFeature.NONE);
        assertThat(TestStores.blocksAfterFreeing(store)).isZero();
    }

    private static void assertHolds(ConsumerGroup group, Map<StreamId, Slice> owners) {
        assertThat(group.pending()
                        .from(StreamId.MIN)
                        .map(delivery ->
                                Map.entry(delivery.id(), delivery.owner().name()))
                        .toList())
                .isEqualTo(List.copyOf(owners.entrySet()));
        for (Member member : group.members()) {
            assertThat(member.pending().from(StreamId.MIN).map(Delivery::id).toList())
                    .isEqualTo(owners.keySet().stream()
                            .filter(id -> owners.get(id).equals(member.name()))
                            .toList());
        }
    }

    private static void append(StreamValue stream, Map<StreamId, Item> model, Random random) {
        StreamId last = stream.lastId();
        StreamId id = random.nextBoolean() ? last.next() : new StreamId(last.millis() + 1, 0);
        List<Slice> fields = Stream.generate(
                        () -> word(Integer.toString(random.nextInt(99)).repeat(random.nextInt(90))))
                .limit(2L + 2 * random.nextInt(3))
                .toList();
        stream.append(id, fields.toArray(Slice[]::new));
        model.put(id, new Item(id, fields));
    }

    /** An approximate trim may drop fewer than an exact one, but never more, and only the oldest. */
    private static void trim(StreamValue stream, NavigableMap<StreamId, Item> model, Random random) {
        StreamId minId = random.nextBoolean() ? idUpTo(stream.lastId(), random) : null;
        int maxLength = minId == null ? random.nextInt(model.size() + 2) : 0;
        long excess = minId == null
                ? Math.max(model.size() - maxLength, 0)
                : model.headMap(minId).size();
        boolean exact = random.nextBoolean();
        long limit = exact ? StreamValue.NO_LIMIT : 1 + random.nextInt(20);

        long dropped = stream.trim(maxLength, minId, !exact, limit);

        assertThat(dropped).isBetween(exact ? excess : 0, exact ? excess : Math.min(excess, limit));
        for (int i = 0; i < dropped; i++) {
            model.pollFirstEntry();
        }
    }

    private static StreamId idUpTo(StreamId last, Random random) {
        return new StreamId(Math.max(0, last.millis() + 1 - random.nextInt(20)), random.nextInt(3));
    }

    private static Slice word(String text) {
        return Slice.of(text.getBytes(StandardCharsets.ISO_8859_1));
    }
}
