package io.aevum.server.internal.structures.hash;

import io.aevum.server.internal.bytes.Slice;
import io.aevum.server.internal.config.Config;
import io.aevum.server.internal.config.Settings;
import io.aevum.server.internal.memory.Footprint;
import io.aevum.server.internal.structures.HashTable;
import io.aevum.server.internal.structures.Members;
import io.aevum.server.internal.structures.PackedList;
import io.aevum.server.internal.structures.Type;
import io.aevum.server.internal.structures.ValueCodec;
import io.aevum.server.internal.structures.Varints;
import java.util.Objects;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * A hash: names and values by turns in a {@link PackedList}, in the order of their arrival, until it passes {@code
 * hash-max-listpack-entries} or {@code -value}. From then on it is a {@link HashTable} with one array for each field.
 */
public final class Hash implements Members<Hash.Field> {
    public static final ValueCodec<Hash> CODEC = new ValueCodec<>(
            Type.HASH,
            Hash.class,
            config -> new Hash(config, new PackedList()),
            (config, bytes) -> new Hash(config, new PackedList(bytes)));

    private static final int PAIR = 2;

    /** A name and its value. */
    public record Field(Slice name, Slice value) {}

    private final Config config;
    private @Nullable PackedList pairs;
    private @Nullable Table table;

    private Hash(Config config, @Nullable PackedList pairs) {
        this.config = config;
        this.pairs = pairs;
    }

    @Override
    public int size() {
        return pairs != null ? pairs.size() / PAIR : table().size();
    }

    /** The value, in a view that is good until the hash next changes. */
    public @Nullable Slice get(Slice name) {
        if (pairs != null) {
            int position = pairs.find(name, PAIR);
            return position == PackedList.NOT_FOUND ? null : pairs.get(pairs.next(position));
        }
        byte[] field = table().get(name);
        return field == null ? null : Table.open(field).value;
    }

    /** Returns whether the field is new. */
    public boolean put(Slice name, Slice value) {
        if (pairs != null && !fitsPacked(pairs, name, value)) {
            unpack();
        }
        if (pairs == null) {
            return table().put(name, value);
        }
        int position = pairs.find(name, PAIR);
        boolean isNew = position == PackedList.NOT_FOUND;
        pairs.splice(isNew ? pairs.end() : position, isNew ? 0 : PAIR, name, value);
        if (size() > config.get(Settings.HASH_MAX_LISTPACK_ENTRIES)) {
            unpack();
        }
        return isNew;
    }

    /** Returns whether the field was there. */
    public boolean remove(Slice name) {
        if (pairs == null) {
            return table().delete(name);
        }
        int position = pairs.find(name, PAIR);
        if (position != PackedList.NOT_FOUND) {
            pairs.splice(position, PAIR);
        }
        return position != PackedList.NOT_FOUND;
    }

    @Override
    public void forEach(Consumer<? super Field> visitor) {
        if (pairs == null) {
            table().forEach(field -> visitor.accept(Table.open(field)));
            return;
        }
        for (int position = PackedList.FIRST; position < pairs.end(); position = pairs.skip(position, PAIR)) {
            visitor.accept(fieldAt(pairs, position));
        }
    }

    @Override
    public long scan(long cursor, long count, Consumer<? super Field> visitor) {
        if (pairs == null) {
            return table().scan(cursor, count, field -> visitor.accept(Table.open(field)));
        }
        forEach(visitor);
        return HashTable.SCAN_START;
    }

    @Override
    public Field random() {
        if (pairs == null) {
            return Table.open(table().random());
        }
        return fieldAt(
                pairs,
                pairs.skip(PackedList.FIRST, PAIR * ThreadLocalRandom.current().nextInt(size())));
    }

    @Override
    public Type type() {
        return Type.HASH;
    }

    @Override
    public String encoding() {
        return pairs != null ? "listpack" : "hashtable";
    }

    @Override
    public @Nullable Slice packed() {
        return pairs == null ? null : pairs.bytes();
    }

    @Override
    public long footprint() {
        return Footprint.ofObject(3, 0) + (table == null ? 0 : table.footprint() + table.fieldBytes);
    }

    @Override
    public Hash duplicate() {
        Hash copy = new Hash(
                config, pairs == null ? null : new PackedList(pairs.bytes().copy()));
        copy.table = pairs == null ? toTable() : null;
        return copy;
    }

    private boolean fitsPacked(PackedList packed, Slice name, Slice value) {
        return Math.max(name.length(), value.length()) <= config.get(Settings.HASH_MAX_LISTPACK_VALUE)
                && (long) packed.end() + name.length() + value.length() < PackedList.MAX_BYTES;
    }

    private void unpack() {
        table = toTable();
        pairs = null;
    }

    private Table toTable() {
        Table filled = new Table();
        forEach(field -> filled.put(field.name, field.value));
        return filled;
    }

    private Table table() {
        return Objects.requireNonNull(table);
    }

    private static Field fieldAt(PackedList pairs, int position) {
        return new Field(pairs.get(position), pairs.get(pairs.next(position)));
    }

    /** Each element is the name's length, the name and the value. A value of the same length is overwritten in place. */
    private static final class Table extends HashTable<byte[]> {
        private long fieldBytes;

        static Field open(byte[] field) {
            int nameLength = Varints.read(field, 0);
            int valueOffset = Varints.length(nameLength) + nameLength;
            return new Field(
                    Slice.of(field, valueOffset - nameLength, nameLength),
                    Slice.of(field, valueOffset, field.length - valueOffset));
        }

        @Override
        protected boolean hasKey(byte[] field, Slice name) {
            int nameLength = Varints.read(field, 0);
            return name.matches(field, Varints.length(nameLength), nameLength);
        }

        boolean put(Slice name, Slice value) {
            int length = Math.addExact(Varints.length(name.length()) + name.length(), value.length());
            byte[] old = get(name);
            if (old != null && old.length == length) {
                value.copyTo(old, length - value.length());
                return false;
            }
            byte[] field = new byte[length];
            name.copyTo(field, Varints.write(field, 0, name.length()));
            value.copyTo(field, field.length - value.length());
            boolean replaced = discount(put(name, field));
            fieldBytes += Footprint.ofArray(field.length);
            return !replaced;
        }

        boolean delete(Slice name) {
            return discount(remove(name));
        }

        private boolean discount(byte @Nullable [] gone) {
            fieldBytes -= gone == null ? 0 : Footprint.ofArray(gone.length);
            return gone != null;
        }
    }
}
