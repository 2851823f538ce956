package io.aevum.server.internal.keyspace;

import static io.aevum.server.internal.keyspace.Database.KEEP_EXPIRY;
import static io.aevum.server.internal.keyspace.Database.NO_EXPIRY;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.aevum.server.internal.bytes.Slice;
import io.aevum.server.internal.config.Config;
import io.aevum.server.internal.structures.TestStores;
import java.lang.ref.WeakReference;
import java.time.Clock;
import java.time.Instant;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import net.jqwik.api.Example;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.ShrinkingMode;
import net.jqwik.api.lifecycle.BeforeTry;

class KeyspaceTest {
    private static final long NOW = 1_000_000;

    private record Stored(String value, long expireAt) {
        static Stored of(Entry entry) {
            return new Stored(entry.string().toString(), entry.expireAt());
        }
    }

    private final ServerClock clock = new ServerClock(Clock.fixed(Instant.ofEpochMilli(NOW), ZoneOffset.UTC));
    private final Map<String, Stored> model = new HashMap<>();
    private Keyspace keyspace;
    private Database db;

    @BeforeTry
    void startEmpty() {
        keyspace = new Keyspace(TestStores.of(new Config()), clock);
        db = keyspace.database(1);
        model.clear();
    }

    @Property(seed = "8", tries = 30, shrinking = ShrinkingMode.OFF)
    void behavesAsAMapAndCountsItsBytesExactly(@ForAll long seed) {
        long emptyBytes = keyspace.footprint();
        change(new Random(seed), 2000);

        Map<String, Stored> contents = new HashMap<>();
        db.forEach(entry -> contents.put(entry.key().toString(), Stored.of(entry)));
        assertThat(contents).isEqualTo(model);
        assertThat((long) db.expiringSize())
                .isEqualTo(model.values().stream()
                        .filter(stored -> stored.expireAt != NO_EXPIRY)
                        .count());

        model.keySet().forEach(key -> db.delete(Slice.of(key)));
        assertThat(keyspace.footprint()).isEqualTo(emptyBytes);
        assertThat(TestStores.blocksAfterFreeing(keyspace.store())).isZero();
    }

    @Property(seed = "9", tries = 30, shrinking = ShrinkingMode.OFF)
    void aSnapshotIsTheDataAtOneInstantWhateverIsWrittenMeanwhile(@ForAll long seed) {
        Random random = new Random(seed);
        for (int round = 0; round < 3; round++) {
            change(random, 500);
            Map<String, Stored> atStart = new HashMap<>(model);
            Map<String, Stored> saved = new HashMap<>();
            Snapshot snapshot = keyspace.snapshot((index, entry) -> {
                assertThat(index).isEqualTo(1);
                assertThat(saved.put(entry.key().toString(), Stored.of(entry))).isNull();
            });
            while (!snapshot.isComplete()) {
                change(random, 20);
                if (random.nextInt(100) == 0) {
                    keyspace.flush(List.of(db));
                    model.clear();
                }
                snapshot.advance(5);
            }
            assertThat(saved).isEqualTo(atStart);
        }
    }

    @Example
    void bytesThatAReplyHasLeasedNeverChange() {
        Slice key = Slice.of("large");
        db.strings().put(key, Slice.of("a".repeat(5000)), NO_EXPIRY, Event.SET);
        for (Runnable write : List.<Runnable>of(
                () -> db.strings().write(key, 10, Slice.of("b"), Event.SETRANGE),
                () -> db.strings().put(key, Slice.of("c".repeat(5000)), NO_EXPIRY, Event.SET))) {
            Slice value = db.lookUpStringForRead(key);
            assertThat(value.lease()).isNotNull();
            Slice sent = value.range(0, value.length());
            String before = sent.toString();
            write.run();
            keyspace.store().endCommand();
            assertThat(sent).hasToString(before).isNotEqualTo(db.lookUpStringForRead(key));
        }
    }

    @Example
    void closingLetsGoOfThePagesThoughTheKeyspaceIsStillReferredTo() {
        change(new Random(1), 2000);
        db.strings().put(Slice.of("k"), Slice.of("v"), NO_EXPIRY, Event.SET);
        WeakReference<byte[]> page =
                new WeakReference<>(db.lookUpStringForRead(Slice.of("k")).array());

        keyspace.close();

        await().until(() -> {
            System.gc();
            return page.get() == null;
        });
    }

    @Example
    void announcesEachChangeAndEachExpiry() {
        List<String> heard = new ArrayList<>();
        keyspace.changes()
                .setListening(
                        new Changes.Listener() {
                            @Override
                            public void onChange(Database database, Slice key, Event event) {
                                heard.add(event + " " + key);
                            }

                            @Override
                            public void beforeFlush(List<Database> databases) {
                                heard.add("flush " + databases.get(0).index());
                            }
                        },
                        true);
        db.strings().put(Slice.of("a"), Slice.of("1"), NO_EXPIRY, Event.SET);
        db.transfers().move(Slice.of("a"), db, Slice.of("b"));
        db.strings().put(Slice.of("b"), Slice.of("2"), NOW - 1, Event.SET);
        db.delete(Slice.of("b"));
        keyspace.flush(List.of(db));
        assertThat(heard)
                .containsExactly(
                        "NEW a",
                        "SET a",
                        "NEW b",
                        "RENAME_FROM a",
                        "RENAME_TO b",
                        "OVERWRITTEN b",
                        "SET b",
                        "EXPIRE b",
                        "EXPIRED b",
                        "flush 1");
    }

    @Example
    void anExpiryCycleThatRunsOutOfTimeLeavesTheRestToTheNext() {
        for (int i = 0; i < 1000; i++) {
            db.strings().put(Slice.of("key" + i), Slice.of("v"), NOW - 1, Event.SET);
        }
        ActiveExpiry expiry = new ActiveExpiry(keyspace);
        expiry.cycle(0);
        assertThat(db.size()).isBetween(900, 999);
        expiry.cycle(Long.MAX_VALUE / 2);
        assertThat(db.size()).isZero();
    }

    /** Keys and values straddle the lengths at which the layout changes. */
    private void change(Random random, int count) {
        for (int i = 0; i < count; i++) {
            String key = randomKey(random);
            String value = String.valueOf((char) random.nextInt(256))
                    .repeat(random.nextInt(20) + (random.nextInt(5) == 0 ? 1015 : 0));
            change(random, key, value, model.getOrDefault(key, new Stored("", NO_EXPIRY)));
            keyspace.store().endCommand();
        }
    }

    private void change(Random random, String key, String value, Stored old) {
        long later = NOW + 1 + random.nextInt(1000);
        Slice name = Slice.of(key);
        switch (random.nextInt(model.containsKey(key) ? 7 : 3)) {
            case 0, 1 -> {
                long expireAt = new long[] {NO_EXPIRY, KEEP_EXPIRY, later}[random.nextInt(3)];
                db.strings().put(name, Slice.of(value), expireAt, Event.SET);
                model.put(key, new Stored(value, expireAt == KEEP_EXPIRY ? old.expireAt : expireAt));
            }
            case 2 -> {
                int offset = random.nextInt(old.value.length() + 3);
                db.strings().write(name, offset, Slice.of(value), Event.SETRANGE);
                StringBuilder text = new StringBuilder(old.value);
                text.setLength(Math.max(text.length(), offset));
                model.put(
                        key,
                        new Stored(
                                text.replace(offset, offset + value.length(), value)
                                        .toString(),
                                old.expireAt));
            }
            case 3 -> {
                db.delete(name);
                model.remove(key);
            }
            case 4 -> {
                db.expire(name, later);
                model.put(key, new Stored(old.value, later));
            }
            case 5 -> {
                db.persist(name);
                model.put(key, new Stored(old.value, NO_EXPIRY));
            }
            default -> {
                String target = randomKey(random);
                if (!target.equals(key)) {
                    db.transfers().move(name, db, Slice.of(target));
                    model.put(target, model.remove(key));
                }
            }
        }
    }

    private static String randomKey(Random random) {
        return "k".repeat(random.nextInt(4) == 0 ? 250 + random.nextInt(8) : 0) + random.nextInt(50);
    }
}
