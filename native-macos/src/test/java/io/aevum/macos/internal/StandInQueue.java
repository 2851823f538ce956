package io.aevum.macos.internal;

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

import io.aevum.core.internal.NativeBuffer;
import io.aevum.internal.io.netty.channel.epoll.Native;
import io.aevum.internal.io.netty.channel.unix.Buffer;
import io.aevum.internal.io.netty.channel.unix.Errors;
import io.aevum.internal.io.netty.channel.unix.FileDescriptor;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.concurrent.TimeUnit;

/**
 * {@code kevent(2)} on Linux, over real descriptors. Each filter is an epoll set of its own, and a third set waits for
 * both. All events of one filter come before those of the other, so a pair is apart and a full list splits it.
 */
final class StandInQueue implements KernelQueue {
    static final int ENOENT = 2;
    static final int EINVAL = 22;

    private static final int EPERM = 1;
    private static final int EEXIST = 17;
    private static final int MACOS_ECONNRESET = 54;
    private static final int MAX_SECONDS = 100_000_000;
    private static final int EPOLLHUP = 0x10;
    private static final int NO_USER_EVENT = -1;
    private static final int OUTER_MEMBERS = 3;
    private static final int EVENT_SIZE = Native.sizeofEpollEvent();
    private static final int FD_OFFSET = Native.offsetofEpollData();
    private static final MethodHandle EPOLL_WAIT = findEpollWait();

    private final FileDescriptor readers = Native.newEpollCreate();
    private final FileDescriptor writers = Native.newEpollCreate();
    private final FileDescriptor triggers = Native.newEventFd();
    private final FileDescriptor outer = Native.newEpollCreate();

    private NativeBuffer memory = new NativeBuffer(OUTER_MEMBERS * EVENT_SIZE);
    private ByteBuffer found = memory.buffer().order(ByteOrder.nativeOrder());
    private long address = Buffer.memoryAddress(found);
    private volatile int userIdent = NO_USER_EVENT;
    private boolean userEventClears;
    private boolean triggered;
    private boolean writersFirst;

    StandInQueue() throws IOException {
        Native.epollCtlAdd(outer.intValue(), readers.intValue(), Native.EPOLLIN);
        Native.epollCtlAdd(outer.intValue(), writers.intValue(), Native.EPOLLIN);
        Native.epollCtlAdd(outer.intValue(), triggers.intValue(), Native.EPOLLIN | Native.EPOLLET);
    }

    @Override
    public int kevent(KeventList changes, int changeCount, KeventList events, int eventCount, int seconds, int nanos) {
        if (seconds < 0 || seconds > MAX_SECONDS || nanos < 0 || nanos >= TimeUnit.SECONDS.toNanos(1)) {
            return -EINVAL;
        }
        int count = 0;
        for (int i = 0; i < changeCount; i++) {
            int errno = apply(changes.ident(i), changes.filter(i), changes.flags(i), changes.filterFlags(i));
            if (errno != 0 || (changes.flags(i) & EV_RECEIPT) != 0) {
                if (count == eventCount) {
                    return -errno;
                }
                events.set(count++, changes.ident(i), changes.filter(i), EV_ERROR, 0, errno);
            }
        }
        if (count > 0 || eventCount == 0) {
            return count;
        }
        return await(events, eventCount, TimeUnit.SECONDS.toNanos(seconds) + nanos);
    }

    @Override
    public void close() throws IOException {
        if (outer.isOpen()) {
            memory.close();
            outer.close();
            readers.close();
            writers.close();
            triggers.close();
        }
    }

    private int apply(int ident, int filter, int flags, int filterFlags) {
        if (filter == EVFILT_USER) {
            return applyUserEvent(ident, flags, filterFlags);
        }
        if (filter != EVFILT_READ && filter != EVFILT_WRITE) {
            return EINVAL;
        }
        try {
            if ((flags & EV_DELETE) != 0) {
                Native.epollCtlDel(set(filter), ident);
            } else if ((flags & EV_ADD) != 0) {
                int interest = filter == EVFILT_READ ? Native.EPOLLIN | Native.EPOLLRDHUP : Native.EPOLLOUT;
                Native.epollCtlAdd(set(filter), ident, interest | ((flags & EV_CLEAR) == 0 ? 0 : Native.EPOLLET));
            }
            return 0;
        } catch (Errors.NativeIoException e) {
            int errno = -e.expectedErr();
            if ((flags & EV_DELETE) != 0) {
                // The number may by now be a regular file's, or that of the very epoll set.
                return errno == EPERM || errno == EINVAL ? ENOENT : errno;
            }
            return errno == EEXIST ? 0 : errno;
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private int applyUserEvent(int ident, int flags, int filterFlags) {
        if ((flags & EV_ADD) != 0) {
            userEventClears = (flags & EV_CLEAR) != 0;
            userIdent = ident;
        } else if (ident != userIdent) {
            return ENOENT;
        }
        if ((filterFlags & NOTE_TRIGGER) != 0) {
            Native.eventFdWrite(triggers.intValue(), 1);
        }
        return 0;
    }

    private int await(KeventList events, int room, long timeoutNanos) {
        long start = System.nanoTime();
        long left = timeoutNanos;
        do {
            long millis = triggered ? 0 : Math.min((left + 999_999) / 1_000_000, Integer.MAX_VALUE);
            int members = epollWait(outer.intValue(), OUTER_MEMBERS, (int) millis);
            for (int i = 0; i < members; i++) {
                triggered |= found.getInt(i * EVENT_SIZE + FD_OFFSET) == triggers.intValue();
            }
            int count = collect(events, room);
            if (count > 0) {
                return count;
            }
            left = timeoutNanos - (System.nanoTime() - start);
        } while (left > 0);
        return 0;
    }

    private int collect(KeventList events, int room) {
        int count = 0;
        if (triggered) {
            triggered = !userEventClears;
            events.set(count++, userIdent, EVFILT_USER, 0, 0, 0);
        }
        count = collect(writersFirst ? EVFILT_WRITE : EVFILT_READ, events, count, room);
        count = collect(writersFirst ? EVFILT_READ : EVFILT_WRITE, events, count, room);
        if (count == room) {
            // The kernel moves what it has reported behind what it has not.
            writersFirst = !writersFirst;
        }
        return count;
    }

    private int collect(int filter, KeventList events, int from, int room) {
        int ready = from == room ? 0 : epollWait(set(filter), room - from, 0);
        for (int i = 0; i < ready; i++) {
            int state = found.getInt(i * EVENT_SIZE);
            int flags = (state & (Native.EPOLLRDHUP | EPOLLHUP | Native.EPOLLERR)) == 0 ? 0 : EV_EOF;
            // Asking the socket which error it has would clear it.
            int error = (state & Native.EPOLLERR) == 0 ? 0 : MACOS_ECONNRESET;
            events.set(from + i, found.getInt(i * EVENT_SIZE + FD_OFFSET), filter, flags, error, 0);
        }
        return from + ready;
    }

    private int set(int filter) {
        return (filter == EVFILT_READ ? readers : writers).intValue();
    }

    private int epollWait(int epollFd, int capacity, int millis) {
        if (capacity * EVENT_SIZE > found.capacity()) {
            memory.close();
            memory = new NativeBuffer(capacity * EVENT_SIZE);
            found = memory.buffer().order(ByteOrder.nativeOrder());
            address = Buffer.memoryAddress(found);
        }
        int result;
        try {
            result = (int) EPOLL_WAIT.invokeExact(epollFd, address, capacity, millis);
        } catch (Throwable e) {
            throw new IllegalStateException(e);
        }
        if (result < 0) {
            throw new UncheckedIOException(Errors.newIOException("epoll_wait", result));
        }
        return result;
    }

    private static MethodHandle findEpollWait() {
        MethodType type = MethodType.methodType(int.class, int.class, long.class, int.class, int.class);
        try {
            return MethodHandles.privateLookupIn(Native.class, MethodHandles.lookup())
                    .findStatic(Native.class, "epollWait", type);
        } catch (ReflectiveOperationException e) {
            throw new LinkageError("cannot bind Native.epollWait", e);
        }
    }
}
