package io.aevum.server.internal.structures.stream;

import io.aevum.server.internal.bytes.Slice;
import io.aevum.server.internal.memory.Allocator;
import io.aevum.server.internal.memory.Binary;
import io.aevum.server.internal.structures.Varints;
import io.aevum.server.internal.structures.stream.StreamValue.Item;
import java.util.ArrayList;
import java.util.List;

/**
 * A view of a block that holds a run of a stream's entries. A deleted one keeps its place until the whole node goes.
 *
 * <pre>
 * a node:    | first id (16) | last id (16) | slots | live | end | first live | plain size (4 each) | entries ... |
 * an entry:  | flags (1) | length of the rest | milliseconds after the first id | sequence | words ... |
 * </pre>
 *
 * The words are names and values by turns, each with its length in front. An entry with the same names as the node's
 * first has only its values. A position is an entry's offset from the start of the node.
 */
final class StreamNode {
    private static final int FIRST_ID = 0;
    private static final int LAST_ID = FIRST_ID + StreamId.BYTES;
    private static final int SLOTS = LAST_ID + StreamId.BYTES;
    private static final int LIVE = SLOTS + Integer.BYTES;
    private static final int END = LIVE + Integer.BYTES;
    private static final int FIRST_LIVE = END + Integer.BYTES;
    private static final int PLAIN_SIZE = FIRST_LIVE + Integer.BYTES;
    private static final int HEADER = PLAIN_SIZE + Integer.BYTES;

    private static final int DELETED = 1;
    private static final int SHARES_NAMES = 2;

    /** The most that an entry takes beside its words: the flags, its length and its id. */
    private static final int MAX_ENTRY_OVERHEAD = 1 + 5 + 10 + 10;

    private final byte[] array;
    private final int base;

    StreamNode(Allocator allocator, long block) {
        array = allocator.array(block);
        base = Allocator.offset(block);
    }

    /** The length of a block that surely holds a node with just this entry. */
    static long lengthFor(Slice[] fields) {
        return HEADER + MAX_ENTRY_OVERHEAD + sizeOfWords(fields, false);
    }

    /** Makes a new block an empty node, whose first entry will have this id. */
    StreamNode start(StreamId firstId) {
        firstId.write(array, base + FIRST_ID);
        set(SLOTS, 0);
        set(LIVE, 0);
        set(END, HEADER);
        set(FIRST_LIVE, HEADER);
        set(PLAIN_SIZE, Integer.BYTES);
        return this;
    }

    /** The entries that it has ever had. */
    int slots() {
        return get(SLOTS);
    }

    int live() {
        return get(LIVE);
    }

    /** The position after the last entry, which is also the length in bytes. */
    int end() {
        return get(END);
    }

    /** The position of the first entry that has not been deleted. */
    int firstLive() {
        return get(FIRST_LIVE);
    }

    /** The bytes of its words if none were shared, which is what {@code stream-node-max-bytes} limits. */
    int plainSize() {
        return get(PLAIN_SIZE);
    }

    StreamId firstId() {
        return StreamId.read(array, base + FIRST_ID);
    }

    StreamId lastId() {
        return StreamId.read(array, base + LAST_ID);
    }

    int next(int position) {
        return Varints.skipString(array, base + position + 1) - base;
    }

    boolean isLive(int position) {
        return (array[base + position] & DELETED) == 0;
    }

    StreamId idAt(int position) {
        int offset = idOffset(position);
        long delta = Varints.readLong(array, offset);
        return new StreamId(
                Binary.getLong(array, base + FIRST_ID) + delta,
                Varints.readLong(array, offset + Varints.lengthOfLong(delta)));
    }

    /** The position of the first entry, from the first live one on, whose id is not before the given one. */
    int seek(StreamId id) {
        int position = firstLive();
        while (position < end() && id.isAfter(idAt(position))) {
            position = next(position);
        }
        return position;
    }

    Item itemAt(int position) {
        List<Slice> fields = new ArrayList<>();
        boolean sharesNames = (array[base + position] & SHARES_NAMES) != 0;
        int name = wordsOffset(HEADER);
        int end = base + next(position);
        for (int word = wordsOffset(position); word < end; word = Varints.skipString(array, word)) {
            if (sharesNames) {
                fields.add(Varints.readString(array, name, new Slice()));
                name = Varints.skipString(array, Varints.skipString(array, name));
            }
            fields.add(Varints.readString(array, word, new Slice()));
        }
        return new Item(idAt(position), fields);
    }

    /** The length that the block must have to take one more entry. */
    long lengthWith(Slice[] fields) {
        return end() + MAX_ENTRY_OVERHEAD + sizeOfWords(fields, hasNamesOfFirst(fields));
    }

    /** Adds an entry, for which the block has room. */
    void append(StreamId id, Slice[] fields) {
        boolean sharesNames = hasNamesOfFirst(fields);
        long delta = id.millis() - Binary.getLong(array, base + FIRST_ID);
        int length = Varints.lengthOfLong(delta) + Varints.lengthOfLong(id.sequence());
        int offset = base + end();
        array[offset] = (byte) (sharesNames ? SHARES_NAMES : 0);
        offset = Varints.writeLong(array, offset + 1, length + sizeOfWords(fields, sharesNames));
        offset = Varints.writeLong(array, Varints.writeLong(array, offset, delta), id.sequence());
        for (int i = sharesNames ? 1 : 0; i < fields.length; i += sharesNames ? 2 : 1) {
            offset = Varints.writeString(array, offset, fields[i]);
        }
        id.write(array, base + LAST_ID);
        set(END, offset - base);
        set(SLOTS, slots() + 1);
        set(LIVE, live() + 1);
        set(PLAIN_SIZE, plainSize() + (int) sizeOfWords(fields, false));
    }

    void delete(int position) {
        array[base + position] = (byte) (array[base + position] | DELETED);
        set(LIVE, live() - 1);
        int first = firstLive();
        while (first < end() && !isLive(first)) {
            first = next(first);
        }
        set(FIRST_LIVE, first);
    }

    /** Forgets the deleted entries that come after the last live one. */
    void cutDeletedTail() {
        int lastLive = firstLive();
        for (int position = lastLive; position < end(); position = next(position)) {
            lastLive = isLive(position) ? position : lastLive;
        }
        for (int position = next(lastLive); position < end(); position = next(position)) {
            set(SLOTS, slots() - 1);
            set(
                    PLAIN_SIZE,
                    plainSize() - (int) sizeOfWords(itemAt(position).fields().toArray(Slice[]::new), false));
        }
        idAt(lastLive).write(array, base + LAST_ID);
        set(END, next(lastLive));
    }

    void copyTo(StreamNode target) {
        System.arraycopy(array, base, target.array, target.base, end());
    }

    private boolean hasNamesOfFirst(Slice[] fields) {
        if (slots() == 0) {
            return false;
        }
        int name = wordsOffset(HEADER);
        int end = base + next(HEADER);
        int index = 0;
        for (; index < fields.length && name < end; index += 2) {
            int length = Varints.read(array, name);
            if (!fields[index].matches(array, name + Varints.length(length), length)) {
                return false;
            }
            name = Varints.skipString(array, Varints.skipString(array, name));
        }
        return index == fields.length && name == end;
    }

    private static long sizeOfWords(Slice[] fields, boolean valuesOnly) {
        long size = 0;
        for (int i = valuesOnly ? 1 : 0; i < fields.length; i += valuesOnly ? 2 : 1) {
            size += Varints.sizeOf(fields[i]);
        }
        return size;
    }

    private int idOffset(int position) {
        return skipNumber(base + position + 1);
    }

    private int wordsOffset(int position) {
        return skipNumber(skipNumber(idOffset(position)));
    }

    private int skipNumber(int offset) {
        return offset + Varints.lengthOfLong(Varints.readLong(array, offset));
    }

    private int get(int field) {
        return Binary.getInt(array, base + field);
    }

    private void set(int field, int value) {
        Binary.setInt(array, base + field, value);
    }
}
