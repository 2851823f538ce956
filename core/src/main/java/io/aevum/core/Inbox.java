package io.aevum.core;

import io.aevum.core.spi.AeApi;
import java.lang.invoke.VarHandle;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jctools.queues.MessagePassingQueue;
import org.jctools.queues.atomic.MpscUnboundedAtomicArrayQueue;

/** All that other threads may touch of a loop: its tasks, its stop flag, and the wake-up that makes it look at them. */
final class Inbox {
    private static final int CHUNK_SIZE = 1024;

    private final AeApi api;
    // The "atomic" flavour needs no sun.misc.Unsafe, which newer JDKs warn of.
    private final MessagePassingQueue<Runnable> tasks = new MpscUnboundedAtomicArrayQueue<>(CHUNK_SIZE);
    private final AtomicBoolean asleep = new AtomicBoolean();

    /** Tasks that reached the queue after it had closed, until their senders find them here. Guarded by this. */
    private final List<Runnable> tooLate = new ArrayList<>();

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
        wakeIfAsleep();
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
     *
     * @param obeysStop whether a stop request is taken after this turn; other turns would spin if it kept them awake
     */
    boolean trySleep(boolean obeysStop) {
        // A flag that is up for only a moment would still cost a busy sender a wake-up.
        if (tasks.isEmpty()) {
            asleep.set(true);
        }
        if (stopIsNew) {
            stopIsNew = false;
            return false;
        }
        return tasks.isEmpty() && !(obeysStop && stopRequested);
    }

    void awake() {
        if (asleep.get()) {
            asleep.lazySet(false);
        }
    }

    /** Runs the tasks that are waiting now. One that they add waits a turn, so it cannot starve the sockets. */
    int runTasks(EventLoop loop) {
        int handled = 0;
        for (int waiting = tasks.size(); handled < waiting && !closed; handled++) {
            Runnable task = tasks.poll();
            if (task == null) {
                break;
            }
            loop.runGuarded(task);
        }
        return handled;
    }

    /** Refuses tasks from now on, and returns those that were accepted and have not run. */
    synchronized List<Runnable> close() {
        closed = true;
        List<Runnable> accepted = new ArrayList<>();
        drainTo(accepted);
        return accepted;
    }

    /** Adds a task, and wakes the loop if it sleeps. Returns false if the loop is closed. */
    boolean deliver(Runnable task) {
        if (closed) {
            return false;
        }
        tasks.offer(task);
        // The queue's last store is only a release, which the reads of the two flags could overtake.
        VarHandle.fullFence();
        wakeIfAsleep();
        return !closed || wasTakenByClose(task);
    }

    private void wakeIfAsleep() {
        if (asleep.get() && asleep.getAndSet(false)) {
            synchronized (this) {
                // Once the loop has closed, the wake-up descriptor's number may be someone else's.
                if (!closed) {
                    api.wakeUp();
                }
            }
        }
    }

    /** For a sender that has raced with {@link #close}. Settling that here spares all other senders a shared count. */
    @SuppressWarnings("ReferenceEquality") // It asks which task this is.
    private synchronized boolean wasTakenByClose(Runnable task) {
        drainTo(tooLate);
        for (int i = 0; i < tooLate.size(); i++) {
            if (tooLate.get(i) == task) {
                tooLate.remove(i);
                return false;
            }
        }
        return true;
    }

    private void drainTo(List<Runnable> target) {
        for (Runnable task = tasks.poll(); task != null; task = tasks.poll()) {
            target.add(task);
        }
    }
}
