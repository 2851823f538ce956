package io.aevum.bench.loop;

import io.aevum.core.EventLoop;
import io.aevum.core.Sockets;
import io.aevum.core.spi.AeApi;
import io.aevum.core.spi.Backend;
import org.jspecify.annotations.Nullable;

/** A back end that makes no system call: every poll finds the first few descriptors readable, and none sleeps. */
final class StubBackend implements Backend, AeApi {
    private final int ready;

    StubBackend(int ready) {
        this.ready = ready;
    }

    @Override
    public int poll(long timeoutNanos, int[] firedFds, int[] firedMasks) {
        for (int fd = 0; fd < ready; fd++) {
            firedFds[fd] = fd;
            firedMasks[fd] = EventLoop.READABLE;
        }
        return ready;
    }

    @Override
    public String name() {
        return "stub";
    }

    @Override
    public int rank() {
        return Integer.MAX_VALUE;
    }

    @Override
    public boolean suitsPlatform() {
        return true;
    }

    @Override
    public @Nullable Throwable unavailabilityCause() {
        return null;
    }

    @Override
    public AeApi create(int setSize) {
        return this;
    }

    @Override
    public Sockets sockets() {
        throw new UnsupportedOperationException("the stub back end has no sockets");
    }

    @Override
    public void resize(int setSize) {}

    @Override
    public void addEvent(int fd, int oldMask, int newMask) {}

    @Override
    public void deleteEvent(int fd, int oldMask, int newMask) {}

    @Override
    public void wakeUp() {}

    @Override
    public void close() {}
}
