package io.aevum.server.internal.structures.list;

import io.aevum.server.internal.bytes.Slice;
import io.aevum.server.internal.config.Config;
import io.aevum.server.internal.config.Settings;
import io.aevum.server.internal.memory.Account;
import io.aevum.server.internal.memory.Allocator;
import io.aevum.server.internal.memory.UndoLog;
import io.aevum.server.internal.structures.NodeList;
import io.aevum.server.internal.structures.Runs;
import io.aevum.server.internal.structures.list.ListValue.End;

/**
 * A large list: {@link ListNode}s in blocks, none empty, each within {@code list-max-listpack-size} unless it has only
 * one element. Pushes and pops take amortised constant time, and copy only as a node doubles or shrinks.
 */
final class NodeChain implements UndoLog.Undoable {
    /** The node sizes that the settings -1 to -5 stand for. */
    private static final int[] NODE_BYTES = {4096, 8192, 16_384, 32_768, 65_536};

    /** The bound on a node when the setting counts elements. */
    private static final int COUNTED_NODE_BYTES = 8192;

    /** From this many nodes on, a new one gets its full size at once, which wastes little and saves the copies. */
    private static final int LONG_LIST_NODES = 16;

    private static final int MIN_CAPACITY = 64;

    /** A node that is this many times too large is worth moving. */
    private static final int SPARSE = 4;

    /** An element's node, and its index in there. */
    record Location(int node, int index) {}

    private final Config config;
    private final Account account;
    private final NodeList nodes;
    private long size;

    NodeChain(Config config, Account account) {
        this.config = config;
        this.account = account;
        this.nodes = new NodeList(account);
    }

    long size() {
        return size;
    }

    NodeList nodes() {
        return nodes;
    }

    ListNode open(int node) {
        return ListNode.open(account.allocator(), nodes.node(node), nodes.count(node));
    }

    Runs<Slice> runs() {
        return new Runs<>(
                nodes,
                (node, count) -> ListNode.open(account.allocator(), node, count).elements());
    }

    int outermost(End end) {
        return end == End.LEFT ? 0 : nodes.size() - 1;
    }

    /** Finds an element by its distance from an end, and reads no node to do so. The index counts from that side too. */
    Location locate(End from, long index) {
        boolean isNear = index <= size / 2;
        End start = isNear ? from : from.opposite();
        long rest = isNear ? index : size - 1 - index;
        int node = outermost(start);
        while (rest >= nodes.count(node)) {
            rest -= nodes.count(node);
            node += start.step();
        }
        return new Location(node, (int) (isNear ? rest : nodes.count(node) - 1 - rest));
    }

    void copyFrom(NodeChain source) {
        nodes.copyFrom(source.nodes);
        size = source.size;
    }

    void push(End end, Slice element) {
        int bytes = ListNode.sizeOf(element.length());
        int index = outermost(end);
        if (nodes.size() == 0 || !makeRoom(index, end, bytes)) {
            index = end == End.LEFT ? 0 : nodes.size();
            int capacity = nodes.size() >= LONG_LIST_NODES && config.get(Settings.LIST_MAX_LISTPACK_SIZE) < 0
                    ? capacityFor(0, bytes, maxNodeBytes())
                    : bytes;
            nodes.makeRoom(1);
            long block = allocate(capacity);
            nodes.insert(index, block, 0);
            emptyNode(block, end == End.LEFT ? capacity : 0).writeHeader();
        }
        ListNode node = edit(index);
        node.push(end, element);
        save(index, node);
        size++;
        account.allocator().undoLog().add(this, end.step(), size - 1);
    }

    @Override
    public void undo(long stepFromEnd, long previousSize) {
        drop(stepFromEnd == End.LEFT.step() ? End.LEFT : End.RIGHT, size - previousSize);
    }

    /** Removes elements from an end: at most as many as there are. Views of them stay good until the next change. */
    void drop(End end, long count) {
        for (long left = Math.min(count, size); left > 0; ) {
            int index = outermost(end);
            int dropped = (int) Math.min(left, nodes.count(index));
            if (dropped == nodes.count(index)) {
                nodes.remove(index);
            } else {
                ListNode node = edit(index);
                node.drop(end, dropped);
                save(index, node);
            }
            left -= dropped;
            size -= dropped;
        }
        if (nodes.size() == 1) {
            shrink(0);
        }
    }

    /** Puts an element at an index, instead of the one there if {@code replaced} is 1. */
    void splice(long index, int replaced, Slice element) {
        Location location = locate(End.LEFT, index);
        ListNode node = edit(location.node);
        int growth = node.growthBy(location.index, replaced, element);
        if (fits(node.count() + 1 - replaced, (long) node.used() + growth)) {
            if (growth > node.room(End.RIGHT)) {
                node = move(location.node, 0, growth);
            }
            node.splice(location.index, replaced, element);
            save(location.node, node);
            shrink(location.node);
        } else {
            splitAround(location, replaced, element);
        }
        size += 1 - replaced;
    }

    /** Removes up to {@code limit} elements equal to one, the nearest to an end first, and returns how many. */
    long remove(Slice element, long limit, End from) {
        Slice view = new Slice();
        long removed = 0;
        int emptied = 0;
        int lastEmptied = 0;
        int searched = -1; // The last node that was searched and is not empty, if there is one.
        for (int index = outermost(from); index >= 0 && index < nodes.size() && removed < limit; index += from.step()) {
            if (nodes.isAwaited(index) && open(index).elements().contains(element)) {
                nodes.beforeChange(index);
            }
            ListNode node = open(index);
            int found = node.removeMatches(element, limit - removed, from, view);
            if (found > 0) {
                removed += found;
                save(index, node);
                shrink(index);
            }
            int empty = node.count() == 0 ? index : found > 0 && searched >= 0 ? absorb(searched, index) : -1;
            if (empty >= 0) {
                emptied++;
                lastEmptied = empty;
            }
            searched = empty == index ? searched : index;
        }
        size -= removed;
        if (emptied == 1) {
            nodes.remove(lastEmptied);
        } else if (emptied > 1) {
            nodes.removeEmpty();
        }
        return removed;
    }

    /** Opens a node to be written to. */
    private ListNode edit(int index) {
        nodes.beforeChange(index);
        return open(index);
    }

    /** Returns whether a node can take a push. One that is over half full is not moved to make it so. */
    private boolean makeRoom(int index, End end, int bytes) {
        ListNode node = open(index);
        if (!fits(node.count() + 1, (long) node.used() + bytes)) {
            return false;
        }
        if (node.room(end) < bytes && node.used() <= maxNodeBytes() / 2) {
            long doubled = Math.max(MIN_CAPACITY, Long.highestOneBit(3 * ((long) node.used() + bytes)));
            int room = capacityFor(node.used(), bytes, (int) Math.min(doubled, maxNodeBytes())) - node.used();
            int far = nodes.size() == 1 ? room / bytes / 2 * bytes : 0; // A lone node grows at both ends.
            node = move(index, end == End.LEFT ? room - far : far, end == End.LEFT ? far : room - far);
        }
        return node.room(end) >= bytes;
    }

    /** Near the wanted capacity, with room for a whole number of elements of one size, and for at least one. */
    private static int capacityFor(int used, int elementBytes, int wanted) {
        return used + Math.max(1, (wanted - used) / elementBytes) * elementBytes;
    }

    /** Replaces a node by up to three: the elements before a location, the new one, and those after. */
    private void splitAround(Location location, int replaced, Slice element) {
        ListNode node = open(location.node);
        int tailStart = location.index + replaced;
        nodes.makeRoom(2);
        long middle = allocate(ListNode.sizeOf(element.length()));
        long tail = Allocator.NONE;
        try {
            if (tailStart < node.count()) {
                tail = allocate(node.edge(End.RIGHT) - node.position(End.LEFT, tailStart));
            }
        } catch (OutOfMemoryError e) {
            account.freeNow(middle);
            throw e;
        }
        if (tail != Allocator.NONE) {
            ListNode after = emptyNode(tail, 0);
            after.append(node, tailStart, node.count());
            insert(location.node + 1, tail, after);
        }
        ListNode single = emptyNode(middle, 0);
        single.push(End.RIGHT, element);
        insert(location.node + 1, middle, single);
        if (location.index == 0) {
            nodes.remove(location.node);
        } else {
            node.drop(End.RIGHT, node.count() - location.index);
            save(location.node, node);
            fitTightly(location.node);
        }
        // This keeps changes in the middle from leaving a chain of crumbs.
        for (int left = Math.min(location.node + 2, nodes.size() - 2); left >= Math.max(location.node - 1, 0); left--) {
            if (absorb(left, left + 1) >= 0) {
                nodes.remove(left + 1);
            }
        }
    }

    /**
     * Moves the elements of the later of two nodes, with none between them, into the earlier, if they fit and there is
     * memory for that. Returns the node that is now empty, or -1.
     */
    private int absorb(int one, int other) {
        int earlier = Math.min(one, other);
        int later = Math.max(one, other);
        ListNode target = open(earlier);
        ListNode source = open(later);
        if (!fits(target.count() + source.count(), (long) target.used() + source.used())) {
            return -1;
        }
        try {
            target = target.room(End.RIGHT) < source.used() ? move(earlier, 0, source.used()) : target;
        } catch (OutOfMemoryError noRoom) {
            return -1;
        }
        nodes.beforeChange(earlier);
        target.append(source, 0, source.count());
        save(earlier, target);
        nodes.setCount(later, 0);
        return later;
    }

    /** Gives up a block that is mostly unused. */
    private void shrink(int index) {
        ListNode node = open(index);
        if (node.count() > 0 && node.capacity() / SPARSE > Math.max(node.used(), MIN_CAPACITY)) {
            fitTightly(index);
        }
    }

    private void fitTightly(int index) {
        try {
            move(index, 0, 0);
        } catch (OutOfMemoryError noRoom) {
            // The larger block goes on serving.
        }
    }

    /** Moves a node to a new block with at least this much room on each side. */
    private ListNode move(int index, int leftRoom, int rightRoom) {
        ListNode old = open(index);
        long block = allocate((long) leftRoom + old.used() + rightRoom);
        ListNode moved = emptyNode(block, leftRoom);
        moved.append(old, 0, old.count());
        moved.writeHeader();
        nodes.replace(index, block, moved.count());
        return moved;
    }

    private long allocate(long capacity) {
        return account.allocate(ListNode.HEADER + capacity);
    }

    private ListNode emptyNode(long block, int leftRoom) {
        Allocator allocator = account.allocator();
        int floor = Allocator.offset(block) + ListNode.HEADER;
        return ListNode.in(allocator.array(block), floor, allocator.sizeOf(block) - ListNode.HEADER, leftRoom);
    }

    private void insert(int index, long block, ListNode node) {
        node.writeHeader();
        nodes.insert(index, block, node.count());
    }

    private void save(int index, ListNode node) {
        node.writeHeader();
        nodes.setCount(index, node.count());
    }

    private boolean fits(int count, long bytes) {
        int setting = config.get(Settings.LIST_MAX_LISTPACK_SIZE);
        return bytes <= maxNodeBytes() && (setting < 0 || count <= setting);
    }

    private int maxNodeBytes() {
        int setting = config.get(Settings.LIST_MAX_LISTPACK_SIZE);
        return setting >= 0 ? COUNTED_NODE_BYTES : NODE_BYTES[Math.min(-(setting + 1), NODE_BYTES.length - 1)];
    }
}
