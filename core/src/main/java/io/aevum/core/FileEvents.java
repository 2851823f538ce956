package io.aevum.core;

import static io.aevum.core.EventLoop.BARRIER;
import static io.aevum.core.EventLoop.NONE;
import static io.aevum.core.EventLoop.READABLE;
import static io.aevum.core.EventLoop.WRITABLE;

import io.aevum.core.spi.AeApi;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** The table of registered descriptors, indexed by fd, and the rules for calling the handlers of a fired one. */
final class FileEvents {
    private static final int DIRECTIONS = READABLE | WRITABLE;

    private final EventLoop loop;
    private final AeApi api;
    private @Nullable Registration[] table;
    private long polls;

    FileEvents(EventLoop loop, AeApi api, int setSize) {
        this.loop = loop;
        this.api = api;
        this.table = new Registration[setSize];
    }

    void add(int fd, int mask, FileHandler handler, @Nullable Object clientData) {
        if (fd < 0 || fd >= table.length) {
            throw new IllegalArgumentException("fd " + fd + " is outside the loop's set size of " + table.length);
        }
        if ((mask & DIRECTIONS) == NONE || (mask & ~(DIRECTIONS | BARRIER)) != NONE) {
            throw new IllegalArgumentException("mask " + mask + " is not READABLE or WRITABLE, with optional BARRIER");
        }
        Registration registration = table[fd];
        if (registration == null) {
            registration = new Registration();
            table[fd] = registration;
        }
        int watched = registration.mask & DIRECTIONS;
        int wanted = watched | (mask & DIRECTIONS);
        if (wanted != watched) {
            try {
                api.addEvent(fd, watched, wanted);
            } catch (IOException e) {
                throw new UncheckedIOException("cannot watch fd " + fd + ": " + e.getMessage(), e);
            }
        }
        if (watched == NONE) {
            registration.madeAfterPoll = polls;
        }
        registration.mask |= mask;
        registration.setHandler(mask, handler);
        registration.clientData = clientData;
    }

    void delete(int fd, int mask) {
        Registration registration = find(fd);
        if (registration == null) {
            return;
        }
        int left = registration.mask & ~((mask & WRITABLE) == NONE ? mask : mask | BARRIER);
        if ((left & DIRECTIONS) != (registration.mask & DIRECTIONS)) {
            try {
                api.deleteEvent(fd, registration.mask & DIRECTIONS, left & DIRECTIONS);
            } catch (IOException e) {
                throw new UncheckedIOException("cannot stop watching fd " + fd + ": " + e.getMessage(), e);
            }
        }
        registration.mask = (left & DIRECTIONS) == NONE ? NONE : left;
        registration.setHandler(mask, null);
        if (registration.mask == NONE) {
            registration.clientData = null;
        }
    }

    int mask(int fd) {
        Registration registration = find(fd);
        return registration == null ? NONE : registration.mask;
    }

    @Nullable
    Object clientData(int fd) {
        Registration registration = find(fd);
        return registration == null ? null : registration.clientData;
    }

    int setSize() {
        return table.length;
    }

    /** Only this needs the highest registered fd, so it is found here, and deleting never has to search for it. */
    void resize(int setSize) {
        for (int fd = table.length - 1; fd >= setSize; fd--) {
            if (find(fd) != null) {
                throw new IllegalArgumentException(
                        "cannot shrink the set size to " + setSize + " while fd " + fd + " is registered");
            }
        }
        Registration[] resized = Arrays.copyOf(table, setSize);
        api.resize(setSize);
        table = resized;
    }

    void poll(long timeoutNanos, Batch batch) throws IOException {
        batch.poll = ++polls;
        batch.count = api.poll(timeoutNanos, batch.fds, batch.masks);
    }

    /** Calls the handlers of a batch, and returns for how many descriptors it called one. */
    int dispatch(Batch batch) {
        int handled = 0;
        for (int i = 0; i < batch.count && !loop.isClosed(); i++) {
            if (dispatch(batch.fds[i], batch.masks[i], batch.poll)) {
                handled++;
            }
        }
        return handled;
    }

    /**
     * Reading comes first, so that a reply can leave in the turn that its request arrived. BARRIER inverts the order:
     * whatever the read handler produces then stays unsent until after the next beforeSleep, which is where a server
     * syncs its log to disk. No client is told of a write that a power cut could still undo.
     */
    private boolean dispatch(int fd, int firedMask, long poll) {
        boolean writeFirst = (mask(fd) & BARRIER) != NONE;
        FileHandler first = fire(fd, firedMask, poll, writeFirst ? WRITABLE : READABLE, null);
        FileHandler second = fire(fd, firedMask, poll, writeFirst ? READABLE : WRITABLE, first);
        return first != null || second != null;
    }

    /** Looks the registration up afresh, since the last callback may have changed anything. Returns whom it called. */
    @SuppressWarnings("ReferenceEquality") // "One handler for both directions" means one object.
    private @Nullable FileHandler fire(int fd, int firedMask, long poll, int direction, @Nullable FileHandler called) {
        Registration registration = find(fd);
        // A registration younger than the poll may be a new socket with a closed one's number. If it is ready in its
        // own right, the next poll will say so.
        if (registration == null || registration.madeAfterPoll >= poll || (firedMask & direction) == NONE) {
            return null;
        }
        FileHandler handler = direction == READABLE ? registration.onReadable : registration.onWritable;
        if (handler == null || handler == called || loop.isClosed()) {
            return null;
        }
        try {
            handler.onReady(loop, fd, registration.clientData, firedMask & registration.mask);
        } catch (Throwable failure) {
            loop.report(failure);
        }
        return handler;
    }

    private @Nullable Registration find(int fd) {
        Registration registration = fd >= 0 && fd < table.length ? table[fd] : null;
        return registration == null || registration.mask == NONE ? null : registration;
    }

    /** What one poll found. Each depth of re-entry has its own, so an inner poll leaves the outer batch alone. */
    static final class Batch {
        /** Bounds the work between two runs of beforeSleep and the timers. */
        private static final int CAPACITY = 1024;

        private final int[] fds = new int[CAPACITY];
        private final int[] masks = new int[CAPACITY];
        private int count;
        private long poll;
    }

    /** Kept after its descriptor is deleted, for the next one with that number. */
    private static final class Registration {
        int mask;
        long madeAfterPoll;

        @Nullable
        FileHandler onReadable;

        @Nullable
        FileHandler onWritable;

        @Nullable
        Object clientData;

        void setHandler(int directions, @Nullable FileHandler handler) {
            if ((directions & READABLE) != NONE) {
                onReadable = handler;
            }
            if ((directions & WRITABLE) != NONE) {
                onWritable = handler;
            }
        }
    }
}
