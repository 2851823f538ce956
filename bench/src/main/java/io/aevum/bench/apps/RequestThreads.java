package io.aevum.bench.apps;

import io.aevum.bench.harness.Background;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import java.util.function.IntConsumer;
import org.HdrHistogram.ConcurrentHistogram;
import org.HdrHistogram.Histogram;

/** Runs a blocking operation from a pool of threads, as a web server runs requests. */
final class RequestThreads implements Driver {
    static final int THREADS = 16;

    private final Runnable operation;
    private final Runnable disconnect;

    RequestThreads(Runnable operation, Runnable disconnect) {
        this.operation = operation;
        this.disconnect = disconnect;
    }

    @Override
    public void run(int operations) throws IOException, InterruptedException {
        share(operations, number -> operation.run());
    }

    /** An operation that finds no free thread is timed from when it was due. A thread's oversleeping is left out. */
    @Override
    public double p99Millis(int operations, int perSecond) throws IOException, InterruptedException {
        Histogram nanos = new ConcurrentHistogram(3);
        long start = System.nanoTime();
        share(operations, number -> {
            long due = start + number * 1_000_000_000L / perSecond;
            long timedFrom = due;
            for (long early = due - System.nanoTime(); early > 0; early = due - timedFrom) {
                LockSupport.parkNanos(early);
                timedFrom = System.nanoTime();
            }
            operation.run();
            nanos.recordValue(System.nanoTime() - timedFrom);
        });
        return nanos.getValueAtPercentile(99) / 1e6;
    }

    @Override
    public void close() {
        disconnect.run();
    }

    /** Calls the task once for each number below the count, from whichever thread is free. */
    static void share(int count, IntConsumer task) throws IOException, InterruptedException {
        AtomicInteger next = new AtomicInteger();
        List<Background<Boolean>> threads = new ArrayList<>();
        for (int i = 0; i < THREADS; i++) {
            threads.add(new Background<>(() -> {
                for (int number = next.getAndIncrement(); number < count; number = next.getAndIncrement()) {
                    task.accept(number);
                }
                return true;
            }));
        }
        for (Background<Boolean> thread : threads) {
            thread.await();
        }
    }
}
