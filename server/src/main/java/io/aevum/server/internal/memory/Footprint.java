package io.aevum.server.internal.memory;

/** What things take on HotSpot's heap, for the byte count that INFO and {@code maxmemory} go by. */
public final class Footprint {
    /** References are compressed on heaps under 32 GB. */
    public static final int REFERENCE = Runtime.getRuntime().maxMemory() < 32L << 30 ? 4 : 8;

    static final int ARRAY_HEADER = 16;
    static final int MAX_ARRAY_LENGTH = Integer.MAX_VALUE - 16;

    /** What the allocator keeps about a large block, beside its array. */
    static final int PAGE = 72;

    private static final int OBJECT_HEADER = 12;
    private static final int ALIGNMENT = 8;

    /** The size that the launcher has set. Asking the JVM would take JMX, which is slow to load. */
    private static final long REGION = Long.getLong("io.aevum.heapRegionBytes", defaultRegion());

    private Footprint() {}

    /** An array whose elements take this many bytes in all. */
    public static long ofArray(long bytes) {
        long size = align(ARRAY_HEADER + bytes);
        if (size < REGION / 16) {
            return size;
        }
        // G1 lays no array across two regions, and gives one of half a region or more whole regions of its own.
        return size < REGION / 2 ? REGION / (REGION / size) : (size + REGION - 1) & -REGION;
    }

    /** An object with this many reference fields, and this many bytes of other fields. */
    public static long ofObject(int references, int primitiveBytes) {
        return align(OBJECT_HEADER + (long) references * REFERENCE + primitiveBytes);
    }

    /** The size that G1 picks for this heap. */
    private static long defaultRegion() {
        long wanted = Long.highestOneBit(Runtime.getRuntime().maxMemory() / 2048 * 2 - 1);
        return Math.max(Math.min(wanted, 32 << 20), 1 << 20);
    }

    private static long align(long bytes) {
        return (bytes + ALIGNMENT - 1) & -ALIGNMENT;
    }
}
