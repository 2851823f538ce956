package io.aevum.server.internal.structures;

import io.aevum.server.internal.bytes.Slice;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;

/**
 * Byte strings end to end in one array, the form of every small collection: a count, and then a length and the bytes
 * for each. Finding one is a walk, which for a few hundred bytes beats any index.
 *
 * <p>An item is addressed by its position, which is good until the next change. A list opened over stored bytes never
 * writes to them: its first change moves it to an array of its own.
 */
public final class PackedList {
    /** The position of the first item. */
    public static final int FIRST = Integer.BYTES;

    public static final int NOT_FOUND = -1;
    /** Whatever the settings say, a collection leaves the packed form before this size. */
    public static final int MAX_BYTES = 1 << 29;

    private static final VarHandle INTS = MethodHandles.byteArrayViewVarHandle(int[].class, ByteOrder.nativeOrder());

    private byte[] array;
    private int start;
    private int end;
    private boolean borrowed;

    public PackedList() {
        this(Slice.of(new byte[FIRST]));
    }

    /** Opens what {@link #bytes} gave. */
    public PackedList(Slice bytes) {
        array = bytes.array();
        start = bytes.offset();
        end = bytes.length();
        borrowed = true;
    }

    /** An empty list that can grow to this many bytes without moving. */
    public static PackedList withRoomFor(int bytes) {
        PackedList list = new PackedList(Slice.of(new byte[Math.max(bytes, FIRST)], 0, FIRST));
        list.borrowed = false;
        return list;
    }

    public Slice bytes() {
        return Slice.of(array, start, end);
    }

    public int size() {
        return (int) INTS.get(array, start);
    }

    /** The position after the last item, which is also the length in bytes. */
    public int end() {
        return end;
    }

    public int next(int position) {
        int length = Varints.read(array, start + position);
        return position + Varints.length(length) + length;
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
        int length = Varints.read(array, start + position);
        return Slice.of(array, start + position + Varints.length(length), length);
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

    /** Replaces {@code count} items from a position on with others, which must not be views of this list's own array. */
    public void splice(int position, int count, Slice... items) {
        int size = size() - count + items.length;
        int tail = skip(position, count);
        int newTail = position;
        for (Slice item : items) {
            newTail += Varints.length(item.length()) + item.length();
        }
        int newEnd = newTail + end - tail;
        byte[] target = array;
        if (borrowed || newEnd > array.length) {
            // Most commands make one change, and get an exact fit. Those that go on get room to go on in.
            target = new byte[borrowed ? newEnd : newEnd + newEnd / 2];
            System.arraycopy(array, start, target, 0, position);
        }
        System.arraycopy(array, start + tail, target, newTail, end - tail);
        int offset = position;
        for (Slice item : items) {
            offset = Varints.write(target, offset, item.length());
            item.copyTo(target, offset);
            offset += item.length();
        }
        INTS.set(target, 0, size);
        array = target;
        start = 0;
        end = newEnd;
        borrowed = false;
    }
}
