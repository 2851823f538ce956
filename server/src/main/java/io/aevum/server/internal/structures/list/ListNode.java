package io.aevum.server.internal.structures.list;

import io.aevum.server.internal.bytes.Slice;
import io.aevum.server.internal.memory.Allocator;
import io.aevum.server.internal.memory.Binary;
import io.aevum.server.internal.structures.Varints;
import io.aevum.server.internal.structures.list.ListValue.End;
import java.util.ArrayList;
import java.util.List;

/**
 * A view of a run of a list's elements, with spare room on either side. It is opened over a block, or over a small
 * list's packed bytes, and is good until the command ends.
 *
 * <pre>
 * a block:     | start (4) | end (4) | room | element | element | ... | room |
 * an element:  | length | bytes | length, with its bytes reversed |
 * </pre>
 *
 * The run can thus be walked both ways. A position is an offset in the array that lies between two elements or at an
 * edge, and is good until the next change. No method allocates: whoever adds an element has seen to the room.
 */
final class ListNode {
    static final int HEADER = 2 * Integer.BYTES;

    private final byte[] array;

    // The room for elements, and the part of it that they fill.
    private final int floor;
    private final int ceiling;
    private int start;
    private int end;

    private int count;

    private ListNode(byte[] array, int floor, int ceiling, int start, int end, int count) {
        this.array = array;
        this.floor = floor;
        this.ceiling = ceiling;
        this.start = start;
        this.end = end;
        this.count = count;
    }

    /** An empty node in some room, with its elements to begin after {@code leftRoom} bytes. */
    static ListNode in(byte[] array, int floor, int length, int leftRoom) {
        return new ListNode(array, floor, floor + length, floor + leftRoom, floor + leftRoom, 0);
    }

    /** Opens what {@link #bytes} gave. It must not be written to. */
    static ListNode over(Slice bytes) {
        int end = bytes.offset() + bytes.length();
        ListNode node = new ListNode(bytes.array(), bytes.offset(), end, bytes.offset(), end, 0);
        for (int position = node.start; position < end; position = node.after(position)) {
            node.count++;
        }
        return node;
    }

    /** Opens a block whose header has been {@linkplain #writeHeader written}. */
    static ListNode open(Allocator allocator, long block, int count) {
        byte[] array = allocator.array(block);
        int floor = Allocator.offset(block) + HEADER;
        return new ListNode(
                array,
                floor,
                floor - HEADER + allocator.sizeOf(block),
                floor + Binary.getInt(array, floor - HEADER),
                floor + Binary.getInt(array, floor - Integer.BYTES),
                count);
    }

    /** The bytes that an element of this length takes. */
    static int sizeOf(int length) {
        return Math.addExact(length, 2 * Varints.length(length));
    }

    /** Stores where the elements lie in a block. The count is kept in the list of nodes. */
    void writeHeader() {
        Binary.setInt(array, floor - HEADER, start - floor);
        Binary.setInt(array, floor - Integer.BYTES, end - floor);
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

    int capacity() {
        return ceiling - floor;
    }

    int edge(End side) {
        return side == End.LEFT ? start : end;
    }

    /** The free bytes on one side. */
    int room(End side) {
        return side == End.LEFT ? start - floor : ceiling - end;
    }

    int after(int position) {
        return position + sizeOf(Varints.read(array, position));
    }

    /** The position that has {@code index} elements between it and one side, found from the nearer edge. */
    int position(End side, int index) {
        int fromLeft = side == End.LEFT ? index : count - index;
        boolean forwards = fromLeft <= count / 2;
        int position = forwards ? start : end;
        for (int steps = forwards ? fromLeft : count - fromLeft; steps > 0; steps--) {
            position = forwards ? after(position) : position - sizeOf(lengthBefore(position));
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

    /** Views of all its elements, from left to right. */
    List<Slice> elements() {
        List<Slice> elements = new ArrayList<>(count);
        for (int position = start; position < end; ) {
            Slice view = new Slice();
            position = read(position, End.LEFT, view);
            elements.add(view);
        }
        return elements;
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

    /** Adds on the right another node's elements from one index up to another. */
    void append(ListNode source, int from, int to) {
        int first = source.position(End.LEFT, from);
        int length = source.position(End.LEFT, to) - first;
        System.arraycopy(source.array, first, array, end, length);
        end += length;
        count += to - from;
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

    /** How many more bytes it would use after a {@link #splice}. */
    int growthBy(int index, int replaced, Slice element) {
        int from = position(End.LEFT, index);
        return sizeOf(element.length()) - (replaced == 0 ? 0 : after(from) - from);
    }

    /** Puts an element at an index, instead of the one there if {@code replaced} is 1. It needs room on the right. */
    void splice(int index, int replaced, Slice element) {
        int from = position(End.LEFT, index);
        int tail = replaced == 0 ? from : after(from);
        int growth = sizeOf(element.length()) - (tail - from);
        if (growth != 0) {
            System.arraycopy(array, tail, array, tail + growth, end - tail);
        }
        write(from, element);
        end += growth;
        count += 1 - replaced;
    }

    /**
     * Removes up to {@code limit} elements equal to one, the nearest to a side first, and returns how many. The elements
     * that it passes on the way close up towards that side.
     */
    int removeMatches(Slice element, long limit, End from, Slice view) {
        int found = 0;
        int position = edge(from);
        int kept = position;
        while (found < limit && position != edge(from.opposite())) {
            int next = read(position, from, view);
            if (view.equals(element)) {
                found++;
            } else {
                kept = slide(position, next, kept);
            }
            position = next;
        }
        kept = slide(position, edge(from.opposite()), kept);
        if (from == End.LEFT) {
            end = kept;
        } else {
            start = kept;
        }
        count -= found;
        return found;
    }

    /** Moves the bytes between two positions so that the nearer lies at a target, and returns where the farther lies. */
    private int slide(int near, int far, int target) {
        int low = Math.min(near, far);
        if (target != near) {
            System.arraycopy(array, low, array, low + target - near, Math.abs(far - near));
        }
        return far + target - near;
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
