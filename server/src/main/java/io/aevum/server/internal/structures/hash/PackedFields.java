package io.aevum.server.internal.structures.hash;

import static io.aevum.server.internal.structures.DeadlineQueue.NEVER;

import io.aevum.server.internal.bytes.Slice;
import io.aevum.server.internal.structures.PackedList;
import io.aevum.server.internal.structures.Scratch;
import io.aevum.server.internal.structures.Varints;
import io.aevum.server.internal.structures.hash.Hash.Field;

/**
 * The layouts of a small hash in a {@link PackedList}. At first it is names and values by turns, in the order of their
 * arrival. Once its fields may expire, each has a third item: its expiry time, or no bytes. They then stand in the
 * order of their times, so the next to expire is the first.
 */
final class PackedFields {
    private static final int PAIR = 2;
    private static final int TRIPLE = 3;

    private PackedFields() {}

    static int itemsPerField(PackedList list) {
        return list.holdsTriples() ? TRIPLE : PAIR;
    }

    static int find(PackedList list, Slice name) {
        return list.find(name, itemsPerField(list));
    }

    static int nextField(PackedList list, int position) {
        return list.skip(position, itemsPerField(list));
    }

    static Field fieldAt(PackedList list, int position) {
        return new Field(list.get(position), list.get(list.next(position)), expireAt(list, position));
    }

    static long expireAt(PackedList list, int position) {
        if (!list.holdsTriples()) {
            return NEVER;
        }
        Slice time = list.get(list.skip(position, PAIR));
        return time.length() == 0 ? NEVER : Varints.readLong(time.array(), time.offset());
    }

    /** The same fields in the layout that has room for times. */
    static PackedList withTimes(PackedList pairs, Scratch scratch) {
        PackedList triples = new PackedList(scratch);
        triples.markTriples();
        if (pairs.isOutgrown()) {
            triples.markOutgrown();
        }
        Slice never = encode(NEVER);
        for (int position = PackedList.FIRST; position < pairs.end(); position = nextField(pairs, position)) {
            triples.splice(triples.end(), 0, pairs.get(position), pairs.get(pairs.next(position)), never);
        }
        return triples;
    }

    /** Replaces the field at a position, or adds one if that is {@link PackedList#NOT_FOUND}. */
    static void put(PackedList list, int position, Slice name, Slice value, long expireAt) {
        boolean isNew = position == PackedList.NOT_FOUND;
        if (!list.holdsTriples()) {
            list.splicePair(isNew ? list.end() : position, isNew ? 0 : PAIR, name, value);
        } else if (!isNew && expireAt(list, position) == expireAt) {
            list.splicePair(position, PAIR, name, value);
        } else {
            // Only the insertion can run out of memory, so it goes first.
            int target = positionFor(list, expireAt);
            int oldEnd = list.end();
            list.splice(target, 0, name, value, encode(expireAt));
            if (!isNew) {
                list.splice(position < target ? position : position + list.end() - oldEnd, TRIPLE);
            }
        }
    }

    private static int positionFor(PackedList list, long expireAt) {
        int position = expireAt == NEVER ? list.end() : PackedList.FIRST;
        while (position < list.end() && expireAt(list, position) < expireAt) {
            position = nextField(list, position);
        }
        return position;
    }

    private static Slice encode(long expireAt) {
        byte[] bytes = new byte[expireAt == NEVER ? 0 : Varints.lengthOfLong(expireAt)];
        if (expireAt != NEVER) {
            Varints.writeLong(bytes, 0, expireAt);
        }
        return Slice.of(bytes);
    }
}
