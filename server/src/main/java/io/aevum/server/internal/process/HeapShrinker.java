package io.aevum.server.internal.process;

import org.jspecify.annotations.Nullable;

/**
 * Has the JVM return memory to the operating system once the allocator has let go of many pages. G1 shrinks the heap
 * only in a marking cycle, and a server that makes no garbage would never give it cause for one.
 */
public final class HeapShrinker {
    /** The launcher sets it together with the option that makes {@link System#gc} concurrent. */
    private static final String PROPERTY = "io.aevum.shrinkHeap";

    private static final long LEAST_BYTES = 32 << 20;
    private static final int LEAST_SHARE = 4;

    private final Runnable startCycle;
    private long mostHeldBytes;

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

    /** Takes what the allocator holds now, and starts a cycle if that is well below the most since the last one. */
    public void observe(long heldBytes) {
        mostHeldBytes = Math.max(mostHeldBytes, heldBytes);
        if (mostHeldBytes - heldBytes > Math.max(LEAST_BYTES, heldBytes / LEAST_SHARE)) {
            mostHeldBytes = heldBytes;
            startCycle.run();
        }
    }
}
