package io.aevum.server.internal.process;

import org.jspecify.annotations.Nullable;

/**
 * Has the JVM return memory to the operating system. G1 shrinks the heap only in a marking cycle, and a server that makes
 * no old garbage would never give it cause for one. There are two occasions:
 *
 * <ul>
 *   <li>The allocator has let go of many pages.
 *   <li>The heap has crept up. While young collections are frequent, as under a load of scripts, G1 adds a region every few
 *       collections, and uses each new one once.
 * </ul>
 */
public final class HeapShrinker {
    /** The launcher sets it together with the option that makes {@link System#gc} concurrent. */
    private static final String PROPERTY = "io.aevum.shrinkHeap";

    private static final long LEAST_BYTES = 32 << 20;
    private static final int LEAST_SHARE = 4;
    private static final int LEAST_SHARE_OF_CREEP = 8;

    /** A cycle leaves a heap of up to this size, relative to what is in use: see the launcher's free ratios. */
    private static final double HEAP_AFTER_CYCLE = 1.55;

    private final Runnable startCycle;
    private long mostHeldBytes;
    private long leastHeapBytes = Long.MAX_VALUE;

    HeapShrinker(Runnable startCycle) {
        this.startCycle = startCycle;
    }

    /** Returns null unless the launcher has set the JVM up for it. A cycle is awaited on a thread of its own. */
    public static @Nullable HeapShrinker ifAsked() {
        if (!Boolean.getBoolean(PROPERTY)) {
            return null;
        }
        return new HeapShrinker(() -> {
            Thread thread = new Thread(System::gc, "aevum-heap-shrinker");
            thread.setDaemon(true);
            thread.start();
        });
    }

    /** Takes what the allocator holds and the size of the heap, and compares them with the time since the last cycle. */
    public void observe(long heldBytes, long heapBytes) {
        mostHeldBytes = Math.max(mostHeldBytes, heldBytes);
        leastHeapBytes = Math.min(leastHeapBytes, heapBytes);
        boolean hasLetGo = mostHeldBytes - heldBytes > Math.max(LEAST_BYTES, heldBytes / LEAST_SHARE);
        boolean hasCrept = heapBytes - leastHeapBytes > Math.max(LEAST_BYTES, heldBytes / LEAST_SHARE_OF_CREEP)
                && heapBytes > HEAP_AFTER_CYCLE * (heldBytes + LEAST_BYTES);
        if (hasLetGo || hasCrept) {
            mostHeldBytes = heldBytes;
            leastHeapBytes = heapBytes;
            startCycle.run();
        }
    }
}
