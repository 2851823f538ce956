package io.aevum.server.internal.structures.list;

import io.aevum.server.internal.bytes.Slice;
import io.aevum.server.internal.memory.Footprint;
import io.aevum.server.internal.structures.Varints;
import io.aevum.server.internal.structures.list.ListValue.End;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * A run of a list's elements in one array, with spare room on either side. An element is its length, its bytes and its
 * length again with the bytes reversed, so the run can be walked both ways. A position is an offset in the array that
 * lies between two elements or at an edge, and is good until the next change.
 */
final class ListNode {
    private static final byte[] NO_BYTES = {};
    private static final int MIN_CAPACITY = 64;
    /** An array that is this many times too large is worth replacing. */
    private static final int SPARSE = 4;

    @Nullable
    ListNode left;

    @Nullable
    ListNode right;

    private byte[] array = NO_BYTES;
    private int start;
    private int end;
    private int count;
    /** The array is a stored record's, and must not be written to. */
    private boolean borrowed;

    /** Opens what {@link #bytes} gave. */
    static ListNode over(Slice bytes) {
        ListNode node = new ListNode();
        node.array = bytes.array();
        node.start = bytes.offset();
        node.end = node.start + bytes.length();
        node.borrowed = true;
        for (int position = node.start; position < node.end; position = node.after(position)) {
            node.count++;
        }
        return node;
    }

    /** The bytes that an element of this length takes. */
    static int sizeOf(int length) {
        return Math.addExact(length, 2 * Varints.length(length));
    }

    Slice bytes() {
        return Slice.of(array, start, used());
    }

    int count() {
        return count;
    }

    int used() {
        return end - start;
    }

    long footprint() {
        return Footprint.ofObject(3, 3 * Integer.BYTES + 1) + Footprint.ofArray(array.length);
    }

    int edge(End side) {
        return side == End.LEFT ? start : end;
    }

    @Nullable
    ListNode neighbour(End side) {
        return side == End.LEFT ? left : right;
    }

    /** The free bytes on one side. */
    int room(End side) {
        if (borrowed) {
            return 0;
        }
        return side == End.LEFT ? start : array.length - end;
    }

    int after(int position) {
        return position + sizeOf(Varints.read(array, position));
    }

    int before(int position) {
        return position - sizeOf(lengthBefore(position));
    }

    /** The position that has {@code index} elements between it and one side, found from the nearer edge. */
    int position(End side, int index) {
        int fromLeft = side == End.LEFT ? index : count - index;
        boolean forwards = fromLeft <= count / 2;
        int position = forwards ? start : end;
        for (int steps = forwards ? fromLeft : count - fromLeft; steps > 0; steps--) {
            position = forwards ? after(position) : before(position);
        }
        return position;
    }

    /** Points a view at the element that is next when walking away from a side, and returns the position beyond it. */
    int read(int position, End from, Slice view) {
        int length = from == End.LEFT ? Varints.read(array, position) : lengthBefore(position);
        int header = Varints.length(length);
        int first = from == End.LEFT ? position + header : position - header - length;
        view.point(array, first, length);
        return from == End.LEFT ? first + length + header : first - header;
    }

    /** Adds an element on a side that has the {@link #room}. */
    void push(End side, Slice element) {
        int size = sizeOf(element.length());
        if (side == End.LEFT) {
            start -= size;
            write(start, element);
        } else {
            write(end, element);
            end += size;
        }
        count++;
    }

    /**
     * Moves to an array about twice as large, with room on one side for a whole number of elements of the given size,
     * and for at least one.
     *
     * @param minBytes may ask for a larger step
     * @param shared whether the other side gets some room too
     */
    void grow(End side, int size, int minBytes, int maxBytes, boolean shared) {
        long wanted = Math.max(Math.max(MIN_CAPACITY, minBytes), Long.highestOneBit(3 * ((long) used() + size)));
        int slots = (int) Math.max(1, (Math.min(wanted, maxBytes) - used()) / size);
        int far = shared ? slots / 2 * size : 0;
        int near = slots * size - far;
        relocate(side == End.LEFT ? near : far, side == End.LEFT ? far : near);
    }

    /** Drops elements from one side, and moves no bytes. */
    void drop(End side, int dropped) {
        int position = position(side, dropped);
        if (side == End.LEFT) {
            start = position;
        } else {
            end = position;
        }
        count -= dropped;
    }

    /** Puts an element in place of what lies between two positions, which is one element or none. */
    void splice(int from, int to, Slice element) {
        int offset = from - start;
        int growth = sizeOf(element.length()) - (to - from);
        if (borrowed || growth > room(End.RIGHT)) {
            relocate(0, Math.max(growth, 0));
        }
        int tail = start + offset + to - from;
        if (growth != 0) {
            System.arraycopy(array, tail, array, tail + growth, end - tail);
        }
        write(start + offset, element);
        end += growth;
        count += from == to ? 1 : 0;
    }

    /** Removes up to {@code limit} elements equal to one, the nearest to a side first, and returns how many. */
    int removeMatches(Slice element, long limit, End from) {
        Slice view = new Slice();
        int found = 0;
        int low = end;
        int high = start;
        for (int position = edge(from); found < limit && position != edge(from.opposite()); ) {
            int next = read(position, from, view);
            if (view.equals(element)) {
                found++;
                low = Math.min(low, Math.min(position, next));
                high = Math.max(high, Math.max(position, next));
            }
            position = next;
        }
        if (found == count) {
            drop(from, found);
        } else if (found > 0) {
            squeezeOut(element, low - start, high - start);
            count -= found;
        }
        return found;
    }

    /** A new node with the elements from one index up to another. */
    ListNode copy(int from, int to) {
        ListNode copy = new ListNode();
        copy.array = Arrays.copyOfRange(array, position(End.LEFT, from), position(End.LEFT, to));
        copy.end = copy.array.length;
        copy.count = to - from;
        return copy;
    }

    /** Adds all of another node's elements on the right. */
    void append(ListNode other) {
        if (room(End.RIGHT) < other.used()) {
            relocate(0, other.used());
        }
        System.arraycopy(other.array, other.start, array, end, other.used());
        end += other.used();
        count += other.count;
    }

    /** Gives up an array that is mostly unused. */
    void shrink() {
        if (!borrowed && array.length / SPARSE > Math.max(used(), MIN_CAPACITY)) {
            relocate(0, 0);
        }
    }

    /** Removes each match between two offsets from the first element. */
    private void squeezeOut(Slice element, int from, int to) {
        if (borrowed) {
            relocate(0, 0);
        }
        Slice view = new Slice();
        int kept = start + from;
        int position = kept;
        while (position < start + to) {
            int next = read(position, End.LEFT, view);
            if (!view.equals(element)) {
                System.arraycopy(array, position, array, kept, next - position);
                kept += next - position;
            }
            position = next;
        }
        System.arraycopy(array, position, array, kept, end - position);
        end -= position - kept;
    }

    private void relocate(int leftRoom, int rightRoom) {
        int used = used();
        byte[] target = new byte[Math.addExact(leftRoom + used, rightRoom)];
        System.arraycopy(array, start, target, leftRoom, used);
        array = target;
        start = leftRoom;
        end = leftRoom + used;
        borrowed = false;
    }

    /** Reads the reversed length that ends at a position. */
    private int lengthBefore(int position) {
        int length = 0;
        for (int i = 0; ; i++) {
            byte next = array[position - 1 - i];
            length |= (next & Byte.MAX_VALUE) << (i * (Byte.SIZE - 1));
            if (next >= 0) {
                return length;
            }
        }
    }

    private void write(int position, Slice element) {
        int first = Varints.write(array, position, element.length());
        element.copyTo(array, first);
        for (int i = 1; i <= first - position; i++) {
            array[first + element.length() + i - 1] = array[first - i];
        }
    }
}
