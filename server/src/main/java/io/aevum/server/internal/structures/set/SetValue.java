package io.aevum.server.internal.structures.set;

import io.aevum.server.internal.bytes.Decimals;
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
 * A set, in one of three forms that it passes through one way: {@link PackedIntegers} while it holds only integers and
 * no more than {@code set-max-intset-entries}, a {@link PackedList} while it is within {@code set-max-listpack-entries}, and a {@link
 * MemberTable}. Redis 7.0 has no form like the second, so that goes by the third's name.
 */
public final class SetValue extends Members<Slice> {
    public static final ValueCodec<SetValue> CODEC =
            new ValueCodec<>(Type.SET, SetValue.class, SetValue::empty, SetValue::open);

    // The first of these three that is not null is the present form.
    private @Nullable PackedIntegers integers;
    private @Nullable PackedList strings;
    private @Nullable MemberTable table;

    private SetValue(ValueStore store) {
        super(store);
    }

    private static SetValue empty(ValueStore store) {
        SetValue set = new SetValue(store);
        set.integers = new PackedIntegers(store.scratch());
        return set;
    }

    private static SetValue open(ValueStore store, Slice bytes) {
        SetValue set = new SetValue(store);
        if (PackedIntegers.made(bytes)) {
            set.integers = new PackedIntegers(store.scratch(), bytes);
        } else {
            set.strings = new PackedList(store.scratch(), bytes);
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
        return strings != null ? strings.find(member, 1) != PackedList.NOT_FOUND : table().contains(member);
    }

    /** Adds a copy of a member, and returns whether it is new. */
    public boolean add(Slice member) {
        if (integers != null) {
            long maxIntegers = Math.min(config().get(Settings.SET_MAX_INTSET_ENTRIES), PackedIntegers.MAX_SIZE);
            if (Decimals.isInteger(member) && (integers.size() < maxIntegers || contains(member))) {
                return integers.add(Decimals.parse(member));
            }
            leaveIntegers();
        }
        if (strings != null) {
            if (strings.find(member, 1) != PackedList.NOT_FOUND) {
                return false;
            }
            boolean outgrown = strings.isOutgrown() || member.length() > config().get(Settings.SET_MAX_LISTPACK_VALUE);
            long bytes = (long) strings.end() + member.length();
            if (strings.size() < config().get(Settings.SET_MAX_LISTPACK_ENTRIES)
                    && bytes < (outgrown ? MAX_PACKED_BYTES_WITH_LONG_ELEMENTS : PackedList.MAX_BYTES)) {
                strings.splice(strings.end(), 0, member);
                if (outgrown) {
                    strings.markOutgrown();
                }
                return true;
            }
            fillTableFrom(this);
        }
        return table().add(member);
    }

    /** Returns whether it was there. */
    public boolean remove(Slice member) {
        if (integers != null) {
            return Decimals.isInteger(member) && integers.remove(Decimals.parse(member));
        }
        if (strings == null) {
            return table().remove(member);
        }
        int position = strings.find(member, 1);
        if (position != PackedList.NOT_FOUND) {
            strings.splice(position, 1);
        }
        return position != PackedList.NOT_FOUND;
    }

    /** Removes a {@link #random} member, and returns it in a view that is good until the command ends. */
    public Slice pop() {
        Slice member = strings != null ? random().copy() : random();
        remove(member);
        return member;
    }

    @Override
    public void forEach(Consumer<? super Slice> visitor) {
        scan(HashTable.SCAN_START, Long.MAX_VALUE, visitor);
    }

    @Override
    public long scan(long cursor, long count, Consumer<? super Slice> visitor) {
        if (integers != null) {
            for (int index = 0; index < integers.size(); index++) {
                visitor.accept(Slice.of(integers.get(index)));
            }
        } else if (strings != null) {
            for (int position = PackedList.FIRST; position < strings.end(); position = strings.next(position)) {
                visitor.accept(strings.get(position));
            }
        } else {
            return table().scan(cursor, count, visitor);
        }
        return HashTable.SCAN_START;
    }

    @Override
    public @Nullable HashTable tableOfMembers() {
        return table == null ? null : table.byName();
    }

    @Override
    public Walk beginWalk(Consumer<? super Slice> receiver) {
        return table().beginWalk(receiver);
    }

    @Override
    public Slice random() {
        if (integers != null) {
            return Slice.of(integers.get(ThreadLocalRandom.current().nextInt(size())));
        }
        if (strings != null) {
            return strings.get(
                    strings.skip(PackedList.FIRST, ThreadLocalRandom.current().nextInt(size())));
        }
        return table().random();
    }

    /** Whether Redis 8 would keep it in a listpack. */
    public boolean isListpack() {
        return strings != null && !strings.isOutgrown();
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
    public SetValue duplicate() {
        Slice bytes = packed();
        if (bytes != null) {
            return open(store(), bytes.copy());
        }
        SetValue copy = new SetValue(store());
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

    private void leaveIntegers() {
        if (size() >= config().get(Settings.SET_MAX_LISTPACK_ENTRIES)) {
            fillTableFrom(this);
            return;
        }
        PackedList filled = new PackedList(store().scratch());
        forEach(member -> filled.splice(filled.end(), 0, member));
        strings = filled;
        integers = null;
    }

    /** If this fails, the set is still packed, and the table is freed with the head. */
    private void fillTableFrom(SetValue source) {
        MemberTable filled = table == null ? new MemberTable(account()) : table;
        table = filled;
        source.forEach(filled::add);
        integers = null;
        strings = null;
    }

    private MemberTable table() {
        return Objects.requireNonNull(table);
    }
}
