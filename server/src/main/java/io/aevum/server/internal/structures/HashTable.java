package io.aevum.server.internal.structures;

import io.aevum.server.internal.bytes.Slice;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * A set of elements that carry their own keys, by extendible hashing: a directory, indexed by a hash's first bits,
 * points at {@link Segment}s of 4,096 slots. A full segment splits in two and a sparse pair merges, so no step moves
 * more than one segment's worth, no array is large, and there is no node for each element.
 *
 * <p>A visitor must not change the table.
 */
public abstract class HashTable<E> {
    /** The cursor that starts a {@link #scan}, and that comes back when it is complete. */
    public static final long SCAN_START = 0;

    private static final int MIN_CAPACITY = 8;
    private static final int SEGMENT_CAPACITY = 4096;
    private static final int NOT_FOUND = -1;

    /** A little under what makes a segment split, since they do not fill evenly. */
    private static final int RESERVED_PER_SEGMENT = 2900;
    /** A removal shrinks what is less than a sixteenth full, which keeps scans cheap. */
    private static final int SPARSE = 16;
    /** {@link #shrinkStep} shrinks what is less than an eighth full, to give memory back. */
    private static final int WASTEFUL = 8;

    /** Gives each table an order of its own. Filling one in another's order would crowd the keys into long runs. */
    private final long multiplier = ThreadLocalRandom.current().nextLong() | 1;

    private final ArrayList<Segment> segments = new ArrayList<>(1);
    private final Elements<E> elements = new Elements<>();
    private Segment[] directory = new Segment[1];
    private int depth;
    private long segmentBytes;

    /** Makes an empty table. */
    protected HashTable() {
        install(new Segment(0, 0, MIN_CAPACITY));
    }

    /** Whether this is the element's key. */
    protected abstract boolean hasKey(E element, Slice key);

    /** Reads enough of an element to bring it into the cache, and returns any of what it read. */
    protected int touch(E element) {
        return 0;
    }

    public final int size() {
        return elements.size();
    }

    /** The heap that the table takes, without its elements. */
    public final long footprint() {
        return Footprint.ofObject(9, 36)
                + elements.footprint()
                + segmentBytes
                + Footprint.ofArray(2L * directory.length * Footprint.REFERENCE);
    }

    /** Gives a table that has never been large the segments for this many elements, which spares it their splits. */
    public final void reserve(int count) {
        int wantedDepth = Integer.SIZE - Integer.numberOfLeadingZeros(count / RESERVED_PER_SEGMENT);
        if (depth == 0 && size() == 0 && wantedDepth > 0) {
            List<Segment> made = IntStream.range(0, 1 << wantedDepth)
                    .mapToObj(prefix -> new Segment(wantedDepth, prefix, SEGMENT_CAPACITY))
                    .toList();
            resizeDirectory(wantedDepth);
            retire(segments.get(0));
            made.forEach(this::install);
        }
    }

    public final @Nullable E get(Slice key) {
        int hash = hash(key);
        Segment segment = segmentOf(hash);
        int slot = find(segment, hash, key);
        return slot == NOT_FOUND ? null : elementAt(segment, slot);
    }

    /**
     * Brings into the cache what looking up some keys will read. Java has no prefetch instruction, but a processor
     * overlaps the loads of a short loop when none depends on another. So each step is taken for all keys in turn.
     *
     * @param numbers room to work in, for {@code count} of them
     * @return a sum of what was read, which the caller must store or the compiler will drop the reads
     */
    public final int prefetch(long[] keyedHashes, int count, int[] numbers) {
        int sum = 0;
        for (int i = 0; i < count; i++) {
            int hash = hash(keyedHashes[i]);
            Segment segment = segmentOf(hash);
            sum += segment.hashAt(segment.home(hash));
        }
        int found = 0;
        for (int i = 0; i < count; i++) {
            int hash = hash(keyedHashes[i]);
            Segment segment = segmentOf(hash);
            int slot = segment.home(hash);
            while (segment.hashAt(slot) != hash && segment.hashAt(slot) != Segment.EMPTY) {
                slot = segment.after(slot);
            }
            if (segment.hashAt(slot) == hash) {
                numbers[found++] = segment.numberAt(slot);
            }
        }
        for (int i = 0; i < found; i++) {
            sum += touch(elements.get(numbers[i]));
        }
        return sum;
    }

    /** Stores an element under its key, and returns the one that it replaces. */
    public final @Nullable E put(Slice key, E element) {
        int hash = hash(key);
        Segment segment = segmentOf(hash);
        int slot = find(segment, hash, key);
        if (slot != NOT_FOUND) {
            E replaced = elementAt(segment, slot);
            elements.set(segment.numberAt(slot), element);
            return replaced;
        }
        for (; segment.isFull(); segment = segmentOf(hash)) {
            grow(segment);
        }
        segment.insert(hash, elements.add(hash, element));
        return null;
    }

    public final @Nullable E remove(Slice key) {
        int hash = hash(key);
        Segment segment = segmentOf(hash);
        int slot = find(segment, hash, key);
        return slot == NOT_FOUND ? null : remove(hash, segment.numberAt(slot));
    }

    /** Removes a {@link #random} element. It needs no look at the key, and so waits for memory half as often. */
    public final E removeRandom() {
        int number = randomNumber();
        return remove(elements.hash(number), number);
    }

    /** Picks an element of a table that is not empty, each with the same chance. */
    public final E random() {
        return elements.get(randomNumber());
    }

    public final void forEach(Consumer<? super E> visitor) {
        for (int number = 0; number < size(); number++) {
            visitor.accept(elements.get(number));
        }
    }

    /**
     * Visits about {@code count} elements, and returns the cursor to go on from.
     *
     * <p>A cursor is a hash: all below it have been visited. That means the same whatever shape the table has, so a
     * complete scan meets each element that was there throughout exactly once, through any growth and shrinking.
     */
    public final long scan(long cursor, long count, Consumer<? super E> visitor) {
        int from = (int) cursor;
        long visited = 0;
        do {
            Segment segment = segmentOf(from);
            int home = segment.home(from);
            for (int slot = home; segment.hashAt(slot) != Segment.EMPTY; slot = segment.after(slot)) {
                int hash = segment.hashAt(slot);
                if (segment.home(hash) == home && Integer.compareUnsigned(hash, from) >= 0) {
                    visitor.accept(elementAt(segment, slot));
                    visited++;
                }
            }
            from = (int) (from | (segment.hashesPerSlot() - 1)) + 1;
        } while (from != SCAN_START && visited < count);
        return Integer.toUnsignedLong(from);
    }

    /**
     * Visits up to {@code count} elements numbered below {@code from}, in falling order, and returns the number to go on
     * from. An element's number can only fall, so a walk down to 0 meets all that were there throughout, some of them
     * twice. It goes through memory in about the order of allocation, and so is several times as fast as a scan.
     */
    public final int walk(int from, int count, Consumer<? super E> visitor) {
        int start = Math.min(from, size());
        int end = Math.max(start - count, 0);
        for (int number = start - 1; number >= end; number--) {
            visitor.accept(elements.get(number));
        }
        return end;
    }

    /** Looks at one segment, and gives memory back if it is mostly empty. Returns whether it did. */
    public final boolean shrinkStep() {
        return shrink(segments.get(ThreadLocalRandom.current().nextInt(segments.size())), WASTEFUL);
    }

    private int hash(Slice key) {
        return hash(key.keyedHash());
    }

    private int hash(long keyedHash) {
        return (int) ((keyedHash * multiplier) >>> Integer.SIZE) | 1;
    }

    private Segment segmentOf(int hash) {
        return directory[Segment.prefixOf(hash, depth)];
    }

    private int find(Segment segment, int hash, Slice key) {
        for (int slot = segment.home(hash); segment.hashAt(slot) != Segment.EMPTY; slot = segment.after(slot)) {
            if (segment.hashAt(slot) == hash && hasKey(elementAt(segment, slot), key)) {
                return slot;
            }
        }
        return NOT_FOUND;
    }

    private int randomNumber() {
        if (size() == 0) {
            throw new IllegalStateException("the table is empty");
        }
        return ThreadLocalRandom.current().nextInt(size());
    }

    /** All that must be read comes first, so that the waits for memory overlap. */
    private E remove(int hash, int number) {
        int last = size() - 1;
        int lastHash = elements.hash(last);
        Segment lastSegment = segmentOf(lastHash);
        Segment segment = segmentOf(hash);
        E removed = elements.get(number);
        int slot = segment.slotOf(hash, number);
        lastSegment.renumber(lastSegment.slotOf(lastHash, last), number);
        segment.delete(slot);
        elements.remove(number);
        elements.trim();
        while (shrink(segment, SPARSE)) {
            segment = segmentOf(hash);
        }
        return removed;
    }

    private E elementAt(Segment segment, int slot) {
        return elements.get(segment.numberAt(slot));
    }

    /** New segments are made before old ones are let go, so running out of heap here loses nothing. */
    private void grow(Segment full) {
        if (full.capacity() < SEGMENT_CAPACITY) {
            replace(full, new Segment(0, 0, full.capacity() * 2).absorb(full));
            return;
        }
        Segment high = new Segment(full.depth + 1, full.prefix * 2 + 1, SEGMENT_CAPACITY).absorb(full);
        if (full.depth == depth) {
            resizeDirectory(depth + 1);
        }
        segments.ensureCapacity(segments.size() + 1);
        replace(full, full.becomeLowerHalf());
        install(high);
    }

    private boolean shrink(Segment segment, int emptiness) {
        if (segment.size >= segment.capacity() / emptiness || segment.capacity() == MIN_CAPACITY) {
            return false;
        }
        if (segment.depth == 0) {
            replace(segment, new Segment(0, 0, segment.capacity() / 2).absorb(segment));
            return true;
        }
        Segment sibling = directory[(segment.prefix ^ 1) << (depth - segment.depth)];
        if (sibling.depth != segment.depth || segment.size + sibling.size > SEGMENT_CAPACITY / 2) {
            return false;
        }
        Segment merged = new Segment(segment.depth - 1, segment.prefix / 2, SEGMENT_CAPACITY);
        replace(segment, merged.absorb(segment).absorb(sibling));
        retire(sibling);
        if (segment.depth == depth && segments.stream().noneMatch(other -> other.depth == depth)) {
            resizeDirectory(depth - 1);
        }
        return true;
    }

    private void resizeDirectory(int newDepth) {
        directory = new Segment[1 << newDepth];
        depth = newDepth;
        segments.forEach(this::enterInDirectory);
    }

    private void replace(Segment old, Segment replacement) {
        retire(old);
        install(replacement);
    }

    private void install(Segment segment) {
        segment.index = segments.size();
        segments.add(segment);
        segmentBytes += segment.footprint();
        enterInDirectory(segment);
    }

    private void retire(Segment segment) {
        Segment last = segments.remove(segments.size() - 1);
        if (last != segment) {
            last.index = segment.index;
            segments.set(last.index, last);
        }
        segmentBytes -= segment.footprint();
    }

    private void enterInDirectory(Segment segment) {
        int spareBits = depth - segment.depth;
        Arrays.fill(directory, segment.prefix << spareBits, (segment.prefix + 1) << spareBits, segment);
    }
}
