package io.aevum.server.internal.structures;

import static io.aevum.server.internal.memory.Allocator.NONE;

import io.aevum.server.internal.memory.Account;
import io.aevum.server.internal.memory.Allocator;
import io.aevum.server.internal.memory.Binary;
import org.jspecify.annotations.Nullable;

/**
 * The blocks that make up a list or a stream, in order, each with a count that is its owner's to define. It is a ring in
 * a block of its own, so adding and removing at either end takes amortised constant time and makes no garbage. A change
 * in the middle moves the entries on its shorter side.
 *
 * <pre>
 * an entry:  | count (24 bits) | the node's handle (40 bits) |
 * </pre>
 */
public final class NodeList {
    private static final int HANDLE_BITS = Binary.HANDLE_BYTES * Byte.SIZE;
    private static final long HANDLE_MASK = (1L << HANDLE_BITS) - 1;
    private static final int MIN_CAPACITY = 2;

    /** The ring shrinks when less than one entry in this many is used. */
    private static final int SPARSE = 8;

    private static final int NODES_PER_FREEING_STEP = 256;
    private static final int NODES_PER_COMPACTION_STEP = 16;

    private final Account account;
    private final Allocator allocator;
    private long ring = NONE;
    private int capacity;
    private int first;
    private int size;
    private @Nullable NodeWalk walk;

    public NodeList(Account account) {
        this.account = account;
        this.allocator = account.allocator();
    }

    public int size() {
        return size;
    }

    public long node(int index) {
        return entry(index) & HANDLE_MASK;
    }

    public int count(int index) {
        return (int) (entry(index) >>> HANDLE_BITS);
    }

    public void setCount(int index, int count) {
        set(index, node(index), count);
    }

    /** Puts a node in the place of another, which is freed as by {@link #remove}. */
    public void replace(int index, long node, int count) {
        free(node(index));
        set(index, node, count);
    }

    /** Call this before writing to a node: a running walk gets it while it is still as it was. */
    public void beforeChange(int index) {
        if (walk != null) {
            walk.beforeChange(node(index));
        }
    }

    /** Whether {@link #beforeChange} would have to deliver a node. */
    public boolean isAwaited(int index) {
        return walk != null && walk.awaits(node(index));
    }

    /** Makes sure that this many more entries can be inserted without fail. */
    public void makeRoom(int entries) {
        if (size + entries > capacity) {
            resize(Math.max(2 * capacity, size + entries));
        }
    }

    /** Inserts an entry, after {@link #makeRoom}. */
    public void insert(int index, long node, int count) {
        if (index < size - index) {
            first = first == 0 ? capacity - 1 : first - 1;
            for (int i = 0; i < index; i++) {
                setEntry(i, entry(i + 1));
            }
        } else {
            for (int i = size; i > index; i--) {
                setEntry(i, entry(i - 1));
            }
        }
        size++;
        set(index, node, count);
    }

    /** Removes an entry and frees its node, which keeps its bytes until the command ends. */
    public void remove(int index) {
        free(node(index));
        if (index < size - 1 - index) {
            for (int i = index; i > 0; i--) {
                setEntry(i, entry(i - 1));
            }
            first = first + 1 == capacity ? 0 : first + 1;
        } else {
            for (int i = index; i < size - 1; i++) {
                setEntry(i, entry(i + 1));
            }
        }
        size--;
        shrink();
    }

    /** Removes, in one pass, the entries whose count is 0, and frees their nodes as {@link #remove} does. */
    public void removeEmpty() {
        int kept = 0;
        for (int i = 0; i < size; i++) {
            if (count(i) == 0) {
                free(node(i));
            } else {
                setEntry(kept++, entry(i));
            }
        }
        size = kept;
        shrink();
    }

    /** Fills an empty list with copies of another's nodes, byte for byte. */
    public void copyFrom(NodeList source) {
        makeRoom(source.size);
        for (int i = 0; i < source.size; i++) {
            long node = source.node(i);
            int length = allocator.sizeOf(node);
            long copy = account.allocate(length);
            System.arraycopy(
                    allocator.array(node),
                    Allocator.offset(node),
                    allocator.array(copy),
                    Allocator.offset(copy),
                    length);
            insert(i, copy, source.count(i));
        }
    }

    /** As {@link Value#compact}. A node must therefore hold no offsets but those from its own start. */
    public long compact(long cursor) {
        if (walk != null) {
            return Value.COMPACTION_START; // The walk knows the nodes by their handles.
        }
        ring = ring == NONE ? NONE : allocator.relocate(ring);
        long end = Math.min(cursor + NODES_PER_COMPACTION_STEP, size);
        for (int i = (int) cursor; i < end; i++) {
            set(i, allocator.relocate(node(i)), count(i));
        }
        return end == size ? Value.COMPACTION_START : end;
    }

    /** Frees some nodes at once, and returns whether nothing is left. */
    public boolean freeSome() {
        for (int i = 0; i < NODES_PER_FREEING_STEP && size > 0; i++) {
            long node = node(--size);
            if (walk == null || !walk.keep(node)) {
                account.freeNow(node);
            }
        }
        if (size == 0) {
            shrink();
        }
        return size == 0;
    }

    Walk beginWalk(NodeWalk.Receiver receiver) {
        NodeWalk begun = new NodeWalk(this, account, receiver);
        Walk untilEnd = () -> {
            walk = begun.advance() ? null : begun;
            return walk == null;
        };
        walk = begun;
        return untilEnd;
    }

    private void free(long node) {
        if (walk == null || !walk.keep(node)) {
            account.free(node);
        }
    }

    private void set(int index, long node, int count) {
        setEntry(index, ((long) count << HANDLE_BITS) | node);
    }

    private long entry(int index) {
        return Binary.getLong(allocator.array(ring), offsetOf(index));
    }

    private void setEntry(int index, long entry) {
        Binary.setLong(allocator.array(ring), offsetOf(index), entry);
    }

    private int offsetOf(int index) {
        int position = first + index;
        return Allocator.offset(ring) + (position < capacity ? position : position - capacity) * Long.BYTES;
    }

    private void shrink() {
        if (size == 0 && ring != NONE) {
            account.freeNow(ring);
            ring = NONE;
            capacity = 0;
            first = 0;
        } else if (size < capacity / SPARSE) {
            try {
                resize(2 * size + MIN_CAPACITY);
            } catch (OutOfMemoryError noRoom) {
                // The larger ring goes on serving.
            }
        }
    }

    private void resize(int wanted) {
        int newCapacity = Math.max(wanted, MIN_CAPACITY);
        long target = account.allocate((long) newCapacity * Long.BYTES);
        for (int i = 0; i < size; i++) {
            Binary.setLong(allocator.array(target), Allocator.offset(target) + i * Long.BYTES, entry(i));
        }
        if (ring != NONE) {
            account.freeNow(ring);
        }
        ring = target;
        capacity = newCapacity;
        first = 0;
    }
}
