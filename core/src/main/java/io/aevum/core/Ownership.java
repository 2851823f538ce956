package io.aevum.core;

import org.jspecify.annotations.Nullable;

/** Which thread may use a loop. The check is one comparison while the answer is yes. */
final class Ownership {
    private volatile @Nullable Thread owner = Thread.currentThread();
    private boolean running;

    /** Fails unless the calling thread owns the loop, or can because no thread does. */
    void check() {
        if (owner != Thread.currentThread()) {
            claim();
        }
    }

    /** Unlike {@link #check}, this never claims a loop that has no owner. */
    boolean isCallers() {
        return owner == Thread.currentThread();
    }

    /** Whether the owner, which alone may ask, is inside {@link EventLoop#run}. */
    boolean isRunning() {
        return running;
    }

    synchronized void takeOver(boolean inTurn) {
        if (running || inTurn) {
            check();
            throw new IllegalStateException("the event loop is running already");
        }
        running = true;
        owner = Thread.currentThread();
    }

    synchronized void release() {
        running = false;
        owner = null;
    }

    private synchronized void claim() {
        Thread current = owner;
        if (current != null) {
            throw new IllegalStateException("the event loop belongs to thread '" + current.getName() + "', not '"
                    + Thread.currentThread().getName() + "'; other threads may call only execute and stop");
        }
        owner = Thread.currentThread();
    }
}
