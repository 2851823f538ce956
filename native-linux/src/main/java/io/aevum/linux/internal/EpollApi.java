package io.aevum.linux.internal;

import static io.aevum.core.EventLoop.NONE;
import static io.aevum.core.EventLoop.READABLE;
import static io.aevum.core.EventLoop.WRITABLE;

import io.aevum.core.internal.Addresses;
import io.aevum.core.internal.unix.SystemErrors;
import io.aevum.core.spi.AeApi;
import io.aevum.internal.io.netty.channel.epoll.Native;
import io.aevum.internal.io.netty.channel.unix.Errors;
import io.aevum.internal.io.netty.channel.unix.FileDescriptor;
import java.io.Closeable;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;

/** A multiplexer on epoll. The kernel moves what it has reported to the back of its queue, which keeps polls fair. */
final class EpollApi implements AeApi {
    private static final int EPOLLHUP = 0x10;
    private static final int BROKEN = Native.EPOLLERR | EPOLLHUP;
    private static final int EPERM = 1;
    private static final int INITIAL_CAPACITY = 1024;

    private final FileDescriptor epoll;
    private final FileDescriptor wakeUps;
    private final boolean nanosecondTimeouts;
    private EventArray events;

    private EpollApi(FileDescriptor epoll, FileDescriptor wakeUps, EventArray events, boolean nanosecondTimeouts) {
        this.epoll = epoll;
        this.wakeUps = wakeUps;
        this.events = events;
        this.nanosecondTimeouts = nanosecondTimeouts;
    }

    /** Opens one. Without {@code tryNanoseconds} it waits in whole milliseconds, as it must before Linux 5.11. */
    static EpollApi open(boolean tryNanoseconds) throws IOException {
        List<Closeable> opened = new ArrayList<>();
        try {
            EventArray events = new EventArray(INITIAL_CAPACITY);
            opened.add(events::close);
            FileDescriptor epoll = Native.newEpollCreate();
            opened.add(epoll::close);
            FileDescriptor wakeUps = Native.newEventFd();
            opened.add(wakeUps::close);
            boolean nanoseconds = tryNanoseconds && EpollWait.hasNanosecondTimeouts(epoll.intValue(), events.address());
            // Edge-triggered, each write fires once, so the counter never has to be read.
            Native.epollCtlAdd(epoll.intValue(), wakeUps.intValue(), Native.EPOLLIN | Native.EPOLLET);
            return new EpollApi(epoll, wakeUps, events, nanoseconds);
        } catch (IOException | RuntimeException e) {
            for (Closeable part : opened) {
                Addresses.abandon(part, e);
            }
            throw SystemErrors.translate(e);
        }
    }

    /** The kernel keeps the set, and the event array follows the arrays given to {@link #poll}. */
    @Override
    public void resize(int setSize) {}

    @Override
    public void addEvent(int fd, int oldMask, int newMask) throws IOException {
        try {
            if (oldMask == NONE) {
                Native.epollCtlAdd(epoll.intValue(), fd, flags(newMask));
            } else {
                Native.epollCtlMod(epoll.intValue(), fd, flags(newMask));
            }
        } catch (IOException e) {
            throw SystemErrors.translate(e);
        }
    }

    @Override
    public void deleteEvent(int fd, int oldMask, int newMask) throws IOException {
        try {
            if (newMask == NONE) {
                Native.epollCtlDel(epoll.intValue(), fd);
            } else {
                Native.epollCtlMod(epoll.intValue(), fd, flags(newMask));
            }
        } catch (Errors.NativeIoException e) {
            if (!meansClosed(e.expectedErr())) {
                throw SystemErrors.translate(e);
            }
        }
    }

    @Override
    public int poll(long timeoutNanos, int[] firedFds, int[] firedMasks) throws IOException {
        if (firedFds.length > events.capacity()) {
            EventArray smaller = events;
            events = new EventArray(firedFds.length);
            smaller.close();
        }
        int ready =
                EpollWait.await(epoll.intValue(), events.address(), firedFds.length, timeoutNanos, nanosecondTimeouts);
        int count = 0;
        for (int i = 0; i < ready; i++) {
            int fd = events.fd(i);
            if (fd != wakeUps.intValue()) {
                firedFds[count] = fd;
                firedMasks[count++] = mask(events.flags(i));
            }
        }
        return count;
    }

    @Override
    public void wakeUp() {
        Native.eventFdWrite(wakeUps.intValue(), 1);
    }

    @Override
    public String name() {
        return EpollBackend.NAME;
    }

    @Override
    public void close() throws IOException {
        if (!epoll.isOpen()) {
            return;
        }
        events.close();
        try {
            epoll.close();
        } finally {
            wakeUps.close();
        }
    }

    /** The number is free, or now belongs to a descriptor that is not watched, or to one that cannot be. */
    private static boolean meansClosed(int negativeErrno) {
        return negativeErrno == Errors.ERRNO_EBADF_NEGATIVE
                || negativeErrno == Errors.ERRNO_ENOENT_NEGATIVE
                || negativeErrno == -EPERM;
    }

    private static int flags(int mask) {
        return ((mask & READABLE) == NONE ? 0 : Native.EPOLLIN) | ((mask & WRITABLE) == NONE ? 0 : Native.EPOLLOUT);
    }

    private static int mask(int flags) {
        return ((flags & (Native.EPOLLIN | BROKEN)) == 0 ? NONE : READABLE)
                | ((flags & (Native.EPOLLOUT | BROKEN)) == 0 ? NONE : WRITABLE);
    }
}
