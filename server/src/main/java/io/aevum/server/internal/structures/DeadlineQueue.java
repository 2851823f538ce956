package io.aevum.server.internal.structures;

import io.aevum.server.internal.memory.Account;
import io.aevum.server.internal.memory.Allocator;
import io.aevum.server.internal.memory.Binary;
import java.util.function.LongPredicate;

/**
 * Elements by deadline, earliest first: a heap with four children to a parent, spread over small blocks. An element is
 * a block of the owner's that stores its own position here, so it can be changed or removed in O(log n).
 *
 * <pre>
 * an entry:  | deadline (8) | the element's handle (5) |
 * </pre>
 *
 * Only {@link #makeRoom} can run out of memory.
 */
public final class DeadlineQueue {
    /** A deadline that never comes. */
    public static final long NEVER = Long.MAX_VALUE;

    /** The bytes in which an element stores its position. */
    public static final int POSITION_BYTES = Integer.BYTES;

    private static final int CHILDREN = 4;
    private static final int NODE_ENTRIES = 32;
    private static final int ENTRY_BYTES = Long.BYTES + Binary.HANDLE_BYTES;

    /** Stores a position in an element. */
    @FunctionalInterface
    public interface PositionWriter {
        void write(long element, int position);
    }

    private final Account account;
    private final Allocator allocator;
    private final NodeList nodes;
    private final PositionWriter positions;
    private int size;

    public DeadlineQueue(Account account, PositionWriter positions) {
        this.account = account;
        this.allocator = account.allocator();
        this.nodes = new NodeList(account);
        this.positions = positions;
    }

    public long firstDeadline() {
        return size == 0 ? NEVER : deadlineAt(0);
    }

    /** The element with the earliest deadline, of a queue that is not empty. */
    public long firstElement() {
        return elementAt(0);
    }

    public long deadlineAt(int position) {
        return Binary.getLong(array(position), offset(position));
    }

    /** Makes sure that there is room to {@link #add}, until the next removal. */
    public void makeRoom() {
        if (size == nodes.size() * NODE_ENTRIES) {
            nodes.makeRoom(1);
            nodes.insert(nodes.size(), account.allocate(NODE_ENTRIES * ENTRY_BYTES), 0);
        }
    }

    /** Adds an element, after {@link #makeRoom}. */
    public void add(long element, long deadline) {
        replace(size++, element, deadline);
    }

    /** Gives the entry at a position another element, another deadline, or both. */
    public void replace(int position, long element, long deadline) {
        int raised = raiseGap(position, deadline);
        write(raised == position ? lowerGap(position, deadline) : raised, element, deadline);
    }

    public void remove(int position) {
        size--;
        if (position < size) {
            replace(position, elementAt(size), deadlineAt(size));
        }
        // Half a node of slack keeps a queue that hovers around one size from allocating all the time.
        while (nodes.size() > 0 && (size == 0 || size + NODE_ENTRIES / 2 <= (nodes.size() - 1) * NODE_ENTRIES)) {
            nodes.remove(nodes.size() - 1);
        }
    }

    /** Follows an element that compaction has moved. */
    public void follow(int position, long moved) {
        Binary.setHandle(array(position), offset(position) + Long.BYTES, moved);
    }

    /** Visits the elements whose deadline is before a time, in no set order, for as long as the visitor says true. */
    public void forEachBefore(long time, LongPredicate visitor) {
        visit(0, time, visitor);
    }

    /** As {@link Value#compact}, for its own blocks. */
    public long compact(long cursor) {
        return nodes.compact(cursor);
    }

    /** Frees some of its own blocks at once, and returns whether none is left. */
    public boolean freeSome() {
        size = 0;
        return nodes.freeSome();
    }

    private boolean visit(long position, long time, LongPredicate visitor) {
        if (position >= size || deadlineAt((int) position) >= time) {
            return true;
        }
        boolean goesOn = visitor.test(elementAt((int) position));
        for (int child = 1; child <= CHILDREN && goesOn; child++) {
            goesOn = visit(position * CHILDREN + child, time, visitor);
        }
        return goesOn;
    }

    /** Moves later parents down into a gap, and returns where the gap ends up. */
    private int raiseGap(int start, long deadline) {
        int gap = start;
        while (gap > 0 && deadlineAt((gap - 1) / CHILDREN) > deadline) {
            int parent = (gap - 1) / CHILDREN;
            write(gap, elementAt(parent), deadlineAt(parent));
            gap = parent;
        }
        return gap;
    }

    /** Moves earlier children up into a gap, and returns where the gap ends up. */
    private int lowerGap(int start, long deadline) {
        for (int gap = start; ; ) {
            int earliest = gap;
            long earliestDeadline = deadline;
            long firstChild = (long) gap * CHILDREN + 1;
            for (long child = firstChild; child < Math.min(firstChild + CHILDREN, size); child++) {
                long childDeadline = deadlineAt((int) child);
                if (childDeadline < earliestDeadline) {
                    earliest = (int) child;
                    earliestDeadline = childDeadline;
                }
            }
            if (earliest == gap) {
                return gap;
            }
            write(gap, elementAt(earliest), earliestDeadline);
            gap = earliest;
        }
    }

    private void write(int position, long element, long deadline) {
        Binary.setLong(array(position), offset(position), deadline);
        follow(position, element);
        positions.write(element, position);
    }

    private long elementAt(int position) {
        return Binary.getHandle(array(position), offset(position) + Long.BYTES);
    }

    private byte[] array(int position) {
        return allocator.array(nodes.node(position / NODE_ENTRIES));
    }

    private int offset(int position) {
        return Allocator.offset(nodes.node(position / NODE_ENTRIES)) + position % NODE_ENTRIES * ENTRY_BYTES;
    }
}
