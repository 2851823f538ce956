package io.aevum.server.internal.structures.set;

import io.aevum.server.internal.bytes.Decimals;
import io.aevum.server.internal.bytes.Slice;
import io.aevum.server.internal.config.Config;
import io.aevum.server.internal.config.Settings;
import io.aevum.server.internal.memory.Footprint;
import io.aevum.server.internal.structures.HashTable;
import io.aevum.server.internal.structures.Members;
import io.aevum.server.internal.structures.PackedList;
import io.aevum.server.internal.structures.Type;
import io.aevum.server.internal.structures.ValueCodec;
import java.util.Objects;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * A set, in one of three forms that it passes through one way: {@link PackedIntegers} while it holds only integers and
 * no more than {@code set-max-intset-entries}, a {@link PackedList} while it holds a few short strings, and a {@link
 * HashTable} with one array for each member. Redis 7.0 has no form like the second, so that goes by the third's name.
 */
public final class SetValue implements Members<Slice> {
    public static final ValueCodec<SetValue> CODEC = new ValueCodec<>(Type.SET, SetValue.class, SetValue::empty, SetValue::open);

    private static final int MAX_PACKED_STRINGS = 64;
    private static final int MAX_PACKED_LENGTH = 64;

    private final Config config;
    // Exactly one of these three is not null.
    private @Nullable PackedIntegers integers;
    private @Nullable PackedList strings;
    private @Nullable Table table;

    private SetValue(Config config) {
        this.config = config;
    }

    private static SetValue empty(Config config) {
        SetValue set = new SetValue(config);
        set.integers = new PackedIntegers();
        return set;
    }

    private static SetValue open(Config config, Slice bytes) {
        SetValue set = new SetValue(config);
        if (PackedIntegers.made(bytes)) {
            set.integers = new PackedIntegers(bytes);
        } else {
            set.strings = new PackedList(bytes);
        }
        return set;
    }

    @Override
    public int size() {
        if (integers != null) {
            return integers.size();
        }
        return strings != null ? strings.size() : table().size();
    }

    public boolean contains(Slice member) {
        if (integers != null) {
            return Decimals.isInteger(member) && integers.contains(Decimals.parse(member));
        }
        return strings != null ? strings.find(member, 1) != PackedList.NOT_FOUND : table().get(member) != null;
    }

    /** Adds a copy of a member, and returns whether it is new. */
    public boolean add(Slice member) {
        if (integers != null) {
            if (Decimals.isInteger(member)) {
                return addInteger(integers, Decimals.parse(member));
            }
            leaveIntegers();
        }
        if (strings != null) {
            if (strings.find(member, 1) != PackedList.NOT_FOUND) {
                return false;
            }
            if (strings.size() < MAX_PACKED_STRINGS && member.length() <= MAX_PACKED_LENGTH) {
                strings.splice(strings.end(), 0, member);
                return true;
            }
            table = toTable();
            strings = null;
        }
        return table().add(member);
    }

    /** Returns whether it was there. */
    public boolean remove(Slice member) {
        if (integers != null) {
            return Decimals.isInteger(member) && integers.remove(Decimals.parse(member));
        }
        if (strings == null) {
            return table().delete(member);
        }
        int position = strings.find(member, 1);
        if (position != PackedList.NOT_FOUND) {
            strings.splice(position, 1);
        }
        return position != PackedList.NOT_FOUND;
    }

    /** Removes a {@link #random} member, and returns it in bytes that are safe to keep. */
    public Slice pop() {
        if (table != null) {
            return Slice.of(table.pop());
        }
        Slice member = strings != null ? random().copy() : random();
        remove(member);
        return member;
    }

    @Override
    public void forEach(Consumer<? super Slice> visitor) {
        if (integers != null) {
            for (int index = 0; index < integers.size(); index++) {
                visitor.accept(text(integers.get(index)));
            }
        } else if (strings != null) {
            for (int position = PackedList.FIRST; position < strings.end(); position = strings.next(position)) {
                visitor.accept(strings.get(position));
            }
        } else {
            table().forEach(member -> visitor.accept(Slice.of(member)));
        }
    }

    @Override
    public long scan(long cursor, long count, Consumer<? super Slice> visitor) {
        if (table != null) {
            return table.scan(cursor, count, member -> visitor.accept(Slice.of(member)));
        }
        forEach(visitor);
        return HashTable.SCAN_START;
    }

    @Override
    public Slice random() {
        if (integers != null) {
            return text(integers.get(ThreadLocalRandom.current().nextInt(size())));
        }
        if (strings != null) {
            return strings.get(
                    strings.skip(PackedList.FIRST, ThreadLocalRandom.current().nextInt(size())));
        }
        return Slice.of(table().random());
    }

    @Override
    public Type type() {
        return Type.SET;
    }

    @Override
    public String encoding() {
        return integers != null ? "intset" : "hashtable";
    }

    @Override
    public @Nullable Slice packed() {
        if (integers != null) {
            return integers.bytes();
        }
        return strings == null ? null : strings.bytes();
    }

    @Override
    public long footprint() {
        return Footprint.ofObject(4, 0) + (table == null ? 0 : table.footprint() + table.memberBytes);
    }

    @Override
    public SetValue duplicate() {
        Slice bytes = packed();
        if (bytes != null) {
            return open(config, bytes.copy());
        }
        SetValue copy = new SetValue(config);
        copy.table = toTable();
        return copy;
    }

    private boolean addInteger(PackedIntegers packed, long member) {
        boolean isNew = packed.add(member);
        if (isNew && packed.size() > Math.min(config.get(Settings.SET_MAX_INTSET_ENTRIES), PackedIntegers.MAX_SIZE)) {
            leaveIntegers();
        }
        return isNew;
    }

    private void leaveIntegers() {
        if (size() > MAX_PACKED_STRINGS) {
            table = toTable();
        } else {
            PackedList filled = new PackedList();
            forEach(member -> filled.splice(filled.end(), 0, member));
            strings = filled;
        }
        integers = null;
    }

    private Table toTable() {
        Table filled = new Table();
        forEach(filled::add);
        return filled;
    }

    private Table table() {
        return Objects.requireNonNull(table);
    }

    private static Slice text(long value) {
        byte[] digits = new byte[Decimals.MAX_LENGTH];
        return Slice.of(digits, 0, Decimals.write(value, digits, 0));
    }

    /** Each element is a member's bytes, which never change. */
    private static final class Table extends HashTable<byte[]> {
        private long memberBytes;

        @Override
        protected boolean hasKey(byte[] element, Slice member) {
            return member.matches(element, 0, element.length);
        }

        boolean add(Slice member) {
            if (get(member) != null) {
                return false;
            }
            put(member, member.toBytes());
            memberBytes += Footprint.ofArray(member.length());
            return true;
        }

        byte[] pop() {
            byte[] member = removeRandom();
            memberBytes -= Footprint.ofArray(member.length);
            return member;
        }

        boolean delete(Slice member) {
            boolean found = remove(member) != null;
            memberBytes -= found ? Footprint.ofArray(member.length()) : 0;
            return found;
        }
    }
}
