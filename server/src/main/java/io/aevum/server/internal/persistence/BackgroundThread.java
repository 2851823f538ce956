package io.aevum.server.internal.persistence;

import io.aevum.core.EventLoop;
import io.aevum.core.internal.Threads;
import java.io.IOException;
import java.util.concurrent.RejectedExecutionException;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * A thread that does slow file work for the loop, in order. It is started by the first piece of work.
 *
 * <p>A full heap must neither kill the thread nor lose an outcome. So all that a task needs is allocated when it is
 * submitted, and the two threads meet only through this object's monitor.
 */
final class BackgroundThread implements AutoCloseable {
    private static final long WAKE_RETRY_MILLIS = 10;

    @FunctionalInterface
    interface Work {
        void run() throws IOException;
    }

    private static final class Task {
        final Work work;
        final Consumer<@Nullable IOException> whenDone;

        @Nullable
        Task next;

        @Nullable
        Throwable failure;

        volatile boolean done;

        Task(Work work, Consumer<@Nullable IOException> whenDone) {
            this.work = work;
            this.whenDone = whenDone;
        }
    }

    private final EventLoop loop;
    private final String name;
    private final Runnable delivery = this::deliverOutcomes;
    private @Nullable Thread thread;

    // One list of tasks, from the oldest whose outcome the loop has yet to hear, through the next to run, to the last.
    private @Nullable Task oldest;
    private @Nullable Task nextToRun;
    private @Nullable Task newest;
    private boolean closing;

    BackgroundThread(EventLoop loop, String name) {
        this.loop = loop;
        this.name = name;
    }

    /** Calls {@code whenDone} on the loop's thread, with the failure if there was one. If this throws, nothing runs. */
    synchronized void submit(Work work, Consumer<@Nullable IOException> whenDone) {
        Task task = new Task(work, whenDone);
        if (thread == null) {
            Thread created = new Thread(this::serve, name);
            closing = false;
            created.start();
            thread = created;
        }
        if (oldest == null || newest == null) {
            oldest = task;
        } else {
            newest.next = task;
        }
        newest = task;
        nextToRun = nextToRun == null ? task : nextToRun;
        notifyAll();
    }

    /** Blocks the loop until the work so far is done, and delivers its outcomes. */
    void await() {
        awaitTask(newest);
    }

    /** Blocks the loop until the oldest piece of work, if any, is done, and delivers its outcome. */
    void awaitOldest() {
        awaitTask(oldest);
    }

    /** Finishes the work so far, and delivers no more outcomes. */
    @Override
    public void close() {
        synchronized (this) {
            closing = true;
            notifyAll();
        }
        if (thread != null) {
            Threads.join(thread);
        }
        thread = null;
        oldest = null;
        newest = null;
    }

    void deliverOutcomes() {
        for (Task task = oldest; task != null && task.done; task = oldest) {
            Throwable failure = task.failure;
            IOException outcome = failure == null ? null : describe(failure);
            oldest = task.next;
            newest = oldest == null ? null : newest;
            task.whenDone.accept(outcome);
        }
    }

    /** Turns whatever was thrown into an outcome that names the cause. */
    static IOException describe(Throwable failure) {
        if (failure instanceof IOException known) {
            return known;
        }
        return new IOException(
                failure instanceof OutOfMemoryError ? "the heap has no room for it" : failure.toString(), failure);
    }

    private void awaitTask(@Nullable Task task) {
        boolean interrupted = false;
        synchronized (this) {
            while (task != null && !task.done) {
                try {
                    wait();
                } catch (InterruptedException e) {
                    interrupted = true;
                }
            }
        }
        if (interrupted) {
            Thread.currentThread().interrupt();
        }
        deliverOutcomes();
    }

    private void serve() {
        boolean owesWake = false;
        while (awaitWork(owesWake)) {
            owesWake = (runNext() || owesWake) && !wakeLoop();
        }
    }

    /** Returns false once it has been closed and has nothing left to do. */
    @SuppressWarnings("WaitNotInLoop") // The caller is the loop.
    private synchronized boolean awaitWork(boolean owesWake) {
        if (nextToRun == null && !closing) {
            try {
                wait(owesWake ? WAKE_RETRY_MILLIS : 0);
            } catch (InterruptedException e) {
                // Only close() ends this thread, since the loop may be waiting for it.
            }
        }
        return nextToRun != null || !closing;
    }

    /** Returns whether there was a task. */
    private boolean runNext() {
        Task task;
        synchronized (this) {
            task = nextToRun;
        }
        if (task == null) {
            return false;
        }
        try {
            task.work.run();
        } catch (IOException | RuntimeException | Error e) {
            task.failure = e;
        }
        synchronized (this) {
            nextToRun = task.next;
            task.done = true;
            notifyAll();
        }
        return true;
    }

    /** Returns false if it has to be tried again. */
    private boolean wakeLoop() {
        try {
            loop.execute(delivery);
            return true;
        } catch (RejectedExecutionException loopIsClosed) {
            return true;
        } catch (OutOfMemoryError heapIsFull) {
            return false;
        }
    }
}
