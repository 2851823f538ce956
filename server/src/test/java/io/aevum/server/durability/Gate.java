package io.aevum.server.durability;

import io.aevum.server.durability.TestDisk.Step;
import io.aevum.server.testing.RespClient;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;

/** Stops each thread that takes a certain step on a disk, until the test lets it through or closes the gate. */
final class Gate implements AutoCloseable {
    private final Semaphore arrivals = new Semaphore(0);
    private final Semaphore passes = new Semaphore(0);
    private volatile boolean removed;

    Gate(TestDisk disk, Step guarded) {
        disk.inject((step, path) -> {
            if (step == guarded && !removed) {
                arrivals.release();
                passes.acquireUninterruptibly();
            }
            return false;
        });
    }

    void awaitArrival() throws InterruptedException {
        if (!arrivals.tryAcquire(RespClient.PATIENCE.toSeconds(), TimeUnit.SECONDS)) {
            throw new AssertionError("the server never took the step");
        }
    }

    void letOneThrough() {
        passes.release();
    }

    /** Lets everyone through from now on. */
    @Override
    public void close() {
        removed = true;
        passes.release(Short.MAX_VALUE);
    }
}
