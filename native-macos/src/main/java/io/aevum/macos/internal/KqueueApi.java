package io.aevum.macos.internal;

import static io.aevum.core.EventLoop.NONE;
import static io.aevum.core.EventLoop.READABLE;
import static io.aevum.core.EventLoop.WRITABLE;
import static io.aevum.macos.internal.KeventList.EVFILT_READ;
import static io.aevum.macos.internal.KeventList.EVFILT_USER;
import static io.aevum.macos.internal.KeventList.EVFILT_WRITE;
import static io.aevum.macos.internal.KeventList.EV_ADD;
import static io.aevum.macos.internal.KeventList.EV_CLEAR;
import static io.aevum.macos.internal.KeventList.EV_DELETE;
import static io.aevum.macos.internal.KeventList.EV_EOF;
import static io.aevum.macos.internal.KeventList.EV_ERROR;
import static io.aevum.macos.internal.KeventList.EV_RECEIPT;
import static io.aevum.macos.internal.KeventList.NOTE_TRIGGER;

import io.aevum.core.internal.Addresses;
import io.aevum.core.internal.unix.SystemErrors;
import io.aevum.core.spi.AeApi;
import io.aevum.internal.io.netty.channel.unix.Errors;
import java.io.IOException;
import java.io.UncheckedIOException;

/** A multiplexer on kqueue, where each direction of a descriptor is a filter of its own. */
final class KqueueApi implements AeApi {
    static final int INITIAL_CAPACITY = 256;

    private static final long NANOS_PER_SECOND = 1_000_000_000;

    /** macOS refuses a huge timeout, so a longer wait is made of several. */
    static final long MAX_WAIT_NANOS = 86_399 * NANOS_PER_SECOND;

    private static final int WAKE_UP_IDENT = 0;
    private static final int SUCCESS = 0;
    private static final int ENOENT = 2;
    private static final int EBADF = 9;

    private final KernelQueue queue;
    private final ReadySet ready;
    private final KeventList change = new KeventList(1);
    private final KeventList receipt = new KeventList(1);

    /** Never written after construction, so that any thread may submit it. */
    private final KeventList trigger = new KeventList(1);

    private KeventList events = new KeventList(INITIAL_CAPACITY);
    private boolean closed;

    private KqueueApi(KernelQueue queue, int setSize) {
        this.queue = queue;
        ready = new ReadySet(setSize);
        trigger.set(0, WAKE_UP_IDENT, EVFILT_USER, 0, NOTE_TRIGGER, 0);
    }

    /** Takes the queue over, and closes it on failure too. */
    static KqueueApi open(KernelQueue queue, int setSize) throws IOException {
        KqueueApi api;
        try {
            api = new KqueueApi(queue, setSize);
        } catch (RuntimeException | OutOfMemoryError e) {
            queue.close();
            throw e;
        }
        int errno = api.apply(WAKE_UP_IDENT, EVFILT_USER, EV_ADD | EV_CLEAR);
        if (errno != SUCCESS) {
            IOException failure = failure(errno);
            Addresses.abandon(api, failure);
            throw failure;
        }
        return api;
    }

    @Override
    public void resize(int setSize) {
        ready.resize(setSize);
    }

    @Override
    public void addEvent(int fd, int oldMask, int newMask) throws IOException {
        int added = newMask & ~oldMask;
        if ((added & READABLE) != NONE) {
            check(apply(fd, EVFILT_READ, EV_ADD));
        }
        if ((added & WRITABLE) != NONE) {
            int errno = apply(fd, EVFILT_WRITE, EV_ADD);
            if (errno != SUCCESS && (added & READABLE) != NONE) {
                apply(fd, EVFILT_READ, EV_DELETE);
            }
            check(errno);
        }
    }

    @Override
    public void deleteEvent(int fd, int oldMask, int newMask) throws IOException {
        int removed = oldMask & ~newMask;
        if ((removed & READABLE) != NONE) {
            delete(fd, EVFILT_READ);
        }
        if ((removed & WRITABLE) != NONE) {
            delete(fd, EVFILT_WRITE);
        }
    }

    @Override
    public int poll(long timeoutNanos, int[] firedFds, int[] firedMasks) throws IOException {
        int count = await(timeoutNanos);
        // A full list may hold a descriptor's read event without its write event, and BARRIER needs the pair. Filters
        // are level-triggered, so nothing is lost by asking again with more room, which is then kept.
        while (count == events.capacity()) {
            KeventList full = events;
            events = new KeventList(2 * count);
            full.close();
            count = fetch(0);
        }
        for (int i = 0; i < count; i++) {
            if (events.filter(i) != EVFILT_USER) {
                ready.add(events.ident(i), mask(i));
            }
        }
        return ready.drainTo(firedFds, firedMasks);
    }

    @Override
    public void wakeUp() {
        int result = queue.kevent(trigger, 1, trigger, 0, 0, 0);
        if (result < 0) {
            throw new UncheckedIOException("cannot wake the loop", failure(-result));
        }
    }

    @Override
    public String name() {
        return KqueueBackend.NAME;
    }

    @Override
    public void close() throws IOException {
        if (closed) {
            return;
        }
        closed = true;
        change.close();
        receipt.close();
        trigger.close();
        events.close();
        queue.close();
    }

    private void delete(int fd, int filter) throws IOException {
        int errno = apply(fd, filter, EV_DELETE);
        // Closing a descriptor removes its filters.
        if (errno != ENOENT && errno != EBADF) {
            check(errno);
        }
    }

    /**
     * Makes one change and returns its errno. EV_RECEIPT has the outcome, good or bad, come back as an EV_ERROR entry,
     * and keeps the call from taking a pending event, such as a wake-up, out of the queue.
     */
    private int apply(int ident, int filter, int flags) {
        change.set(0, ident, filter, flags | EV_RECEIPT, 0, 0);
        int result = queue.kevent(change, 1, receipt, 1, 0, 0);
        return result <= 0 ? -result : (int) receipt.data(0);
    }

    private int await(long timeoutNanos) throws IOException {
        long left = timeoutNanos == FOREVER ? Long.MAX_VALUE : timeoutNanos;
        int count;
        do {
            long wait = Math.min(left, MAX_WAIT_NANOS);
            count = fetch(wait);
            left -= wait;
        } while (count == 0 && left > 0);
        return count;
    }

    private int fetch(long waitNanos) throws IOException {
        int seconds = (int) (waitNanos / NANOS_PER_SECOND);
        int nanos = (int) (waitNanos % NANOS_PER_SECOND);
        int result = queue.kevent(change, 0, events, events.capacity(), seconds, nanos);
        if (result < 0) {
            throw failure(-result);
        }
        return result;
    }

    /**
     * EV_EOF carries a socket's error in the filter flags. On the read filter and without an error, it only says that the
     * peer has finished sending: to call that writable would spin the loop while the peer's window is full.
     */
    private int mask(int index) {
        boolean reading = events.filter(index) == EVFILT_READ;
        int flags = events.flags(index);
        boolean hungUp = (flags & EV_EOF) != 0 && (!reading || events.filterFlags(index) != 0);
        if (hungUp || (flags & EV_ERROR) != 0) {
            return READABLE | WRITABLE;
        }
        return reading ? READABLE : WRITABLE;
    }

    private static void check(int errno) throws IOException {
        if (errno != SUCCESS) {
            throw failure(errno);
        }
    }

    private static IOException failure(int errno) {
        return SystemErrors.translate(Errors.newIOException("kevent", -errno));
    }
}
