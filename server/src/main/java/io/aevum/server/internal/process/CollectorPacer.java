package io.aevum.server.internal.process;

import java.util.function.LongSupplier;

/**
 * Decides when G1 looks for garbage among the old objects, in a JVM that the launcher has set up for that.
 *
 * <p>G1 alone goes by how full the heap is. In a heap kept as small as the data it would mark without end, and in a
 * roomy one garbage would fill all the room. The server knows how much is data, so it asks for a concurrent cycle only
 * when the rest has grown: never while keys are merely added, and at once after a flush.
 */
public final class CollectorPacer {
    /** Set together with the options that make {@link System#gc} concurrent. */
    private static final String PROPERTY = "io.aevum.paceCollector";

    private static final long POLL_MILLIS = 50;
    private static final long IDLE_POLL_MILLIS = 500;
    private static final long USUAL_ALLOWANCE = 32 << 20;
    private static final int SHARE_OF_LIVE = 3;
    private static final int LEAST_SHARE_OF_HEAP = 32;

    private final long maxHeap;

    /** The least that was in use beside the data since the last cycle, which is taken to be alive. */
    private long leastUsed = Long.MAX_VALUE;

    /** The same for what was committed. G1 commits more while it is busy, and gives back only in a cycle. */
    private long leastCommitted = Long.MAX_VALUE;

    CollectorPacer(long maxHeap) {
        this.maxHeap = maxHeap;
    }

    /**
     * It has a thread of its own, since a request waits for its cycle, and since a busy loop makes garbage too.
     *
     * @param dataBytes is read without a lock; a stale figure only moves a cycle
     */
    public static void startIfAsked(LongSupplier dataBytes) {
        if (Boolean.getBoolean(PROPERTY)) {
            CollectorPacer pacer = new CollectorPacer(Runtime.getRuntime().maxMemory());
            Thread thread = new Thread(() -> pacer.watch(dataBytes), "aevum-collector-pacer");
            thread.setDaemon(true);
            thread.start();
        }
    }

    /** Takes a reading, and returns whether a cycle should run before the next. */
    boolean isCycleDue(long data, long used, long committed) {
        leastUsed = Math.min(leastUsed, used - data);
        leastCommitted = Math.min(leastCommitted, committed - data);
        long allowance = allowanceBeside(data + leastUsed);
        boolean due = used - data - leastUsed > allowance || committed - data - leastCommitted > 2 * allowance;
        if (due) {
            leastUsed = Long.MAX_VALUE;
            leastCommitted = Long.MAX_VALUE;
        }
        return due;
    }

    /** Half of the room that is left stays free for what is allocated during the cycle. */
    private long allowanceBeside(long live) {
        long wanted = Math.max(USUAL_ALLOWANCE, live / SHARE_OF_LIVE);
        return Math.max(Math.min(wanted, (maxHeap - live) / 2), Math.min(maxHeap / LEAST_SHARE_OF_HEAP, wanted));
    }

    private void watch(LongSupplier dataBytes) {
        Runtime runtime = Runtime.getRuntime();
        try {
            long lastUsed = 0;
            long pause = POLL_MILLIS;
            while (true) {
                long committed = runtime.totalMemory();
                long used = committed - runtime.freeMemory();
                if (isCycleDue(dataBytes.getAsLong(), used, committed)) {
                    System.gc();
                }
                pause = used == lastUsed ? Math.min(2 * pause, IDLE_POLL_MILLIS) : POLL_MILLIS;
                lastUsed = used;
                Thread.sleep(pause);
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }
}
