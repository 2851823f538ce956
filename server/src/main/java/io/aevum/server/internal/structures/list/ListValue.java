package io.aevum.server.internal.structures.list;

import io.aevum.server.internal.bytes.Slice;
import io.aevum.server.internal.structures.Runs;
import io.aevum.server.internal.structures.Type;
import io.aevum.server.internal.structures.Value;
import io.aevum.server.internal.structures.ValueCodec;
import io.aevum.server.internal.structures.ValueStore;
import java.util.Objects;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * A list. While it is short it is packed as the bytes of one {@link ListNode}, and from then on it is a {@link
 * NodeChain}. An index is found from the nearer end, a node at a time.
 *
 * <p>Elements are given as views that are good until the list next changes or is committed, and such a view must not be
 * handed back to the same list.
 */
public final class ListValue extends Value {
    public static final ValueCodec<ListValue> CODEC =
            new ValueCodec<>(Type.LIST, ListValue.class, store -> new ListValue(store, new Slice()), ListValue::new);

    /** Each change to a packed list copies all of it, and each use counts its elements. */
    private static final int MAX_PACKED_BYTES = 512;

    /** An end of a list. Indexes count from the left. */
    public enum End {
        LEFT,
        RIGHT;

        End opposite() {
            return this == LEFT ? RIGHT : LEFT;
        }

        /** What to add to an index to move away from this end. */
        int step() {
            return this == LEFT ? 1 : -1;
        }
    }

    /** A walk away from one end, which is good until the list next changes. */
    public final class Cursor {
        private final Slice view = new Slice();
        private final End from;
        private int nodeIndex;
        private ListNode node;
        private int position;

        private Cursor(End from, int nodeIndex, int skipped) {
            this.from = from;
            this.nodeIndex = nodeIndex;
            node = small != null ? small : chain().open(nodeIndex);
            position = node.position(from, skipped);
        }

        /** The next element, which must exist, in a view that the following call reuses. */
        public Slice next() {
            return nextInto(view);
        }

        private Slice nextInto(Slice target) {
            if (position == node.edge(from.opposite())) {
                nodeIndex += from.step();
                node = chain().open(nodeIndex);
                position = node.edge(from);
            }
            position = node.read(position, from, target);
            return target;
        }
    }

    /** The packed form. It is null once the chain has been filled. */
    private @Nullable ListNode small;

    /** Whether the packed form is still a stored record's bytes, which must not be written to. */
    private boolean borrowed = true;

    private @Nullable NodeChain chain;

    private ListValue(ValueStore store, Slice packed) {
        super(store);
        small = ListNode.over(packed);
    }

    public long size() {
        return small != null ? small.count() : chain().size();
    }

    /** The element at an end of a list that is not empty. */
    public Slice peek(End end) {
        ListNode node = small != null ? small : chain().open(chain().outermost(end));
        Slice view = new Slice();
        node.read(node.edge(end), end, view);
        return view;
    }

    public Slice get(long index) {
        return cursor(End.LEFT, index).next();
    }

    /** Starts a walk at the element that is {@code skipped} away from an end, which must exist. */
    public Cursor cursor(End from, long skipped) {
        Objects.checkIndex(skipped, size());
        if (small != null) {
            return new Cursor(from, 0, (int) skipped);
        }
        NodeChain.Location location = chain().locate(from, skipped);
        return new Cursor(from, location.node(), location.index());
    }

    /** Visits each element from left to right, in a view of its own. */
    public void forEach(Consumer<? super Slice> visitor) {
        if (size() > 0) {
            Cursor cursor = cursor(End.LEFT, 0);
            for (long left = size(); left > 0; left--) {
                visitor.accept(cursor.nextInto(new Slice()));
            }
        }
    }

    /** The elements of a list that is not packed, for a snapshot. */
    public Runs<Slice> runs() {
        return chain().runs();
    }

    public void push(End end, Slice element) {
        ListNode packed = packedWithRoom(end, ListNode.sizeOf(element.length()));
        if (packed != null) {
            packed.push(end, element);
        } else {
            chain().push(end, element);
        }
    }

    /** Removes elements from an end: at most as many as there are. Views of them stay good until the next change. */
    public void drop(End end, long count) {
        if (small != null) {
            small.drop(end, (int) Math.min(count, small.count()));
        } else {
            chain().drop(end, count);
        }
    }

    public void set(long index, Slice element) {
        splice(Objects.checkIndex(index, size()), 1, element);
    }

    /** Adds an element that then has the given index, which is at most the size. */
    public void insert(long index, Slice element) {
        if (index == 0 || index == size()) {
            push(index == 0 ? End.LEFT : End.RIGHT, element);
        } else {
            splice(index, 0, element);
        }
    }

    /** Removes up to {@code limit} elements equal to one, the nearest to an end first, and returns how many. */
    public long remove(Slice element, long limit, End from) {
        ListNode packed = packedWithRoom(End.RIGHT, 0);
        return packed != null
                ? packed.removeMatches(element, limit, from, new Slice())
                : chain().remove(element, limit, from);
    }

    @Override
    public Type type() {
        return Type.LIST;
    }

    @Override
    public String encoding() {
        return "quicklist";
    }

    @Override
    public @Nullable Slice packed() {
        return small == null ? null : small.bytes();
    }

    @Override
    public boolean isExhausted() {
        return size() == 0;
    }

    @Override
    public ListValue duplicate() {
        if (small != null) {
            return new ListValue(store(), small.bytes().copy());
        }
        ListValue copy = new ListValue(store(), new Slice());
        copy.unpack().copyFrom(chain());
        return copy;
    }

    @Override
    public long compact(long cursor) {
        return chain().nodes().compact(cursor);
    }

    @Override
    protected boolean freeSomeBlocks() {
        return chain == null || chain.nodes().freeSome();
    }

    private void splice(long index, int replaced, Slice element) {
        ListNode packed =
                small == null ? null : packedWithRoom(End.RIGHT, small.growthBy((int) index, replaced, element));
        if (packed != null) {
            packed.splice((int) index, replaced, element);
        } else {
            chain().splice(index, replaced, element);
        }
    }

    /** The packed form, ready to be written to and to grow on one side. Null if the list is a chain, or now must be. */
    private @Nullable ListNode packedWithRoom(End side, int growth) {
        if (small == null) {
            return null;
        }
        if ((long) small.used() + growth > MAX_PACKED_BYTES) {
            unpack();
            return null;
        }
        if (borrowed || small.room(side) < growth) {
            Slice room = store().scratch().take(MAX_PACKED_BYTES);
            int leftRoom = side == End.LEFT ? MAX_PACKED_BYTES - small.used() : 0;
            ListNode moved = ListNode.in(room.array(), room.offset(), MAX_PACKED_BYTES, leftRoom);
            moved.append(small, 0, small.count());
            small = moved;
            borrowed = false;
        }
        return small;
    }

    /** If this fails, the list is still packed, and the chain is freed with the head. */
    private NodeChain unpack() {
        NodeChain filled = chain == null ? new NodeChain(config(), account()) : chain;
        chain = filled;
        filled.drop(End.LEFT, Long.MAX_VALUE);
        forEach(element -> filled.push(End.RIGHT, element));
        small = null;
        return filled;
    }

    private NodeChain chain() {
        return Objects.requireNonNull(chain);
    }
}
