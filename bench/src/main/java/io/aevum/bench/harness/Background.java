package io.aevum.bench.harness;

import java.io.IOException;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;

/** A trial that runs on a thread of its own. */
public final class Background<R> {
    private final FutureTask<R> task;

    public Background(Trial<R> trial) {
        task = new FutureTask<>(trial::run);
        Thread thread = new Thread(task);
        thread.setDaemon(true);
        thread.start();
    }

    public boolean isDone() {
        return task.isDone();
    }

    /** Waits for its result, or throws what it threw. */
    public R await() throws IOException, InterruptedException {
        try {
            return task.get();
        } catch (ExecutionException e) {
            throw new IOException(e.getCause());
        }
    }
}
