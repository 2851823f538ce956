package io.aevum.server.internal.rdb;

import static org.assertj.core.api.Assertions.assertThat;

import io.aevum.server.internal.bytes.Slice;
import io.aevum.server.internal.config.Config;
import io.aevum.server.internal.keyspace.Database;
import io.aevum.server.internal.keyspace.Entry;
import io.aevum.server.internal.keyspace.Event;
import io.aevum.server.internal.keyspace.Keyspace;
import io.aevum.server.internal.keyspace.ServerClock;
import io.aevum.server.internal.keyspace.Snapshot;
import io.aevum.server.internal.rdb.encoding.RdbInput;
import io.aevum.server.internal.rdb.encoding.RdbOutput;
import io.aevum.server.internal.structures.Type;
import io.aevum.server.internal.structures.Value;
import io.aevum.server.internal.structures.ValueCodec;
import io.aevum.server.internal.structures.hash.Hash;
import io.aevum.server.internal.structures.list.ListValue;
import io.aevum.server.internal.structures.list.ListValue.End;
import io.aevum.server.internal.structures.set.SetValue;
import io.aevum.server.internal.structures.sortedset.SortedSet;
import io.aevum.server.internal.structures.stream.ConsumerGroup;
import io.aevum.server.internal.structures.stream.StreamId;
import io.aevum.server.internal.structures.stream.StreamValue;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.time.Clock;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.function.Consumer;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.ShrinkingMode;

/** Large keys of every type are written a step at a time, with changes between the steps, and read back in steps. */
class SlicedValueTest {
    private static final int ELEMENTS = 2000;
    private static final int STRING_BYTES = 400_000;
    private static final long FAR_FUTURE = 1L << 44;
    private static final Slice LONG_VALUE = Slice.of("long".repeat(17_000));
    private static final Slice GROUP = Slice.of("group");

    /** Keeps all in memory. */
    private static final class Output implements SnapshotOutput {
        final RdbOutput main = new RdbOutput();
        final RdbOutput staging = new RdbOutput();
        boolean failed;

        @Override
        public RdbOutput main() {
            return main;
        }

        @Override
        public RdbOutput staging() {
            return staging;
        }

        @Override
        public Aside newAside() {
            RdbOutput held = new RdbOutput();
            return new Aside() {
                @Override
                public void fill(Runnable writing) {
                    writing.run();
                    staging.moveTo(held);
                }

                @Override
                public void moveToMain() {
                    held.moveTo(main);
                }
            };
        }

        @Override
        public void fail(Throwable cause) {
            throw new AssertionError(cause);
        }

        @Override
        public boolean hasFailed() {
            return failed;
        }
    }

    private Random random;
    private Keyspace keyspace;

    @Property(tries = 12, seed = "17", shrinking = ShrinkingMode.OFF)
    void aSnapshotHasEachAsItWasAndLeavesNoBlockBehind(@ForAll long seed) throws IOException {
        random = new Random(seed);
        keyspace = newKeyspace();
        for (Type type : Type.values()) {
            keyspace.databases().subList(0, 2).forEach(db -> fill(db, type));
        }
        if (random.nextBoolean()) {
            save(true); // One that fails must leave the values fit for the next.
        }
        Map<String, String> before = contents(keyspace);
        byte[] file = save(false);

        Keyspace loaded = newKeyspace();
        RdbReader reader = read(file, loaded, false);
        assertThat(contents(loaded)).isEqualTo(before);
        assertThat(read(file, newKeyspace(), true).keysLoaded()).isEqualTo(reader.keysLoaded());
        for (Keyspace each : List.of(keyspace, loaded)) {
            each.flush(each.databases());
            each.housekeeping().purge();
            assertThat(each.store().allocator().blockCount()).isZero();
        }
    }

    private byte[] save(boolean fails) {
        Output output = new Output();
        RdbWriter writer = new RdbWriter(
                output, RdbFormat.holding(keyspace.newestFeature()), keyspace.store(), List.of(), 0, Map.of());
        Snapshot snapshot = keyspace.snapshot(writer::write);
        int changesPerStep = 1 + random.nextInt(8);
        while (writer.hasLargeKeys() || !snapshot.isComplete()) {
            for (int i = random.nextInt(changesPerStep + 1); i > 0; i--) {
                change();
            }
            output.failed |= fails && random.nextInt(100) == 0;
            if (writer.hasLargeKeys()) {
                writer.advance();
            } else {
                snapshot.advance(1);
            }
        }
        writer.end();
        output.main.writeLittleEndian(0, Long.BYTES);
        ByteArrayOutputStream file = new ByteArrayOutputStream();
        output.main.drainTo(file::write);
        return file.toByteArray();
    }

    private void fill(Database db, Type type) {
        db.strings().put(Slice.of("small" + type), word(), Database.NO_EXPIRY, Event.SET);
        if (type == Type.STRING) {
            db.strings().write(Slice.of(type.label()), STRING_BYTES, word(), Event.SET);
        }
        for (int i = 0; i < ELEMENTS; i++) {
            change(db, type, true);
        }
    }

    private void change() {
        Database db = keyspace.database(random.nextInt(2));
        Type type = Type.values()[random.nextInt(Type.values().length)];
        Slice key = Slice.of(type.label());
        int choice = random.nextInt(1500);
        if (choice == 0) {
            db.delete(key);
        } else if (choice == 1 && db.contains(key)) {
            db.transfers().move(key, db, Slice.of("renamed"));
        } else if (choice == 2 && random.nextInt(4) == 0) {
            keyspace.flush(List.of(db));
        } else if (choice < 10) {
            keyspace.housekeeping().purge();
        } else if (choice < 50) {
            db.strings().put(Slice.of("small" + type), word(), Database.NO_EXPIRY, Event.SET);
        } else {
            change(db, type, false);
        }
        keyspace.store().endCommand();
    }

    private void change(Database db, Type type, boolean onlyAdds) {
        Slice key = Slice.of(type.label());
        int choice = onlyAdds ? 0 : random.nextInt(8);
        switch (type) {
            case STRING ->
                db.strings()
                        .write(
                                key,
                                db.contains(key) ? random.nextInt(STRING_BYTES + 1000) : STRING_BYTES,
                                word(),
                                Event.SET);
            case HASH ->
                edit(db, Hash.CODEC, hash -> {
                    if (choice < 5 && db.index() == 1 && random.nextBoolean()) {
                        hash.allowExpiry();
                        hash.put(word(), word(), FAR_FUTURE + random.nextInt(1000));
                    } else if (choice < 5) {
                        hash.put(word(), word());
                    } else {
                        hash.remove(word());
                    }
                });
            case SET ->
                edit(db, SetValue.CODEC, set -> {
                    if (choice < 5) {
                        set.add(word());
                    } else {
                        set.remove(word());
                    }
                });
            case ZSET -> edit(db, SortedSet.CODEC, set -> change(set, choice));
            case LIST -> edit(db, ListValue.CODEC, list -> change(list, choice));
            case STREAM -> edit(db, StreamValue.CODEC, stream -> change(stream, choice));
        }
    }

    private <V extends Value> void edit(Database db, ValueCodec<V> codec, Consumer<V> change) {
        Slice key = Slice.of(codec.type().label());
        V value = db.lookUpForWriteOrEmpty(key, codec);
        change.accept(value);
        db.commit(key, value, Event.SET);
    }

    private void change(SortedSet set, int choice) {
        if (choice < 6 || set.size() == 0) {
            set.put(word(), random.nextInt(500));
        } else if (choice == 6) {
            set.remove(word());
        } else {
            int start = random.nextInt(set.size());
            set.removeRange(start, Math.min(random.nextInt(20), set.size() - start));
        }
    }

    private void change(ListValue list, int choice) {
        End end = random.nextBoolean() ? End.LEFT : End.RIGHT;
        switch (list.size() == 0 ? 0 : choice) {
            case 3 -> list.set(random.nextLong(list.size()), word());
            case 4 -> list.insert(random.nextLong(list.size()), word());
            case 5 -> list.remove(word(), 2, end);
            case 6 -> list.drop(end, random.nextInt(10) == 0 ? 300 : 1);
            default -> list.push(end, word());
        }
    }

    private void change(StreamValue stream, int choice) {
        ConsumerGroup group =
                stream.group(GROUP) == null ? stream.addGroup(GROUP, StreamId.MIN, 0) : stream.group(GROUP);
        StreamId some = new StreamId(1 + random.nextLong(stream.lastId().millis() + 1), 0);
        ConsumerGroup.Member member = group.see(Slice.of("consumer" + random.nextInt(3)), random.nextInt(1000));
        switch (choice) {
            case 2 -> stream.delete(some);
            case 3 -> stream.trim(stream.length() * 49 / 50, null, random.nextBoolean(), StreamValue.NO_LIMIT);
            case 4 -> group.acknowledge(some);
            case 5 -> group.put(ConsumerGroup.Delivery.released(some, 1));
            case 6 -> group.put(new ConsumerGroup.Delivery(some, member, random.nextInt(1000), 2));
            case 7 -> {
                if (random.nextInt(30) == 0) {
                    stream.removeGroup(GROUP);
                } else if (random.nextInt(30) == 0) {
                    group.remove(member);
                }
            }
            default -> {
                StreamId id = new StreamId(stream.lastId().millis() + 1, 0);
                stream.append(id, new Slice[] {Slice.of("field"), id.millis() == ELEMENTS / 2 ? LONG_VALUE : word()});
                group.put(
                        choice == 0 && random.nextInt(8) == 0
                                ? ConsumerGroup.Delivery.released(id, 1)
                                : new ConsumerGroup.Delivery(id, member, random.nextInt(1000), 1));
            }
        }
    }

    private Slice word() {
        int number = random.nextInt(2 * ELEMENTS);
        return Slice.of(number + "-".repeat(number % 50));
    }

    private static Keyspace newKeyspace() {
        return new Keyspace(new Config(), new ServerClock(Clock.systemUTC()));
    }

    private static RdbReader read(byte[] file, Keyspace target, boolean onlyChecks) throws IOException {
        RdbInput in = new RdbInput(new ByteArrayInputStream(file), file.length);
        RdbReader reader = new RdbReader(in, target.store().config(), target, source -> {}, false);
        if (onlyChecks) {
            reader.onlyCheck();
        }
        for (long offset = 0; reader.next(); offset = in.offset()) {
            assertThat(in.offset() - offset).isLessThan(80_000);
            target.housekeeping().runSlice();
        }
        return reader;
    }

    private static Map<String, String> contents(Keyspace of) {
        Map<String, String> contents = new TreeMap<>();
        of.databases()
                .forEach(db -> db.forEach(entry -> contents.put(db.index() + " " + entry.key(), describe(entry))));
        return contents;
    }

    private static String describe(Entry entry) {
        List<String> parts = new ArrayList<>();
        switch (entry.type()) {
            case STRING -> parts.add(entry.string().toString());
            case LIST -> entry.value(ListValue.CODEC).forEach(element -> parts.add(element.toString()));
            case SET -> entry.value(SetValue.CODEC).forEach(member -> parts.add(member.toString()));
            case HASH -> entry.value(Hash.CODEC).forEach(field -> parts.add(field.toString()));
            case ZSET -> entry.value(SortedSet.CODEC).forEach(member -> parts.add(member.toString()));
            case STREAM -> describe(entry.value(StreamValue.CODEC), parts);
        }
        if (entry.type() == Type.SET || entry.type() == Type.HASH) {
            parts.sort(null);
        }
        return entry.type() + " of " + parts.size() + " with hash " + parts.hashCode();
    }

    private static void describe(StreamValue stream, List<String> parts) {
        parts.add(stream.lastId() + " " + stream.maxDeletedId() + " " + stream.entriesAdded());
        stream.walk(StreamId.MIN, StreamId.MAX, false, item -> parts.add(item.toString()));
        for (ConsumerGroup group : stream.groups()) {
            group.members()
                    .forEach(member -> parts.add(member.name() + " " + member.seenMillis() + " "
                            + member.pending().size()));
            group.pending()
                    .from(StreamId.MIN)
                    .forEach(each ->
                            parts.add(each.id() + " " + each.ownerName() + " " + each.millis() + " " + each.count()));
        }
    }
}
