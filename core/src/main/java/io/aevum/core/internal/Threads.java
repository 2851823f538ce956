package io.aevum.core.internal;

/** Waiting for a thread where giving up would leave it behind, as in a {@code close}. */
public final class Threads {
    private Threads() {}

    /** Waits until it has ended. An interrupt does not cut that short, and is kept for the caller. */
    public static void join(Thread thread) {
        boolean interrupted = false;
        while (thread.isAlive()) {
            try {
                thread.join();
            } catch (InterruptedException e) {
                interrupted = true;
            }
        }
        if (interrupted) {
            Thread.currentThread().interrupt();
        }
    }
}
