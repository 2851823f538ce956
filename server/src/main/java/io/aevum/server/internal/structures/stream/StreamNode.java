package io.aevum.server.internal.structures.stream;

import io.aevum.server.internal.bytes.Slice;
import io.aevum.server.internal.memory.Footprint;
import io.aevum.server.internal.structures.PackedList;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** A run of a stream's entries, packed. A deleted one keeps its place until the whole node goes. */
final class StreamNode {
    /** Itself, its packed list, and its entry and key in the stream's tree. */
    private static final long OVERHEAD =
            Footprint.ofObject(3, 8) + Footprint.ofObject(1, 9) + Footprint.ofObject(5, 1) + StreamId.FOOTPRINT;

    private static final int MAX_INHERITED_BYTES = 8192;
    private static final int MAX_INHERITED_SLOTS = 256;

    private PackedList words = new PackedList();
    /** Two numbers for each entry. */
    private long[] ids = new long[2];
    /** Where each entry's words end, negated if it has been deleted. */
    private int[] ends = new int[1];

    private int slots;
    private int live;

    /** The entries that it has ever had. */
    int slots() {
        return slots;
    }

    int live() {
        return live;
    }

    int byteSize() {
        return words.end();
    }

    long footprint() {
        return OVERHEAD
                + Footprint.ofArray(words.bytes().array().length)
                + Footprint.ofArray((long) ids.length * Long.BYTES)
                + Footprint.ofArray((long) ends.length * Integer.BYTES);
    }

    StreamId idAt(int slot) {
        return new StreamId(ids[2 * slot], ids[2 * slot + 1]);
    }

    boolean endsBefore(StreamId id) {
        return id.isAfter(idAt(slots - 1));
    }

    boolean isLive(int slot) {
        return ends[slot] > 0;
    }

    /** The first slot whose id is not before the given one, which may be one past the last. */
    int seek(StreamId id) {
        int low = 0;
        int high = slots;
        while (low < high) {
            int middle = (low + high) >>> 1;
            if (id.isAfter(idAt(middle))) {
                low = middle + 1;
            } else {
                high = middle;
            }
        }
        return low;
    }

    StreamValue.Item itemAt(int slot) {
        List<Slice> fields = new ArrayList<>();
        for (int position = slot == 0 ? PackedList.FIRST : Math.abs(ends[slot - 1]);
                position < ends[slot];
                position = words.next(position)) {
            fields.add(words.get(position));
        }
        return new StreamValue.Item(idAt(slot), fields);
    }

    void append(StreamId id, Slice[] fields) {
        if (slots == ends.length) {
            ids = Arrays.copyOf(ids, slots * 4);
            ends = Arrays.copyOf(ends, slots * 2);
        }
        words.splice(words.end(), 0, fields);
        ids[2 * slots] = id.millis();
        ids[2 * slots + 1] = id.sequence();
        ends[slots++] = words.end();
        live++;
    }

    void delete(int slot) {
        ends[slot] = -ends[slot];
        live--;
    }

    /** An empty node with room for what this one holds, since a stream's entries tend to be alike. */
    StreamNode successor() {
        StreamNode next = new StreamNode();
        next.words = PackedList.withRoomFor(Math.min(byteSize(), MAX_INHERITED_BYTES));
        next.ends = new int[Math.min(slots, MAX_INHERITED_SLOTS)];
        next.ids = new long[2 * next.ends.length];
        return next;
    }

    boolean hasSpareRoom() {
        return slots < ends.length || byteSize() < words.bytes().array().length;
    }

    /** A copy with no room to spare. */
    StreamNode compacted() {
        StreamNode copy = new StreamNode();
        copy.words = new PackedList(words.bytes().copy());
        copy.ids = Arrays.copyOf(ids, 2 * slots);
        copy.ends = Arrays.copyOf(ends, slots);
        copy.slots = slots;
        copy.live = live;
        return copy;
    }
}
