package io.aevum.server.internal.structures;

import io.aevum.server.internal.memory.Account;
import java.util.Arrays;
import java.util.concurrent.ThreadLocalRandom;

/**
 * The shape of a {@link HashTable}, by extendible hashing: an array, indexed by a hash's first bits, points at {@link
 * Segment}s. A segment grows by a quarter at a time, splits in two when it is large, and merges with its sibling when
 * both are sparse. So no step moves more than one segment's worth, and the slots stay about seven tenths full.
 *
 * <p>Each step allocates before it changes anything, so one that fails leaves the table as it was.
 */
final class Directory {
    /** A full segment with this many entries splits rather than grows. */
    private static final int SPLIT_SIZE = 2560;

    /** What {@link #reserve} plans for each segment: few enough that chance makes none of them split. */
    private static final int RESERVED_SIZE = 2300;

    private static final int MIN_CAPACITY = 8;
    private static final int FULL_PERCENT = 82;
    private static final int PERCENT_AFTER_RESIZE = 66;
    private static final int PERCENT_AFTER_RESERVE = 75;

    /** A segment shrinks when less than one slot in this many is used. */
    private static final int SPARSE = 3;

    private static final int SEGMENT_OBJECT_BYTES = 64;

    private final Account account;
    private Segment[] byPrefix = {new Segment(0, 0)};
    private Segment[] segments = {byPrefix[0]};
    private int segmentCount = 1;
    private int depth;

    Directory(Account account) {
        this.account = account;
    }

    Segment segmentOf(int hash) {
        return byPrefix[Segment.prefixOf(hash, depth)];
    }

    long capacity() {
        return Arrays.stream(segments, 0, segmentCount)
                .mapToLong(Segment::capacity)
                .sum();
    }

    /** The segment of a hash, with room for one more entry. */
    Segment segmentWithRoom(int hash) {
        Segment segment = segmentOf(hash);
        while (segment.size * 100L >= (long) segment.capacity() * FULL_PERCENT) {
            if (segment.size < SPLIT_SIZE) {
                resize(segment, segment.size + 1);
            } else {
                split(segment);
            }
            segment = segmentOf(hash);
        }
        return segment;
    }

    /** Any segment, each with the same chance. */
    Segment anySegment() {
        return segments[ThreadLocalRandom.current().nextInt(segmentCount)];
    }

    /** A segment, with a chance in proportion to its entries. There must be some. */
    Segment weightedSegment() {
        ThreadLocalRandom random = ThreadLocalRandom.current();
        Segment segment = segments[0];
        while (segmentCount > 1) {
            segment = anySegment();
            if (random.nextInt(SPLIT_SIZE + SPLIT_SIZE / 2) < segment.size) {
                break;
            }
        }
        return segment;
    }

    /** Gives back slots if a segment is mostly empty and there is room to move it. Returns whether it did. */
    boolean shrink(Segment segment) {
        boolean isSparse = segment.size * SPARSE < segment.capacity() && segment.capacity() > 2 * MIN_CAPACITY;
        try {
            if (segment.depth > 0 && segment.size < SPLIT_SIZE / 4 && merge(segment)) {
                return true;
            }
            if (segment.size == 0 && segment.capacity() > 0) {
                segment.free(account);
                return true;
            }
            if (isSparse) {
                resize(segment, segment.size);
            }
            return isSparse;
        } catch (OutOfMemoryError noRoom) {
            return false;
        }
    }

    /** Gives an empty table the segments for this many entries, which spares it their growth. */
    void reserve(int count) {
        int wantedDepth = Integer.SIZE - Integer.numberOfLeadingZeros(count / RESERVED_SIZE);
        if (depth > 0 || segments[0].size > 0 || wantedDepth == 0) {
            return;
        }
        Segment[] made = new Segment[1 << wantedDepth];
        Arrays.setAll(made, prefix -> new Segment(wantedDepth, prefix));
        Segment[] list = made.clone();
        segments[0].free(account);
        byPrefix = made;
        segments = list;
        segmentCount = made.length;
        depth = wantedDepth;
        account.charge((made.length - 1L) * SEGMENT_OBJECT_BYTES);
        for (int i = 0; i < made.length; i++) {
            made[i].index = i;
        }
        for (Segment segment : made) {
            segment.allocate(account, (count >>> wantedDepth) * 100 / PERCENT_AFTER_RESERVE);
        }
    }

    /** For a table that is being freed: the last segment on its list. */
    Segment lastSegment() {
        return segments[segmentCount - 1];
    }

    /** Frees the {@link #lastSegment}, and returns whether it was the only one. */
    boolean freeLastSegment() {
        lastSegment().free(account);
        if (segmentCount == 1) {
            return true;
        }
        unlist(lastSegment());
        return false;
    }

    private void resize(Segment segment, int plannedSize) {
        segment.become(make(segment.depth, segment.prefix, plannedSize).fill(segment.size, segment), account);
    }

    private Segment make(int segmentDepth, int prefix, int plannedSize) {
        return new Segment(segmentDepth, prefix)
                .allocate(account, Math.max(plannedSize * 100 / PERCENT_AFTER_RESIZE, MIN_CAPACITY));
    }

    private void split(Segment full) {
        if (segmentCount == segments.length) {
            segments = Arrays.copyOf(segments, 2 * segmentCount);
        }
        if (full.depth == depth) {
            setDepth(depth + 1);
        }
        int lowSize = full.countWithPrefix(2 * full.prefix, full.depth + 1);
        int highSize = full.size - lowSize;
        Segment high = make(full.depth + 1, 2 * full.prefix + 1, highSize);
        try {
            high.fill(highSize, full);
            full.become(make(full.depth + 1, 2 * full.prefix, lowSize).fill(lowSize, full), account);
        } catch (OutOfMemoryError e) {
            high.free(account);
            throw e;
        }
        high.index = segmentCount;
        segments[segmentCount++] = high;
        account.charge(SEGMENT_OBJECT_BYTES);
        enter(high);
    }

    private boolean merge(Segment segment) {
        Segment sibling = byPrefix[(segment.prefix ^ 1) << (depth - segment.depth)];
        int size = segment.size + sibling.size;
        if (sibling.depth != segment.depth || size > SPLIT_SIZE / 2) {
            return false;
        }
        Segment low = segment.prefix < sibling.prefix ? segment : sibling;
        Segment high = segment.prefix < sibling.prefix ? sibling : segment;
        Segment[] halves = {low, high};
        segment.become(make(segment.depth - 1, segment.prefix / 2, size).fill(size, halves), account);
        sibling.free(account);
        unlist(sibling);
        enter(segment);
        if (segmentCount < byPrefix.length / 4 || segmentCount == 1) {
            setDepth(deepest());
        }
        return true;
    }

    private int deepest() {
        int deepest = 0;
        for (int i = 0; i < segmentCount; i++) {
            deepest = Math.max(deepest, segments[i].depth);
        }
        return deepest;
    }

    private void setDepth(int newDepth) {
        if (newDepth != depth) {
            byPrefix = new Segment[1 << newDepth];
            depth = newDepth;
            for (int i = 0; i < segmentCount; i++) {
                enter(segments[i]);
            }
        }
    }

    private void unlist(Segment segment) {
        Segment last = segments[--segmentCount];
        last.index = segment.index;
        segments[last.index] = last;
        segments[segmentCount] = segments[0]; // Any segment that stays alive will do.
        account.charge(-SEGMENT_OBJECT_BYTES);
    }

    private void enter(Segment segment) {
        int spareBits = depth - segment.depth;
        Arrays.fill(byPrefix, segment.prefix << spareBits, (segment.prefix + 1) << spareBits, segment);
    }
}
