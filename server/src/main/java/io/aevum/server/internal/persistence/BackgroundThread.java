package io.aevum.server.internal.persistence;

import io.aevum.core.EventLoop;
import io.aevum.core.internal.Threads;
import java.io.IOException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.RejectedExecutionException;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** A thread that does slow file work for the loop, in order. It is started by the first piece of work. */
final class BackgroundThread implements AutoCloseable {
    @FunctionalInterface
    interface Work {
        void run() throws IOException;
    }

    private final EventLoop loop;
    private final String name;
    private final ConcurrentLinkedQueue<Runnable> outcomes = new ConcurrentLinkedQueue<>();
    private @Nullable ExecutorService executor;
    private volatile @Nullable Thread thread;

    BackgroundThread(EventLoop loop, String name) {
        this.loop = loop;
        this.name = name;
    }

    /** Calls {@code whenDone} on the loop's thread, with the failure if there was one. */
    void submit(Work work, Consumer<@Nullable IOException> whenDone) {
        if (executor == null) {
            executor = Executors.newSingleThreadExecutor(this::newThread);
        }
        executor.execute(() -> {
            IOException failure = attempt(work);
            outcomes.add(() -> whenDone.accept(failure));
            try {
                loop.execute(this::deliverOutcomes);
            } catch (RejectedExecutionException loopIsClosed) {
                // Nobody is left to tell.
            }
        });
    }

    /** Blocks the loop until the work so far is done, and delivers its outcomes. */
    void await() {
        if (executor != null) {
            CompletableFuture.runAsync(() -> {}, executor).join();
        }
        deliverOutcomes();
    }

    @Override
    public void close() {
        if (executor != null) {
            executor.shutdown();
            executor = null;
        }
        Thread running = thread;
        if (running != null) {
            Threads.join(running);
        }
        outcomes.clear();
    }

    private Thread newThread(Runnable body) {
        Thread created = new Thread(body, name);
        thread = created;
        return created;
    }

    private void deliverOutcomes() {
        for (Runnable outcome = outcomes.poll(); outcome != null; outcome = outcomes.poll()) {
            outcome.run();
        }
    }

    private static @Nullable IOException attempt(Work work) {
        try {
            work.run();
            return null;
        } catch (IOException e) {
            return e;
        } catch (RuntimeException | OutOfMemoryError e) {
            return new IOException(e.toString(), e);
        }
    }
}
