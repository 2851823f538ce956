package io.aevum.server.internal.structures;

import io.aevum.server.internal.bytes.Slice;
import io.aevum.server.internal.memory.Binary;

/**
 * Byte strings end to end, the form of every small collection. Finding one is a walk, which for a few hundred bytes
 * beats any index.
 *
 * <pre>
 * | 0 (1 bit), outgrown (1 bit), triples (1 bit), count (29 bits) | length | bytes | length | bytes | ...
 * </pre>
 *
 * <p>An item is addressed by its position, which is good until the next change. A list opened over stored bytes never
 * writes to them: its first change moves it to the command's {@link Scratch}.
 */
public final class PackedList {
    /** The position of the first item. */
    public static final int FIRST = Integer.BYTES;

    public static final int NOT_FOUND = -1;

    /** Whatever the settings say, a collection leaves the packed form before this size. */
    public static final int MAX_BYTES = 1 << 29;

    private static final int OUTGROWN = 1 << 30;
    private static final int TRIPLES = 1 << 29;
    private static final int SPARE_BYTES = 256;
    private static final byte[] EMPTY = new byte[FIRST];

    private final Scratch scratch;
    private byte[] array;
    private int start;
    private int end;

    /** The bytes from the start that may be written to: none while they are a stored record's. */
    private int capacity;

    public PackedList(Scratch scratch) {
        this.scratch = scratch;
        array = EMPTY;
        end = FIRST;
    }

    /** Opens what {@link #bytes} gave. */
    public PackedList(Scratch scratch, Slice bytes) {
        this.scratch = scratch;
        array = bytes.array();
        start = bytes.offset();
        end = bytes.length();
    }

    public Slice bytes() {
        return Slice.of(array, start, end);
    }

    public int size() {
        return header() & ~(OUTGROWN | TRIPLES);
    }

    /** Whether Redis would have left its packed form by now, so that OBJECT ENCODING gives the large form's name. */
    public boolean isOutgrown() {
        return (header() & OUTGROWN) != 0;
    }

    public void markOutgrown() {
        if (!isOutgrown()) {
            splice(end, 0);
            Binary.setInt(array, start, header() | OUTGROWN);
        }
    }

    /** Whether its items come in threes, as those of a hash with expiry times do. */
    public boolean holdsTriples() {
        return (header() & TRIPLES) != 0;
    }

    public void markTriples() {
        splice(end, 0);
        Binary.setInt(array, start, header() | TRIPLES);
    }

    /** The position after the last item, which is also the length in bytes. */
    public int end() {
        return end;
    }

    public int next(int position) {
        return Varints.skipString(array, start + position) - start;
    }

    /** The position that is {@code count} items on. */
    public int skip(int position, int count) {
        int result = position;
        for (int i = 0; i < count; i++) {
            result = next(result);
        }
        return result;
    }

    /** A view that is good until the next change. */
    public Slice get(int position) {
        return Varints.readString(array, start + position, new Slice());
    }

    /** Looks for an item among every {@code stride}-th, starting with the first. */
    public int find(Slice item, int stride) {
        for (int position = FIRST; position < end; position = skip(position, stride)) {
            int length = Varints.read(array, start + position);
            if (length == item.length() && item.matches(array, start + position + Varints.length(length), length)) {
                return position;
            }
        }
        return NOT_FOUND;
    }

    /** Replaces {@code count} items from a position on with others, which must not be views of this list's own bytes. */
    public void splice(int position, int count, Slice... items) {
        long bytes = 0;
        for (Slice item : items) {
            bytes += Varints.sizeOf(item);
        }
        int offset = replaceWithGap(position, count, items.length, (int) bytes);
        for (Slice item : items) {
            offset = Varints.writeString(array, offset, item);
        }
    }

    /** Like {@link #splice}, for two items. It spares each write to a small hash or sorted set an array. */
    public void splicePair(int position, int count, Slice first, Slice second) {
        int offset = replaceWithGap(position, count, 2, (int) (Varints.sizeOf(first) + Varints.sizeOf(second)));
        Varints.writeString(array, Varints.writeString(array, offset, first), second);
    }

    /** Makes room for new items in place of old ones, and returns where in the array they are to be written. */
    private int replaceWithGap(int position, int removedCount, int addedCount, int addedBytes) {
        int header = header() - removedCount + addedCount;
        int tail = skip(position, removedCount);
        int newTail = position + addedBytes;
        int newEnd = newTail + end - tail;
        byte[] target = array;
        int targetStart = start;
        if (newEnd > capacity) {
            // Most commands make few changes. Those that go on get room to go on in.
            Slice room = scratch.take(Math.max(newEnd, end) + (capacity == 0 ? SPARE_BYTES : newEnd / 2));
            target = room.array();
            targetStart = room.offset();
            capacity = room.length();
            System.arraycopy(array, start, target, targetStart, position);
        }
        System.arraycopy(array, start + tail, target, targetStart + newTail, end - tail);
        Binary.setInt(target, targetStart, header);
        array = target;
        start = targetStart;
        end = newEnd;
        return targetStart + position;
    }

    private int header() {
        return Binary.getInt(array, start);
    }
}
