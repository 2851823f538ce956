package io.aevum.server.internal.structures.stream;

import io.aevum.server.internal.memory.Account;
import io.aevum.server.internal.memory.Allocator;
import io.aevum.server.internal.structures.NodeList;
import io.aevum.server.internal.structures.Runs;
import java.util.ArrayList;
import java.util.List;

/**
 * Entries of one fixed length in the order of their stream ids, each an id and then bytes that are the owner's to
 * define. They lie in blocks of up to 128, found by binary search. Adding after the last id fills the blocks whole.
 *
 * <p>A position names an entry until the next change.
 */
final class IdIndex {
    static final long NOT_FOUND = -1;

    private static final int NODE_ENTRIES = 128;
    private static final int FIRST_NODE_ENTRIES = 2;

    /** Reads the entry that starts at an offset. */
    @FunctionalInterface
    interface EntryReader<E> {
        E read(byte[] array, int offset);
    }

    private final Account account;
    private final Allocator allocator;
    private final NodeList nodes;
    private final int width;
    private int size;
    /** The node that the last search found. Ids tend to be asked for in order, so the next search tries it first. */
    private int recentNode;

    IdIndex(Account account, int payloadBytes) {
        this.account = account;
        this.allocator = account.allocator();
        this.nodes = new NodeList(account);
        this.width = StreamId.BYTES + payloadBytes;
    }

    int size() {
        return size;
    }

    NodeList nodes() {
        return nodes;
    }

    <E> Runs<E> runs(EntryReader<E> reader) {
        return new Runs<>(nodes, (node, count) -> {
            List<E> entries = new ArrayList<>(count);
            for (int slot = 0; slot < count; slot++) {
                entries.add(reader.read(allocator.array(node), Allocator.offset(node) + slot * width));
            }
            return entries;
        });
    }

    /** Call this before writing to an entry's {@link #array}. */
    void beforeChange(long position) {
        nodes.beforeChange(nodeOf(position));
    }

    void copyFrom(IdIndex source) {
        nodes.copyFrom(source.nodes);
        size = source.size;
    }

    /** The first entry whose id is not before the given one. */
    long ceiling(StreamId id) {
        if (size == 0) {
            return NOT_FOUND;
        }
        int node = nodeFor(id);
        return normalised(node, slotFor(node, id));
    }

    long find(StreamId id) {
        long position = ceiling(id);
        return position != NOT_FOUND && idAt(position).equals(id) ? position : NOT_FOUND;
    }

    long last() {
        return size == 0 ? NOT_FOUND : position(nodes.size() - 1, nodes.count(nodes.size() - 1) - 1);
    }

    long next(long position) {
        return normalised(nodeOf(position), (int) position + 1);
    }

    StreamId idAt(long position) {
        return StreamId.read(array(position), offset(nodeOf(position), (int) position));
    }

    /** The array that holds an entry. */
    byte[] array(long position) {
        return allocator.array(nodes.node(nodeOf(position)));
    }

    /** Where the bytes after an entry's id are in its {@link #array}. */
    int payloadOffset(long position) {
        return offset(nodeOf(position), (int) position) + StreamId.BYTES;
    }

    /** Adds an entry for an id that has none, and returns its position. If that fails, nothing has changed. */
    long insert(StreamId id) {
        int node = size == 0 ? 0 : nodeFor(id);
        int slot = size == 0 ? 0 : slotFor(node, id);
        if (size == 0) {
            addNode(0, FIRST_NODE_ENTRIES);
        } else if (nodes.count(node) == NODE_ENTRIES) {
            int kept = slot == NODE_ENTRIES && node == nodes.size() - 1 ? NODE_ENTRIES : NODE_ENTRIES / 2;
            addNode(node + 1, NODE_ENTRIES);
            moveTail(node, kept, node + 1);
            if (slot >= kept) {
                node++;
                slot -= kept;
            }
        } else if (nodes.count(node) == capacity(node)) {
            grow(node);
        }
        shift(node, slot, slot + 1);
        long position = position(node, slot);
        id.write(array(position), offset(node, slot));
        size++;
        return position;
    }

    /** Removes the entry of an id, if it has one. */
    void remove(StreamId id) {
        long position = find(id);
        if (position != NOT_FOUND) {
            remove(position);
        }
    }

    void remove(long position) {
        int node = nodeOf(position);
        shift(node, (int) position + 1, (int) position);
        size--;
        if (nodes.count(node) == 0) {
            nodes.remove(node);
        } else if (!mergeIntoPrevious(node)) {
            mergeIntoPrevious(node + 1);
        }
    }

    /** Keeps a few entries that are never acknowledged from holding a whole block each. */
    private boolean mergeIntoPrevious(int node) {
        boolean fits = node > 0
                && node < nodes.size()
                && nodes.count(node - 1) + nodes.count(node) <= Math.min(capacity(node - 1), NODE_ENTRIES / 2);
        if (fits) {
            moveTail(node, 0, node - 1);
            nodes.remove(node);
        }
        return fits;
    }

    private void addNode(int node, int entries) {
        nodes.makeRoom(1);
        nodes.insert(node, account.allocate((long) entries * width), 0);
    }

    private void grow(int node) {
        long old = nodes.node(node);
        int count = nodes.count(node);
        long block = account.allocate((long) Math.min(2 * count, NODE_ENTRIES) * width);
        System.arraycopy(
                allocator.array(old),
                Allocator.offset(old),
                allocator.array(block),
                Allocator.offset(block),
                count * width);
        nodes.replace(node, block, count);
    }

    /** Moves a node's entries from a slot on to the end of another node. */
    private void moveTail(int source, int from, int target) {
        nodes.beforeChange(target);
        int moved = nodes.count(source) - from;
        System.arraycopy(
                allocator.array(nodes.node(source)),
                offset(source, from),
                allocator.array(nodes.node(target)),
                offset(target, nodes.count(target)),
                moved * width);
        nodes.setCount(source, from);
        nodes.setCount(target, nodes.count(target) + moved);
    }

    /** Moves a node's entries from one slot on to another, which opens or closes a gap. */
    private void shift(int node, int from, int to) {
        nodes.beforeChange(node);
        byte[] array = allocator.array(nodes.node(node));
        System.arraycopy(array, offset(node, from), array, offset(node, to), (nodes.count(node) - from) * width);
        nodes.setCount(node, nodes.count(node) + to - from);
    }

    /** The last node that starts at or before an id, or else the first. */
    private int nodeFor(StreamId id) {
        int low = 0;
        int high = nodes.size() - 1;
        if (recentNode <= high && !idAt(position(recentNode, 0)).isAfter(id)) {
            low = recentNode;
            high = low < high && idAt(position(low + 1, 0)).isAfter(id) ? low : high;
        }
        while (low < high) {
            int middle = (low + high + 1) >>> 1;
            if (idAt(position(middle, 0)).isAfter(id)) {
                high = middle - 1;
            } else {
                low = middle;
            }
        }
        recentNode = low;
        return low;
    }

    private int slotFor(int node, StreamId id) {
        byte[] array = allocator.array(nodes.node(node));
        int first = offset(node, 0);
        int high = nodes.count(node);
        int low = id.isAfter(StreamId.read(array, first + (high - 1) * width)) ? high : 0;
        while (low < high) {
            int middle = (low + high) >>> 1;
            if (id.isAfter(StreamId.read(array, first + middle * width))) {
                low = middle + 1;
            } else {
                high = middle;
            }
        }
        return low;
    }

    private long normalised(int node, int slot) {
        if (slot < nodes.count(node)) {
            return position(node, slot);
        }
        return node + 1 < nodes.size() ? position(node + 1, 0) : NOT_FOUND;
    }

    private int capacity(int node) {
        return allocator.sizeOf(nodes.node(node)) / width;
    }

    private int offset(int node, int slot) {
        return Allocator.offset(nodes.node(node)) + slot * width;
    }

    private static long position(int node, int slot) {
        return ((long) node << Integer.SIZE) | slot;
    }

    private static int nodeOf(long position) {
        return (int) (position >>> Integer.SIZE);
    }
}
