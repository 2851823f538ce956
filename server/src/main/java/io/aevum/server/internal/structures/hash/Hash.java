package io.aevum.server.internal.structures.hash;

import static io.aevum.server.internal.structures.DeadlineQueue.NEVER;

import io.aevum.server.internal.bytes.Slice;
import io.aevum.server.internal.config.Settings;
import io.aevum.server.internal.structures.DeadlineQueue;
import io.aevum.server.internal.structures.HashTable;
import io.aevum.server.internal.structures.Members;
import io.aevum.server.internal.structures.PackedList;
import io.aevum.server.internal.structures.StoredFeature;
import io.aevum.server.internal.structures.Type;
import io.aevum.server.internal.structures.ValueCodec;
import io.aevum.server.internal.structures.ValueStore;
import io.aevum.server.internal.structures.Walk;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * A hash: {@link PackedFields} until it passes {@code hash-max-listpack-entries} or {@code -value}, and from then on a
 * {@link FieldTable}.
 *
 * <p>Its fields may have expiry times, in Unix milliseconds, once {@link #allowExpiry} has been called. It has no
 * clock: a field stays until it is removed, and only the view from {@link #asOf} hides any.
 */
public final class Hash extends Members<Hash.Field> {
    public static final ValueCodec<Hash> CODEC = new ValueCodec<>(
            Type.HASH,
            Hash.class,
            store -> new Hash(store, new PackedList(store.scratch())),
            (store, bytes) -> new Hash(store, new PackedList(store.scratch(), bytes)));

    /** In place of the expiry time of a field that is not there. */
    public static final long NO_FIELD = -2;

    /** The latest time that Redis gives a field, which is in the year 4199. */
    public static final long LATEST_EXPIRY = (1L << 46) - 1;

    /** After this many picks in a row have hit hidden fields, a view lists the visible ones and picks from those. */
    private static final int MAX_RANDOM_TRIES = 100;

    /** A name, its value, and its expiry time or {@link DeadlineQueue#NEVER}. */
    public record Field(Slice name, Slice value, long expireAt) {}

    /** What a view hides: the fields with a time before the cutoff. It works out the rest when it is first asked. */
    private static final class Hidden {
        static final int NOT_COUNTED = -1;

        final long cutoff;
        final List<Field> visible = new ArrayList<>();
        int count = NOT_COUNTED;

        Hidden(long cutoff) {
            this.cutoff = cutoff;
        }
    }

    /** Null once the table has been filled. */
    private @Nullable PackedList list;

    private @Nullable FieldTable table;

    /** Null unless this is a view from {@link #asOf}. */
    private @Nullable Hidden hidden;

    private Hash(ValueStore store, @Nullable PackedList list) {
        super(store);
        this.list = list;
    }

    /** The nearest time that Redis's files have a place for. Valkey allows any that is not negative. */
    public static long storableTime(long time) {
        return Math.min(Math.max(time, 1), LATEST_EXPIRY);
    }

    @Override
    public int size() {
        return hidden == null ? storedSize() : storedSize() - hiddenCount(hidden);
    }

    /** The value, in a view that is good until the hash next changes. */
    public @Nullable Slice get(Slice name) {
        if (hidden != null && expireAt(name) == NO_FIELD) {
            return null;
        }
        if (list == null) {
            return table().get(name);
        }
        int position = PackedFields.find(list, name);
        return position == PackedList.NOT_FOUND ? null : list.get(list.next(position));
    }

    /** Like {@link #get}, but good for the whole command, unless the field is given another value. */
    public @Nullable Slice getLasting(Slice name) {
        Slice value = get(name);
        return value == null || list == null ? value : value.copy();
    }

    /** Sets a field that does not expire, and returns whether it is new. */
    public boolean put(Slice name, Slice value) {
        return put(name, value, NEVER);
    }

    /** Sets a field with its time, and returns whether it is new. */
    public boolean put(Slice name, Slice value, long expireAt) {
        if (list != null) {
            int position = PackedFields.find(list, name);
            boolean isNew = position == PackedList.NOT_FOUND;
            boolean outgrown = list.isOutgrown()
                    || Math.max(name.length(), value.length()) > config().get(Settings.HASH_MAX_LISTPACK_VALUE);
            long bytes = (long) list.end() + name.length() + value.length();
            if (size() + (isNew ? 1 : 0) <= config().get(Settings.HASH_MAX_LISTPACK_ENTRIES)
                    && bytes < (outgrown ? MAX_PACKED_BYTES_WITH_LONG_ELEMENTS : PackedList.MAX_BYTES)) {
                PackedFields.put(list, position, name, value, expireAt);
                if (outgrown) {
                    list.markOutgrown();
                }
                return isNew;
            }
            fillTableFrom(this);
        }
        return table().put(name, value, expireAt);
    }

    /** Returns whether the field was there. */
    public boolean remove(Slice name) {
        if (list == null) {
            return table().remove(name);
        }
        int position = PackedFields.find(list, name);
        if (position != PackedList.NOT_FOUND) {
            list.splice(position, PackedFields.itemsPerField(list));
        }
        return position != PackedList.NOT_FOUND;
    }

    /** Whether {@link #allowExpiry} has been called. That lasts, so taking a time away never needs another layout. */
    public boolean isTimed() {
        return list != null ? list.holdsTriples() : table().isTimed();
    }

    /** Changes to a layout with room for times. For a hash that a key holds, the database has to do this. */
    public void allowExpiry() {
        if (list == null) {
            table().allowExpiry();
        } else if (!list.holdsTriples()) {
            list = PackedFields.withTimes(list, store().scratch());
        }
    }

    /** A field's time, {@link DeadlineQueue#NEVER} or {@link #NO_FIELD}. */
    public long expireAt(Slice name) {
        long expireAt;
        if (list == null) {
            expireAt = table().expireAt(name);
        } else {
            int position = PackedFields.find(list, name);
            expireAt = position == PackedList.NOT_FOUND ? NO_FIELD : PackedFields.expireAt(list, position);
        }
        return isHidden(expireAt) ? NO_FIELD : expireAt;
    }

    /** The time of a field, or {@link DeadlineQueue#NEVER} if it has none or is not there. */
    public long expireAtToKeep(Slice name) {
        long expireAt = isTimed() ? expireAt(name) : NEVER;
        return expireAt == NO_FIELD ? NEVER : expireAt;
    }

    /** Changes the time of a field that is there. */
    public void setExpireAt(Slice name, long expireAt) {
        if (list == null) {
            table().setExpireAt(name, expireAt);
        } else {
            int position = PackedFields.find(list, name);
            PackedFields.put(list, position, name, list.get(list.next(position)).copy(), expireAt);
        }
    }

    /** The earliest time of any field, or {@link DeadlineQueue#NEVER}. */
    public long nextExpiry() {
        if (list == null) {
            return table().nextExpiry();
        }
        return list.size() == 0 ? NEVER : PackedFields.expireAt(list, PackedList.FIRST);
    }

    /** Removes up to {@code limit} fields with a time before the cutoff. Their names are good for the command. */
    public List<Slice> removeExpired(long cutoff, int limit) {
        List<Slice> names = new ArrayList<>();
        forEachExpired(cutoff, name -> names.add(list == null ? name : name.copy()) && names.size() < limit);
        if (list == null) {
            names.forEach(table()::remove);
        } else {
            list.splice(PackedList.FIRST, names.size() * PackedFields.itemsPerField(list));
        }
        return names;
    }

    /** The hash without the fields whose time is before a cutoff. It is for reading, until the hash next changes. */
    public Hash asOf(long cutoff) {
        if (nextExpiry() >= cutoff) {
            return this;
        }
        Hash view = new Hash(store(), list);
        view.table = table;
        view.hidden = new Hidden(cutoff);
        return view;
    }

    @Override
    public void forEach(Consumer<? super Field> visitor) {
        scan(HashTable.SCAN_START, Long.MAX_VALUE, visitor);
    }

    @Override
    public long scan(long cursor, long count, Consumer<? super Field> visitor) {
        if (hidden == null) {
            return scanStored(cursor, count, visitor);
        }
        return scanStored(cursor, count, field -> {
            if (!isHidden(field.expireAt)) {
                visitor.accept(field);
            }
        });
    }

    @Override
    public @Nullable HashTable tableOfMembers() {
        return table == null ? null : table.byName();
    }

    @Override
    public Walk beginWalk(Consumer<? super Field> receiver) {
        return table().beginWalk(receiver);
    }

    @Override
    public Field random() {
        if (hidden == null) {
            return randomStored();
        }
        List<Field> visible = hidden.visible;
        if (visible.isEmpty()) {
            for (int tries = 0; tries < MAX_RANDOM_TRIES; tries++) {
                Field field = randomStored();
                if (!isHidden(field.expireAt)) {
                    return field;
                }
            }
            forEach(visible::add);
        }
        return visible.get(ThreadLocalRandom.current().nextInt(visible.size()));
    }

    @Override
    public StoredFeature feature() {
        return nextExpiry() == NEVER ? StoredFeature.NONE : StoredFeature.FIELD_EXPIRY;
    }

    @Override
    public Type type() {
        return Type.HASH;
    }

    @Override
    public String encoding() {
        if (list == null || list.isOutgrown()) {
            return "hashtable";
        }
        return list.holdsTriples() ? "listpackex" : "listpack";
    }

    @Override
    public @Nullable Slice packed() {
        return list == null ? null : list.bytes();
    }

    @Override
    public Hash duplicate() {
        if (list != null) {
            return CODEC.unpack().apply(store(), list.bytes().copy());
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
        if (source.isTimed()) {
            filled.allowExpiry();
        }
        source.forEach(field -> filled.put(field.name, field.value, field.expireAt));
        list = null;
    }

    private FieldTable table() {
        return Objects.requireNonNull(table);
    }

    private int storedSize() {
        return list != null ? list.size() / PackedFields.itemsPerField(list) : table().size();
    }

    private long scanStored(long cursor, long count, Consumer<? super Field> visitor) {
        if (list == null) {
            return table().scan(cursor, count, visitor);
        }
        for (int position = PackedList.FIRST;
                position < list.end();
                position = PackedFields.nextField(list, position)) {
            visitor.accept(PackedFields.fieldAt(list, position));
        }
        return HashTable.SCAN_START;
    }

    private Field randomStored() {
        if (list == null) {
            return table().random();
        }
        int index = ThreadLocalRandom.current().nextInt(storedSize());
        return PackedFields.fieldAt(list, list.skip(PackedList.FIRST, index * PackedFields.itemsPerField(list)));
    }

    private void forEachExpired(long cutoff, Predicate<Slice> visitor) {
        if (list == null) {
            table().forEachExpired(cutoff, visitor);
            return;
        }
        int position = PackedList.FIRST;
        while (position < list.end()
                && PackedFields.expireAt(list, position) < cutoff
                && visitor.test(list.get(position))) {
            position = PackedFields.nextField(list, position);
        }
    }

    private boolean isHidden(long expireAt) {
        return hidden != null && expireAt < hidden.cutoff;
    }

    private int hiddenCount(Hidden view) {
        if (view.count == Hidden.NOT_COUNTED) {
            view.count = 0;
            forEachExpired(view.cutoff, name -> {
                view.count++;
                return true;
            });
        }
        return view.count;
    }
}
