package io.aevum.server.internal.structures.hash;

import io.aevum.server.internal.bytes.Slice;
import io.aevum.server.internal.config.Settings;
import io.aevum.server.internal.structures.HashTable;
import io.aevum.server.internal.structures.Members;
import io.aevum.server.internal.structures.PackedList;
import io.aevum.server.internal.structures.Type;
import io.aevum.server.internal.structures.ValueCodec;
import io.aevum.server.internal.structures.ValueStore;
import io.aevum.server.internal.structures.Walk;
import java.util.Objects;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * A hash: names and values by turns in a {@link PackedList}, in the order of their arrival, until it passes {@code
 * hash-max-listpack-entries} or {@code -value}. From then on it is a {@link FieldTable}.
 */
public final class Hash extends Members<Hash.Field> {
    public static final ValueCodec<Hash> CODEC = new ValueCodec<>(
            Type.HASH,
            Hash.class,
            store -> new Hash(store, new PackedList(store.scratch())),
            (store, bytes) -> new Hash(store, new PackedList(store.scratch(), bytes)));

    private static final int PAIR = 2;

    /** A name and its value. */
    public record Field(Slice name, Slice value) {}

    /** Null once the table has been filled. */
    private @Nullable PackedList pairs;

    private @Nullable FieldTable table;

    private Hash(ValueStore store, PackedList pairs) {
        super(store);
        this.pairs = pairs;
    }

    @Override
    public int size() {
        return pairs != null ? pairs.size() / PAIR : table().size();
    }

    /** The value, in a view that is good until the hash next changes. */
    public @Nullable Slice get(Slice name) {
        if (pairs == null) {
            return table().get(name);
        }
        int position = pairs.find(name, PAIR);
        return position == PackedList.NOT_FOUND ? null : pairs.get(pairs.next(position));
    }

    /** Returns whether the field is new. */
    public boolean put(Slice name, Slice value) {
        if (pairs != null) {
            int position = pairs.find(name, PAIR);
            boolean isNew = position == PackedList.NOT_FOUND;
            boolean outgrown = pairs.isOutgrown()
                    || Math.max(name.length(), value.length()) > config().get(Settings.HASH_MAX_LISTPACK_VALUE);
            long bytes = (long) pairs.end() + name.length() + value.length();
            if (size() + (isNew ? 1 : 0) <= config().get(Settings.HASH_MAX_LISTPACK_ENTRIES)
                    && bytes < (outgrown ? MAX_PACKED_BYTES_WITH_LONG_ELEMENTS : PackedList.MAX_BYTES)) {
                pairs.splice(isNew ? pairs.end() : position, isNew ? 0 : PAIR, name, value);
                if (outgrown) {
                    pairs.markOutgrown();
                }
                return isNew;
            }
            fillTableFrom(this);
        }
        return table().put(name, value);
    }

    /** Returns whether the field was there. */
    public boolean remove(Slice name) {
        if (pairs == null) {
            return table().remove(name);
        }
        int position = pairs.find(name, PAIR);
        if (position != PackedList.NOT_FOUND) {
            pairs.splice(position, PAIR);
        }
        return position != PackedList.NOT_FOUND;
    }

    @Override
    public void forEach(Consumer<? super Field> visitor) {
        scan(HashTable.SCAN_START, Long.MAX_VALUE, visitor);
    }

    @Override
    public long scan(long cursor, long count, Consumer<? super Field> visitor) {
        if (pairs == null) {
            return table().scan(cursor, count, visitor);
        }
        for (int position = PackedList.FIRST; position < pairs.end(); position = pairs.skip(position, PAIR)) {
            visitor.accept(fieldAt(pairs, position));
        }
        return HashTable.SCAN_START;
    }

    @Override
    public Walk beginWalk(Consumer<? super Field> receiver) {
        return table().beginWalk(receiver);
    }

    @Override
    public Field random() {
        if (pairs == null) {
            return table().random();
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
        return pairs != null && !pairs.isOutgrown() ? "listpack" : "hashtable";
    }

    @Override
    public @Nullable Slice packed() {
        return pairs == null ? null : pairs.bytes();
    }

    @Override
    public Hash duplicate() {
        if (pairs != null) {
            return CODEC.unpack().apply(store(), pairs.bytes().copy());
        }
        Hash copy = CODEC.empty().apply(store());
        copy.fillTableFrom(this);
        return copy;
    }

    @Override
    public long compact(long cursor) {
        return table().compact(cursor);
    }

    @Override
    protected boolean freeSomeBlocks() {
        return table == null || table.freeSome();
    }

    /** If this fails, the hash is still packed, and the table is freed with the head. */
    private void fillTableFrom(Hash source) {
        FieldTable filled = table == null ? new FieldTable(account()) : table;
        table = filled;
        source.forEach(field -> filled.put(field.name, field.value));
        pairs = null;
    }

    private FieldTable table() {
        return Objects.requireNonNull(table);
    }

    private static Field fieldAt(PackedList pairs, int position) {
        return new Field(pairs.get(position), pairs.get(pairs.next(position)));
    }
}
