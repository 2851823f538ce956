package io.aevum.server.internal.structures;

import static io.aevum.server.internal.memory.Allocator.NONE;

import io.aevum.server.internal.bytes.Slice;
import io.aevum.server.internal.memory.Account;
import io.aevum.server.internal.memory.Allocator;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.LongConsumer;
import java.util.function.LongUnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * Finds elements by key. An element is a block that holds its own key, with the key's length in front, at an offset
 * that is the same throughout one table. The table holds only handles; its owner allocates and frees the elements.
 * {@link Directory} and {@link Segment} have the layout.
 *
 * <p>A visitor must not change the table.
 */
public final class HashTable {
    /** The cursor that starts a {@link #scan}, and that comes back when it is complete. */
    public static final long SCAN_START = 0;

    private static final int NOT_FOUND = -1;
    private static final int SLOTS_PER_WALK_STEP = 32;
    private static final int WALK_STEP_BYTES = 64 * 1024;

    /** A step must be short even while its code is still interpreted, as it is at the first large deletion. */
    private static final int SLOTS_PER_FREEING_STEP = 256;

    /** Few elements start where a cache line does, so this far in is usually the second line. */
    private static final int SECOND_CACHE_LINE = 48;

    /** A step of compaction ends once it has moved about this many bytes. */
    private static final int COMPACTION_STEP_BYTES = 64 * 1024;

    /** What a move costs beside its bytes, counted as bytes. */
    private static final int MOVE_OVERHEAD = 128;

    /** Gives each table an order of its own. Filling one in another's order would crowd the keys into long runs. */
    private final long multiplier = ThreadLocalRandom.current().nextLong() | 1;

    private final Allocator allocator;
    private final Directory directory;
    private final int keyOffset;
    private int size;

    /** Every slot bears this mark, except those that a running walk has yet to deliver. */
    private int mark;

    private @Nullable LongConsumer walker;
    private int walkCursor;

    /** How far {@link #freeSome} has come in the last segment. */
    private int nextSlotToFree;

    /** Holds the results of reads that are made only to warm the cache, so that the compiler keeps them. */
    @SuppressWarnings("UnusedVariable")
    private int touched;

    public HashTable(Account account, int keyOffset) {
        this.allocator = account.allocator();
        this.directory = new Directory(account);
        this.keyOffset = keyOffset;
    }

    public int size() {
        return size;
    }

    /** The bytes of its slots, found a segment at a time. */
    public long slotBytes() {
        return directory.capacity() * Segment.SLOT_BYTES;
    }

    /** Makes room in an empty table for elements that are to come. */
    public void reserve(int count) {
        directory.reserve(count);
    }

    /** Gives back what was {@linkplain #reserve reserved} and has not been used. */
    public void trimReservation() {
        int from = (int) SCAN_START;
        do {
            from = shrinkAround(from).endHash();
        } while (from != SCAN_START);
    }

    /** The element with a key, or {@link Allocator#NONE}. */
    public long get(Slice key) {
        int hash = hash(key.keyedHash());
        Segment segment = directory.segmentOf(hash);
        for (int slot = segment.seek(hash); slot < segment.capacity() && segment.hashAt(slot) == hash; slot++) {
            long element = segment.handleAt(slot);
            byte[] array = allocator.array(element);
            int offset = Allocator.offset(element) + keyOffset;
            int length = Varints.read(array, offset);
            if (key.matches(array, offset + Varints.length(length), length)) {
                return element;
            }
        }
        return NONE;
    }

    /** Points a view at an element's key. */
    public Slice keyOf(long element, Slice view) {
        return Varints.readString(allocator.array(element), Allocator.offset(element) + keyOffset, view);
    }

    /** The {@linkplain Slice#keyedHash() hash} of an element's key. */
    public long keyedHashOf(long element) {
        byte[] array = allocator.array(element);
        int offset = Allocator.offset(element) + keyOffset;
        int length = Varints.read(array, offset);
        return Slice.keyedHash(array, offset + Varints.length(length), length);
    }

    /** Whether it holds this very element. It does not read the element, which may therefore have been freed. */
    public boolean contains(long keyedHash, long element) {
        int hash = hash(keyedHash);
        return slotOf(directory.segmentOf(hash), hash, element) != NOT_FOUND;
    }

    /** Makes sure that the next {@link #add} under this hash cannot fail. */
    public void makeRoom(long keyedHash) {
        directory.segmentWithRoom(hash(keyedHash));
    }

    /** Adds an element whose key is not there yet. */
    public void add(long keyedHash, long element) {
        int hash = hash(keyedHash);
        directory.segmentWithRoom(hash).insert(hash | mark, element);
        size++;
    }

    /** Puts an element in the place of another with the same key. */
    public void replace(long keyedHash, long old, long element) {
        int hash = hash(keyedHash);
        Segment segment = directory.segmentOf(hash);
        int slot = slotOf(segment, hash, old);
        deliver(segment, slot);
        segment.set(slot, hash | mark, element);
    }

    /** Follows an element that compaction has moved. Unlike {@link #replace}, that is no change to a walk. */
    public void follow(long old, long moved) {
        int hash = hash(keyedHashOf(moved));
        Segment segment = directory.segmentOf(hash);
        int slot = slotOf(segment, hash, old);
        segment.set(slot, segment.wordAt(slot), moved);
    }

    /** Removes an element that is there. It never fails. */
    public void remove(long keyedHash, long element) {
        int hash = hash(keyedHash);
        Segment segment = directory.segmentOf(hash);
        int slot = slotOf(segment, hash, element);
        deliver(segment, slot);
        segment.delete(slot);
        size--;
        shrinkAround(hash);
    }

    /** Looks at one segment, and gives memory back if it is mostly empty. Returns whether it did. */
    public boolean shrinkStep() {
        return directory.shrink(directory.anySegment());
    }

    /**
     * The first element whose slot has a key's hash, or {@link Allocator#NONE}. It reads no element, so on rare
     * occasions the element has another key.
     */
    public long firstWithHash(long keyedHash) {
        int hash = hash(keyedHash);
        Segment segment = directory.segmentOf(hash);
        int slot = segment.seek(hash);
        return slot < segment.capacity() && segment.hashAt(slot) == hash ? segment.handleAt(slot) : NONE;
    }

    /** Brings some of its elements and their slots into the cache, as {@link Prefetcher} does for keys. It overwrites the array. */
    public void prefetchForRemoval(long[] elements) {
        int sum = 0;
        for (long element : elements) {
            sum += touch(element);
        }
        for (int i = 0; i < elements.length; i++) {
            elements[i] = keyedHashOf(elements[i]);
        }
        for (long keyedHash : elements) {
            sum += touchSlot(keyedHash);
        }
        touched = sum;
    }

    /** Picks an element of a table that is not empty, each with the same chance. */
    public long random() {
        if (size == 0) {
            throw new IllegalStateException("the table is empty");
        }
        Segment segment = directory.weightedSegment();
        int slot;
        do {
            slot = ThreadLocalRandom.current().nextInt(segment.capacity());
        } while (segment.wordAt(slot) == Segment.EMPTY);
        return segment.handleAt(slot);
    }

    /**
     * Picks up to {@code count} neighbouring elements of a table that is not empty, and returns how many. They have only
     * their hashes in common, and cost one wait for memory where as many {@link #random} picks would cost one each.
     */
    public int sample(long[] elements, int count) {
        Segment segment = directory.weightedSegment();
        int wanted = Math.min(count, segment.size);
        int slot = ThreadLocalRandom.current().nextInt(segment.capacity());
        for (int found = 0; found < wanted; slot = slot + 1 == segment.capacity() ? 0 : slot + 1) {
            if (segment.wordAt(slot) != Segment.EMPTY) {
                elements[found++] = segment.handleAt(slot);
            }
        }
        int sum = 0;
        for (int i = 0; i < wanted; i++) {
            sum += allocator.array(elements[i])[Allocator.offset(elements[i])];
        }
        touched = sum;
        return wanted;
    }

    public void forEach(LongConsumer visitor) {
        scan(SCAN_START, Long.MAX_VALUE, visitor);
    }

    /**
     * Visits about {@code count} elements, and returns the cursor to go on from.
     *
     * <p>A cursor is a hash: all below it have been visited. That means the same whatever shape the table has, so a
     * complete scan meets each element that was there throughout exactly once, through any growth and shrinking.
     */
    public long scan(long cursor, long count, LongConsumer visitor) {
        int from = (int) cursor & ~Segment.MARK;
        long visited = 0;
        int lastHash = Segment.EMPTY;
        do {
            Segment segment = directory.segmentOf(from);
            for (int slot = segment.seek(from); slot < segment.capacity(); slot++) {
                int hash = segment.hashAt(slot);
                if (hash == Segment.EMPTY) {
                    continue;
                }
                if (visited >= count && hash != lastHash) {
                    return hash;
                }
                visitor.accept(segment.handleAt(slot));
                visited++;
                lastHash = hash;
            }
            from = segment.endHash();
        } while (from != SCAN_START);
        return SCAN_START;
    }

    /**
     * Starts a walk over the elements as they are now, in O(1). Each is delivered exactly once: by {@link #advanceWalk},
     * or earlier if it is about to be replaced, removed or {@linkplain #beforeChange changed}. One walk runs at a time,
     * and it must be advanced to its end.
     */
    public void beginWalk(LongConsumer receiver) {
        walker = receiver;
        walkCursor = (int) SCAN_START;
        mark ^= Segment.MARK;
    }

    /** Like {@link #beginWalk}, for the table of a value. */
    public Walk walk(LongConsumer receiver) {
        Walk walk = () -> {
            advanceWalk(SLOTS_PER_WALK_STEP);
            return !isWalking();
        };
        beginWalk(receiver);
        return walk;
    }

    public boolean isWalking() {
        return walker != null;
    }

    /** Takes the walk past up to {@code slots} more slots, or fewer if their elements are large. */
    public void advanceWalk(int slots) {
        Segment segment = directory.segmentOf(walkCursor);
        int start = segment.seek(walkCursor);
        int end = (int) Math.min((long) start + slots, segment.capacity());
        touchElements(segment, start, end);
        int lastHash = Segment.EMPTY;
        long bytes = 0;
        for (int slot = start; slot < segment.capacity(); slot++) {
            int hash = segment.hashAt(slot);
            if (hash != Segment.EMPTY) {
                if ((slot >= end || bytes >= WALK_STEP_BYTES) && hash != lastHash && lastHash != Segment.EMPTY) {
                    walkCursor = hash;
                    return;
                }
                deliver(segment, slot);
                bytes += allocator.sizeOf(segment.handleAt(slot));
                lastHash = hash;
            }
        }
        walkCursor = segment.endHash();
        if (walkCursor == SCAN_START) {
            walker = null;
        }
    }

    /** Call this before changing an element in place: a running walk gets it while it is still as it was. */
    public void beforeChange(Slice key, long element) {
        if (walker != null) {
            int hash = hash(key.keyedHash());
            Segment segment = directory.segmentOf(hash);
            deliver(segment, slotOf(segment, hash, element));
        }
    }

    /** Lets compaction move the slots of one segment, and returns the cursor of the next. */
    public long compactSlots(long cursor) {
        Segment segment = directory.segmentOf((int) cursor);
        segment.relocate(allocator);
        return segment.endHash();
    }

    /**
     * Lets compaction move a slice of the slots and their elements, and returns the cursor to go on from.
     *
     * @param mover takes an element, and returns its handle from now on
     */
    public long compact(long cursor, LongUnaryOperator mover) {
        Segment segment = directory.segmentOf((int) cursor);
        segment.relocate(allocator);
        long movedBytes = 0;
        for (int slot = segment.seek((int) cursor); slot < segment.capacity(); slot++) {
            if (segment.wordAt(slot) == Segment.EMPTY) {
                continue;
            }
            if (movedBytes > COMPACTION_STEP_BYTES) {
                return segment.hashAt(slot);
            }
            long element = segment.handleAt(slot);
            long moved = mover.applyAsLong(element);
            if (moved != element) {
                segment.set(slot, segment.wordAt(slot), moved);
                movedBytes += allocator.sizeOf(moved) + MOVE_OVERHEAD;
            }
        }
        return segment.endHash();
    }

    /** Hands over some elements, and frees each segment that is done. Returns whether the table, now useless, has none left. */
    public boolean freeSome(LongConsumer freeElement) {
        Segment segment = directory.lastSegment();
        int end = Math.min(nextSlotToFree + SLOTS_PER_FREEING_STEP, segment.capacity());
        for (; nextSlotToFree < end; nextSlotToFree++) {
            if (segment.wordAt(nextSlotToFree) != Segment.EMPTY) {
                freeElement.accept(segment.handleAt(nextSlotToFree));
            }
        }
        if (end < segment.capacity()) {
            return false;
        }
        nextSlotToFree = 0;
        return directory.freeLastSegment();
    }

    private int hash(long keyedHash) {
        return Math.max((int) ((keyedHash * multiplier) >>> (Long.SIZE - Segment.HASH_BITS)), Segment.EMPTY + 1);
    }

    /** Shrinks the segment of a hash as far as it goes, and returns it. */
    private Segment shrinkAround(int hash) {
        Segment segment = directory.segmentOf(hash);
        while (directory.shrink(segment)) {
            segment = directory.segmentOf(hash);
        }
        return segment;
    }

    private static int slotOf(Segment segment, int hash, long element) {
        for (int slot = segment.seek(hash); slot < segment.capacity() && segment.hashAt(slot) == hash; slot++) {
            if (segment.handleAt(slot) == element) {
                return slot;
            }
        }
        return NOT_FOUND;
    }

    /** An empty slot repeats the element before it. To skip it would be a mispredicted branch, which keeps the loads from overlapping. */
    private void touchElements(Segment segment, int start, int end) {
        int sum = 0;
        long element = NONE;
        for (int slot = start; slot < end; slot++) {
            long isUsed = -(long) Integer.signum(segment.hashAt(slot));
            element = (segment.handleAt(slot) & isUsed) | (element & ~isUsed);
            sum += element == NONE ? 0 : touch(element);
        }
        touched = sum;
    }

    private void deliver(Segment segment, int slot) {
        if (walker != null && (segment.wordAt(slot) & Segment.MARK) != mark) {
            walker.accept(segment.handleAt(slot)); // First, so that an element is not passed over if this fails.
            segment.set(slot, segment.wordAt(slot) ^ Segment.MARK, segment.handleAt(slot));
        }
    }

    /** Reads the slot at which the search for a hash starts, to bring it into the cache. */
    int touchSlot(long keyedHash) {
        int hash = hash(keyedHash);
        return directory.segmentOf(hash).touch(hash);
    }

    /** Reads the start of an element, to bring it into the cache. */
    int touch(long element) {
        byte[] array = allocator.array(element);
        int offset = Allocator.offset(element);
        return array[offset] + array[Math.min(offset + SECOND_CACHE_LINE, array.length - 1)];
    }
}
