package io.aevum.server.internal.memory;

/**
 * The dimensions of an allocator.
 *
 * @param pageBytes what a full page takes on the heap, its array's header included; at most 1 MB
 * @param largestBlock a longer block gets an array of its own
 * @param limitBytes the most that the allocator may hold
 * @param poisons whether freed bytes are overwritten and checked, which is slow and meant for tests
 */
public record Layout(int pageBytes, int largestBlock, long limitBytes, boolean poisons) {
    /** The system property that turns poisoning on for every server in a JVM. */
    public static final String POISON_PROPERTY = "io.aevum.poisonFreedMemory";

    private static final long SMALL_HEAP = 200 << 20;
    private static final long LEAST_HEAP_BESIDE_PAGES = 12 << 20;

    /**
     * Where the heap allows it, a page is as large as G1's smallest region. G1 never copies such an array, and frees it
     * at the next young collection once it is dropped. A small heap cannot spare a half-used megabyte for each size.
     */
    public static Layout forHeap(long maxHeapBytes) {
        long limit =
                Math.max(Math.min(maxHeapBytes / 8 * 7, maxHeapBytes - LEAST_HEAP_BESIDE_PAGES), maxHeapBytes / 4 * 3);
        boolean poisons = Boolean.getBoolean(POISON_PROPERTY);
        return maxHeapBytes < SMALL_HEAP
                ? new Layout(64 << 10, 6 << 10, limit, poisons)
                : new Layout(1 << 20, 127 << 10, limit, poisons);
    }

    /** The length of a full page's array. */
    int pageLength() {
        return pageBytes - Footprint.ARRAY_HEADER;
    }
}
