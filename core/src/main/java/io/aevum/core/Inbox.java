package io.aevum.core;

import io.aevum.core.spi.AeApi;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import org.jctools.queues.MessagePassingQueue;
import org.jctools.queues.atomic.MpscUnboundedAtomicArrayQueue;
import org.jspecify.annotations.Nullable;

/** All that other threads may touch of a loop: its tasks, its stop flag, and the wake-up that makes it look at them. */
final class Inbox {
    private static final int CHUNK_SIZE = 1024;

    private final AeApi api;
    // The "atomic" flavour needs no sun.misc.Unsafe, which newer JDKs warn of.
    private final MessagePassingQueue<Runnable> tasks = new MpscUnboundedAtomicArrayQueue<>(CHUNK_SIZE);
    private final AtomicBoolean asleep = new AtomicBoolean();
    /** Threads inside {@link #deliver}. Closing waits for them, or one might write to a closed wake-up descriptor. */
    private final AtomicInteger senders = new AtomicInteger();

    private volatile boolean stopRequested;
    /** Whether the stop request has yet to cut a sleep short. */
    private volatile boolean stopIsNew;

    private volatile boolean closed;

    Inbox(AeApi api) {
        this.api = api;
    }

    void submit(Runnable task) {
        if (!deliver(task)) {
            throw new RejectedExecutionException("the event loop is closed");
        }
    }

    void requestStop() {
        stopRequested = true;
        stopIsNew = true;
        deliver(null);
    }

    boolean isStoppingOrClosed() {
        return stopRequested || closed;
    }

    /** Whether a stop has been asked for since this last said so. */
    boolean takeStopRequest() {
        if (!stopRequested) {
            return false;
        }
        stopRequested = false;
        return true;
    }

    /**
     * Announces a sleep, and says whether it may go ahead. The loop raises its flag and then looks for work; a sender
     * adds work and then looks at the flag. So one of them always sees the other, and a busy loop costs no system call.
     * Both swap the flag, since a plain read could overtake the queue's last store, which is only a release.
     *
     * @param obeysStop whether a stop request is taken after this turn; other turns would spin if it kept them awake
     */
    boolean trySleep(boolean obeysStop) {
        asleep.getAndSet(true);
        if (stopIsNew) {
            stopIsNew = false;
            return false;
        }
        return tasks.isEmpty() && !(obeysStop && stopRequested);
    }

    void awake() {
        asleep.lazySet(false);
    }

    /** Runs the tasks that are waiting now. One that they add waits a turn, so it cannot starve the sockets. */
    int runTasks(EventLoop loop) {
        int handled = 0;
        for (int waiting = tasks.size(); handled < waiting; handled++) {
            Runnable task = tasks.poll();
            if (task == null) {
                break;
            }
            loop.runGuarded(task);
        }
        return handled;
    }

    /** Refuses tasks from now on. Every one that was accepted is in the queue when this returns. */
    void close() {
        closed = true;
        while (senders.get() != 0) {
            Thread.onSpinWait();
        }
    }

    /** Wakes the loop, with a task if one is given. Returns false if it is closed. */
    boolean deliver(@Nullable Runnable task) {
        if (closed) {
            // Not counted, or threads that keep trying could keep close waiting.
            return false;
        }
        senders.incrementAndGet();
        try {
            if (closed) {
                return false;
            }
            if (task != null) {
                tasks.offer(task);
            }
            if (asleep.getAndSet(false)) {
                api.wakeUp();
            }
            return true;
        } finally {
            senders.decrementAndGet();
        }
    }
}
