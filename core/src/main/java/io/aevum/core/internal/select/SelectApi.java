package io.aevum.core.internal.select;

import static io.aevum.core.EventLoop.NONE;
import static io.aevum.core.EventLoop.READABLE;
import static io.aevum.core.EventLoop.WRITABLE;

import io.aevum.core.spi.AeApi;
import java.io.IOException;
import java.nio.channels.CancelledKeyException;
import java.nio.channels.SelectableChannel;
import java.nio.channels.SelectionKey;
import java.nio.channels.Selector;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** A multiplexer on the JDK's selector. */
final class SelectApi implements AeApi {
    private static final int READ_OPS = SelectionKey.OP_READ | SelectionKey.OP_ACCEPT;
    private static final int WRITE_OPS = SelectionKey.OP_WRITE | SelectionKey.OP_CONNECT;
    private static final long NANOS_PER_MILLI = 1_000_000;
    private static final long NO_TIMEOUT = 0;
    private static final Comparator<Watch> LONGEST_WAITING = Comparator.comparingLong(watch -> watch.lastFired);

    private final DescriptorTable table;
    private final Selector selector;
    private final List<Watch> ready = new ArrayList<>();
    private final Consumer<SelectionKey> collector = this::collect;

    /** Held around each selection, since the thread that closes a channel may not be the one that polls. */
    private final ReentrantLock selecting = new ReentrantLock();

    /** The selector's own note of a wake-up is used up by any selection, even one that is not a poll. */
    private volatile boolean wakeUpPending;

    private @Nullable SelectionKey[] keys;
    private long polls;

    SelectApi(DescriptorTable table, int setSize) throws IOException {
        this.table = table;
        keys = new SelectionKey[setSize];
        selector = Selector.open();
    }

    @Override
    public void resize(int setSize) {
        keys = Arrays.copyOf(keys, setSize);
    }

    @Override
    public void addEvent(int fd, int oldMask, int newMask) throws IOException {
        if (oldMask == NONE) {
            keys[fd] = register(table.get(fd), newMask);
        } else if (!change(keys[fd], newMask)) {
            throw new IOException("Bad file descriptor");
        }
    }

    @Override
    public void deleteEvent(int fd, int oldMask, int newMask) {
        SelectionKey key = keys[fd];
        if (newMask != NONE) {
            change(key, newMask);
        } else if (key != null) {
            key.cancel();
            keys[fd] = null;
        }
    }

    @Override
    public int poll(long timeoutNanos, int[] firedFds, int[] firedMasks) throws IOException {
        polls++;
        ready.clear();
        select(timeoutNanos);
        for (int i = ready.size() - 1; i >= 0; i--) {
            if (ready.get(i).connecting && !settleConnect(ready.get(i))) {
                ready.remove(i);
            }
        }
        if (ready.size() > firedFds.length) {
            ready.sort(LONGEST_WAITING);
        }
        int count = Math.min(ready.size(), firedFds.length);
        for (int i = 0; i < count; i++) {
            Watch watch = ready.get(i);
            watch.lastFired = polls;
            firedFds[i] = watch.fd;
            firedMasks[i] = watch.readyMask;
        }
        return count;
    }

    @Override
    public void wakeUp() {
        wakeUpPending = true;
        selector.wakeup();
    }

    @Override
    public String name() {
        return SelectBackend.NAME;
    }

    @Override
    public void close() throws IOException {
        selecting.lock();
        try {
            selector.close();
        } finally {
            selecting.unlock();
        }
    }

    /** Whether the selector still has a key for the channel, cancelled or not. Any thread may ask. */
    boolean holds(SelectableChannel channel) {
        return channel.keyFor(selector) != null;
    }

    /** Drops the key of a closed channel, which keeps its socket open until then. Any thread may call it. */
    void letGoOf(SelectableChannel channel) throws IOException {
        if (!holds(channel)) {
            return;
        }
        if (!selecting.tryLock()) {
            // A poll is in progress, and drops the key as it ends.
            selector.wakeup();
            return;
        }
        try {
            dropCancelledKeys();
        } finally {
            selecting.unlock();
        }
    }

    private SelectionKey register(NumberedChannel numbered, int mask) throws IOException {
        SelectableChannel channel = numbered.channel();
        if (holds(channel)) {
            dropCancelledKeys();
        }
        Watch watch = new Watch(numbered, polls);
        SelectionKey key = channel.register(selector, watch.want(mask), watch);
        numbered.heldBy(this);
        return key;
    }

    /** Only a selection does this. What it finds ready is found again by the next poll. */
    private void dropCancelledKeys() throws IOException {
        selecting.lock();
        try {
            if (selector.isOpen()) {
                selector.selectNow(key -> {});
            }
        } finally {
            selecting.unlock();
        }
    }

    private void select(long timeoutNanos) throws IOException {
        // A selector never waits on an interrupted thread, so the loop would spin. The native back ends take no notice.
        boolean interrupted = Thread.interrupted();
        selecting.lock();
        try {
            if (timeoutNanos == 0 || wakeUpPending) {
                selector.selectNow(collector);
            } else {
                selector.select(
                        collector, timeoutNanos == FOREVER ? NO_TIMEOUT : (timeoutNanos - 1) / NANOS_PER_MILLI + 1);
            }
            wakeUpPending = false;
        } finally {
            selecting.unlock();
            if (interrupted) {
                Thread.currentThread().interrupt();
            }
        }
    }

    /** Some selectors report the two directions of a key one by one. */
    private void collect(SelectionKey key) {
        int ops;
        try {
            ops = key.readyOps();
        } catch (CancelledKeyException closedByAnotherThread) {
            return;
        }
        Watch watch = (Watch) key.attachment();
        if (watch.lastReady != polls) {
            watch.lastReady = polls;
            watch.readyMask = NONE;
            ready.add(watch);
        }
        watch.readyMask |= ((ops & READ_OPS) == 0 ? NONE : READABLE) | ((ops & WRITE_OPS) == 0 ? NONE : WRITABLE);
    }

    /**
     * The JDK never calls a socket readable before {@code finishConnect}, though its selector wakes for the data and so
     * would spin. So the poll finishes the attempt itself. Returns whether there is still something to report.
     */
    private boolean settleConnect(Watch watch) {
        try {
            if ((watch.readyMask & READABLE) == NONE) {
                watch.numbered.finishConnect();
                change(keys[watch.fd], watch.mask);
            }
        } catch (IOException keptForTheNextRead) {
            watch.readyMask = READABLE | WRITABLE;
        }
        watch.readyMask &= watch.mask;
        return watch.readyMask != NONE;
    }

    /** Returns false if the channel has been closed. */
    private static boolean change(@Nullable SelectionKey key, int mask) {
        if (key == null || !key.isValid()) {
            return false;
        }
        key.interestOps(((Watch) key.attachment()).want(mask));
        return true;
    }

    /** What is known of one registered descriptor. Times are counted in polls. */
    private static final class Watch {
        final NumberedChannel numbered;
        final int fd;
        int mask;

        /** Whether it is watched for input while its attempt to connect is unfinished. */
        boolean connecting;

        long lastFired;
        long lastReady;
        int readyMask;

        Watch(NumberedChannel numbered, long now) {
            this.numbered = numbered;
            fd = numbered.fd();
            lastFired = now;
        }

        /** Notes the directions that are wanted, and returns the selector's operations for them. */
        int want(int wanted) {
            mask = wanted;
            boolean reading = (mask & READABLE) != NONE;
            connecting = reading && numbered.isConnecting();
            int ops = (reading ? READ_OPS : 0) | (connecting || (mask & WRITABLE) != NONE ? WRITE_OPS : 0);
            return ops & numbered.channel().validOps();
        }
    }
}
