package io.aevum.server.internal.memory;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The pages whose blocks have one size. It links those that have room; a full page is known only by its number. */
final class SizeClass {
    private static final int SMALLEST_PAGE = 512;

    /** A class starts on small pages, so that a server with few keys holds little. It gets full ones at this many. */
    private static final int FULL_PAGES_FROM = 2;

    /**
     * A class with fewer blocks in a full page gets full pages sooner. Its small pages hold one or two blocks, so they
     * are soon empty, and the collector frees those only in a marking cycle.
     */
    private static final int MOST_LARGE_BLOCKS_IN_PAGE = 64;

    private static final int SMALL_PAGES_IN_FULL = 8;
    private static final int BLOCKS_IN_REUSABLE_PAGE = 3;

    final int blockSize;
    int pages;
    long pageBytes;
    long blocks;
    long usedBlocks;

    private final int fullPageLength;
    private @Nullable Page firstWithRoom;

    SizeClass(int blockSize, int fullPageLength) {
        this.blockSize = blockSize;
        this.fullPageLength = fullPageLength;
    }

    @Nullable
    Page firstWithRoom() {
        return firstWithRoom;
    }

    /** The length of the array for one more page. */
    int nextPageLength() {
        boolean hasLargeBlocks = blockSize > fullPageLength / MOST_LARGE_BLOCKS_IN_PAGE;
        long fullPagesFrom = hasLargeBlocks ? fullPageLength / 2 : (long) FULL_PAGES_FROM * fullPageLength;
        return pageBytes >= fullPagesFrom ? fullPageLength : smallPageLength();
    }

    /**
     * A small page adds up to a quarter to what the class has. Unless that would waste much of it, it takes a power of
     * two bytes, so that another class can reuse it.
     */
    int smallPageLength() {
        int largest = (fullPageLength + Footprint.ARRAY_HEADER) / SMALL_PAGES_IN_FULL;
        int wanted = Integer.highestOneBit((int) Math.min(Math.max(pageBytes / 4, SMALLEST_PAGE), largest));
        int length = wanted - Footprint.ARRAY_HEADER;
        return length / blockSize >= BLOCKS_IN_REUSABLE_PAGE ? length : Math.max(length / blockSize, 1) * blockSize;
    }

    /** The free bytes beyond one page's worth, which is about what compaction could give back. */
    long compactableBytes() {
        return Math.max((blocks - usedBlocks) * blockSize - nextPageLength(), 0);
    }

    void add(Page page) {
        pages++;
        pageBytes += page.array.length;
        blocks += page.capacity;
        link(page);
    }

    /** Forgets an empty page that is not linked. */
    void remove(Page page) {
        pages--;
        pageBytes -= page.array.length;
        blocks -= page.capacity;
    }

    /** The emptiest pages, as many as the others have room to take the blocks of. */
    List<Page> pagesToEvacuate() {
        List<Page> withRoom = new ArrayList<>();
        for (Page page = firstWithRoom; page != null; page = page.next) {
            withRoom.add(page);
        }
        withRoom.sort(Comparator.comparingDouble(page -> (double) page.used / page.capacity));
        List<Page> chosen = new ArrayList<>();
        long freeBlocks = blocks - usedBlocks;
        for (Page page : withRoom) {
            if (page.capacity <= freeBlocks) {
                freeBlocks -= page.capacity;
                chosen.add(page);
            }
        }
        return chosen;
    }

    void forgetPages() {
        firstWithRoom = null;
    }

    void link(Page page) {
        page.previous = null;
        page.next = firstWithRoom;
        if (firstWithRoom != null) {
            firstWithRoom.previous = page;
        }
        firstWithRoom = page;
    }

    void unlink(Page page) {
        if (page.previous == null) {
            firstWithRoom = page.next;
        } else {
            page.previous.next = page.next;
        }
        if (page.next != null) {
            page.next.previous = page.previous;
        }
        page.previous = null;
        page.next = null;
    }
}
