package io.aevum.server.internal.structures.list;

import io.aevum.server.internal.bytes.Slice;
import io.aevum.server.internal.config.Config;
import io.aevum.server.internal.config.Settings;
import io.aevum.server.internal.memory.Footprint;
import io.aevum.server.internal.structures.Type;
import io.aevum.server.internal.structures.Value;
import io.aevum.server.internal.structures.ValueCodec;
import java.util.Objects;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * A list: a chain of {@link ListNode}s, none empty, each within {@code list-max-listpack-size} unless it has only one
 * element. A list of one small node is stored as that node's bytes.
 *
 * <p>Pushes and pops take amortised constant time, and copy only as a node's array doubles or shrinks. An index is found
 * from the nearer end, a node at a time. Elements are given as views that are good until the list next changes, and
 * such a view must not be handed back to the same list.
 */
public final class ListValue implements Value {
    public static final ValueCodec<ListValue> CODEC = new ValueCodec<>(Type.LIST, ListValue.class, ListValue::new, ListValue::over);

    /** Each change to a packed list copies all of it. */
    private static final int MAX_PACKED_BYTES = 256;
    /** The node sizes that the settings -1 to -5 stand for. */
    private static final int[] NODE_BYTES = {4096, 8192, 16_384, 32_768, 65_536};
    /** The bound on a node when the setting counts elements. */
    private static final int COUNTED_NODE_BYTES = 8192;

    /** From this many nodes on, a new one grows to its full size at once: that wastes little, and leaves no garbage. */
    private static final int LONG_LIST_NODES = 16;

    /** An end of a list. Indexes count from the left. */
    public enum End {
        LEFT,
        RIGHT;

        End opposite() {
            return this == LEFT ? RIGHT : LEFT;
        }
    }

    /** A walk away from one end, which is good until the list next changes. */
    public static final class Cursor {
        private final Slice view = new Slice();
        private final End from;
        private ListNode node;
        private int position;

        private Cursor(End from, Place place) {
            this.from = from;
            node = place.node;
            position = node.position(from, place.index);
        }

        /** The next element, which must exist, in a view that the following call reuses. */
        public Slice next() {
            if (position == node.edge(from.opposite())) {
                node = Objects.requireNonNull(node.neighbour(from.opposite()));
                position = node.edge(from);
            }
            position = node.read(position, from, view);
            return view;
        }
    }

    /** An element's node, and its index there. */
    private record Place(ListNode node, int index) {}

    private final Config config;
    private @Nullable ListNode leftmost;
    private @Nullable ListNode rightmost;
    private long size;
    private long nodeBytes;

    private ListValue(Config config) {
        this.config = config;
    }

    private static ListValue over(Config config, Slice bytes) {
        ListValue list = new ListValue(config);
        list.link(null, ListNode.over(bytes), null);
        return list;
    }

    public long size() {
        return size;
    }

    /** The element at an end of a list that is not empty. */
    public Slice peek(End end) {
        ListNode node = Objects.requireNonNull(outermost(end));
        Slice view = new Slice();
        node.read(node.edge(end), end, view);
        return view;
    }

    public Slice get(long index) {
        return cursor(End.LEFT, index).next();
    }

    /** Starts a walk at the element that is {@code skipped} away from an end, which must exist. */
    public Cursor cursor(End from, long skipped) {
        return new Cursor(from, locate(from, skipped));
    }

    /** Visits each element from left to right, in a view of its own. */
    public void forEach(Consumer<? super Slice> visitor) {
        for (ListNode node = leftmost; node != null; node = node.right) {
            for (int position = node.edge(End.LEFT); position < node.edge(End.RIGHT); ) {
                Slice view = new Slice();
                position = node.read(position, End.LEFT, view);
                visitor.accept(view);
            }
        }
    }

    public void push(End end, Slice element) {
        ListNode node = outermost(end);
        if (node != null && makeRoom(node, end, ListNode.sizeOf(element.length()))) {
            node.push(end, element);
            size++;
        } else if (end == End.LEFT) {
            link(null, nodeOf(element), node);
        } else {
            link(node, nodeOf(element), null);
        }
    }

    /** Removes elements from an end: at most as many as there are. Views of them stay good until the next change. */
    public void drop(End end, long count) {
        long left = count;
        for (ListNode node = outermost(end); node != null && left > 0; node = outermost(end)) {
            int dropped = (int) Math.min(left, node.count());
            left -= dropped;
            if (dropped == node.count()) {
                unlink(node);
            } else {
                node.drop(end, dropped);
                size -= dropped;
            }
        }
        if (leftmost != null && isAlone(leftmost)) {
            shrink(leftmost);
        }
    }

    public void set(long index, Slice element) {
        splice(locate(End.LEFT, index), 1, element);
    }

    /** Adds an element that then has the given index, which is at most the size. */
    public void insert(long index, Slice element) {
        if (index == 0 || index == size) {
            push(index == 0 ? End.LEFT : End.RIGHT, element);
        } else {
            splice(locate(End.LEFT, index), 0, element);
        }
    }

    /** Removes up to {@code limit} elements equal to one, the nearest to an end first, and returns how many. */
    public long remove(Slice element, long limit, End from) {
        long removed = 0;
        ListNode node = outermost(from);
        while (node != null && removed < limit) {
            ListNode next = node.neighbour(from.opposite());
            long before = node.footprint();
            int found = node.removeMatches(element, limit - removed, from);
            nodeBytes += node.footprint() - before;
            size -= found;
            removed += found;
            if (node.count() == 0) {
                unlink(node);
            } else if (found > 0) {
                shrink(node);
                // Only with the neighbour that has been searched already.
                mergeWithRight(from == End.LEFT ? node.left : node);
            }
            node = next;
        }
        return removed;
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
        return leftmost != null && isAlone(leftmost) && leftmost.used() <= MAX_PACKED_BYTES ? leftmost.bytes() : null;
    }

    @Override
    public boolean isExhausted() {
        return size == 0;
    }

    @Override
    public long footprint() {
        return Footprint.ofObject(3, 2 * Long.BYTES) + nodeBytes;
    }

    @Override
    public ListValue duplicate() {
        ListValue copy = new ListValue(config);
        for (ListNode node = leftmost; node != null; node = node.right) {
            copy.link(copy.rightmost, node.copy(0, node.count()), null);
        }
        return copy;
    }

    private @Nullable ListNode outermost(End end) {
        return end == End.LEFT ? leftmost : rightmost;
    }

    /** Finds an element by its distance from an end. The place's index counts from that side too. */
    private Place locate(End from, long index) {
        Objects.checkIndex(index, size);
        boolean isNear = index <= size / 2;
        End start = isNear ? from : from.opposite();
        long rest = isNear ? index : size - 1 - index;
        ListNode node = Objects.requireNonNull(outermost(start));
        while (rest >= node.count()) {
            rest -= node.count();
            node = Objects.requireNonNull(node.neighbour(start.opposite()));
        }
        return new Place(node, (int) (isNear ? rest : node.count() - 1 - rest));
    }

    /** Returns whether a node can take a push. One that is over half full is not moved to make it so. */
    private boolean makeRoom(ListNode node, End end, int bytes) {
        if (!fits(node.count() + 1, (long) node.used() + bytes)) {
            return false;
        }
        if (node.room(end) < bytes && node.used() <= maxNodeBytes() / 2) {
            long before = node.footprint();
            int minBytes = nodeBytes >= (long) LONG_LIST_NODES * maxNodeBytes() ? maxNodeBytes() : 0;
            node.grow(end, bytes, minBytes, maxNodeBytes(), isAlone(node));
            nodeBytes += node.footprint() - before;
        }
        return node.room(end) >= bytes;
    }

    /** Puts an element at a place, instead of the one there if {@code replaced} is 1. */
    private void splice(Place place, int replaced, Slice element) {
        ListNode node = place.node;
        int from = node.position(End.LEFT, place.index);
        int to = replaced == 0 ? from : node.after(from);
        if (fits(node.count() + 1 - replaced, (long) node.used() - (to - from) + ListNode.sizeOf(element.length()))) {
            long before = node.footprint();
            node.splice(from, to, element);
            nodeBytes += node.footprint() - before;
            size += 1 - replaced;
            shrink(node);
            return;
        }
        ListNode head = node.copy(0, place.index);
        ListNode middle = nodeOf(element);
        ListNode tail = node.copy(place.index + replaced, node.count());
        unlink(node);
        link(node.left, middle, node.right);
        if (head.count() > 0) {
            link(middle.left, head, middle);
        }
        if (tail.count() > 0) {
            link(middle, tail, middle.right);
            mergeWithRight(tail);
        }
        mergeWithRight(middle);
        mergeWithRight(middle.left);
        mergeWithRight(head.left);
    }

    /** Keeps changes in the middle from leaving a chain of crumbs. */
    private void mergeWithRight(@Nullable ListNode node) {
        if (node == null || node.right == null) {
            return;
        }
        ListNode right = node.right;
        if (fits(node.count() + right.count(), (long) node.used() + right.used())) {
            long before = node.footprint();
            node.append(right);
            nodeBytes += node.footprint() - before;
            size += right.count();
            unlink(right);
        }
    }

    private void shrink(ListNode node) {
        long before = node.footprint();
        node.shrink();
        nodeBytes += node.footprint() - before;
    }

    private void link(@Nullable ListNode left, ListNode node, @Nullable ListNode right) {
        join(left, node);
        join(node, right);
        size += node.count();
        nodeBytes += node.footprint();
    }

    /** The node goes on pointing at the neighbours that it had. */
    private void unlink(ListNode node) {
        join(node.left, node.right);
        size -= node.count();
        nodeBytes -= node.footprint();
    }

    private void join(@Nullable ListNode left, @Nullable ListNode right) {
        if (left == null) {
            leftmost = right;
        } else {
            left.right = right;
        }
        if (right == null) {
            rightmost = left;
        } else {
            right.left = left;
        }
    }

    private boolean fits(int count, long bytes) {
        int setting = config.get(Settings.LIST_MAX_LISTPACK_SIZE);
        return bytes <= maxNodeBytes() && (setting < 0 || count <= setting);
    }

    private int maxNodeBytes() {
        int setting = config.get(Settings.LIST_MAX_LISTPACK_SIZE);
        return setting >= 0 ? COUNTED_NODE_BYTES : NODE_BYTES[Math.min(-(setting + 1), NODE_BYTES.length - 1)];
    }

    private static boolean isAlone(ListNode node) {
        return node.left == null && node.right == null;
    }

    private static ListNode nodeOf(Slice element) {
        ListNode node = new ListNode();
        node.splice(0, 0, element);
        return node;
    }
}
