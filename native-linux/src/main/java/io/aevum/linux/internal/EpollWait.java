package io.aevum.linux.internal;

import io.aevum.core.spi.AeApi;
import io.aevum.internal.io.netty.channel.ChannelException;
import io.aevum.internal.io.netty.channel.epoll.Native;
import io.aevum.internal.io.netty.channel.unix.Errors;
import java.io.IOException;
import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;

/**
 * {@code epoll_wait} over memory of our own. All use of Netty's private members is here: its public forms take an event
 * array that cannot be made from outside.
 */
final class EpollWait {
    private static final long NANOS_PER_MILLI = 1_000_000;
    private static final long NANOS_PER_SECOND = 1_000_000_000;
    private static final long MAX_TIMEOUT_NANOS = Integer.MAX_VALUE * NANOS_PER_MILLI;
    private static final int NO_TIMEOUT = -1;
    private static final int NO_TIMER_FD = -1;

    /** Any positive threshold makes Netty prefer {@code epoll_pwait2} to a timer descriptor. */
    private static final long PREFER_PWAIT2 = 1;

    private static final MethodHandle WAIT_MILLIS =
            find("epollWait", MethodType.methodType(int.class, int.class, long.class, int.class, int.class));
    private static final MethodHandle WAIT_NANOS = find(
            "epollWait0",
            MethodType.methodType(
                    long.class, int.class, long.class, int.class, int.class, int.class, int.class, long.class));

    private EpollWait() {}

    /** Binds the members and loads the library, or throws a {@link LinkageError}. */
    static void link() {
        Native.sizeofEpollEvent();
    }

    /**
     * Whether the kernel and the C library have {@code epoll_pwait2}. Without it, Netty would serve so short a wait with
     * the timer descriptor, which is a bad one here. Nothing may be registered yet.
     */
    static boolean hasNanosecondTimeouts(int epollFd, long events) {
        try {
            return waitNanos(epollFd, events, 1, 1) >= 0;
        } catch (ChannelException badTimerFd) {
            return false;
        }
    }

    /** Waits as {@link AeApi#poll} does, and returns how many events it has stored at the address {@code events}. */
    static int await(int epollFd, long events, int capacity, long timeoutNanos, boolean nanosecondTimeouts)
            throws IOException {
        long nanos = Math.min(timeoutNanos, MAX_TIMEOUT_NANOS);
        int result;
        if (nanos == AeApi.FOREVER) {
            result = waitMillis(epollFd, events, capacity, NO_TIMEOUT);
        } else if (nanos > 0 && nanosecondTimeouts) {
            result = waitNanos(epollFd, events, capacity, nanos);
        } else {
            // Zero comes here too: the other call would take it for "disarm the timer", and block.
            result = waitMillis(epollFd, events, capacity, (int) ((nanos + NANOS_PER_MILLI - 1) / NANOS_PER_MILLI));
        }
        if (result < 0) {
            throw Errors.newIOException("epoll_wait", result);
        }
        return result;
    }

    static MethodHandle find(String name, MethodType type) {
        try {
            return MethodHandles.privateLookupIn(Native.class, MethodHandles.lookup())
                    .findStatic(Native.class, name, type);
        } catch (ReflectiveOperationException e) {
            throw new LinkageError("cannot bind Native." + name, e);
        }
    }

    private static int waitMillis(int epollFd, long events, int capacity, int millis) {
        try {
            return (int) WAIT_MILLIS.invokeExact(epollFd, events, capacity, millis);
        } catch (Throwable e) {
            throw unchecked(e);
        }
    }

    private static int waitNanos(int epollFd, long events, int capacity, long nanos) {
        int seconds = (int) (nanos / NANOS_PER_SECOND);
        int rest = (int) (nanos % NANOS_PER_SECOND);
        try {
            long packed =
                    (long) WAIT_NANOS.invokeExact(epollFd, events, capacity, NO_TIMER_FD, seconds, rest, PREFER_PWAIT2);
            return (int) (packed >> Integer.SIZE);
        } catch (Throwable e) {
            throw unchecked(e);
        }
    }

    private static RuntimeException unchecked(Throwable failure) {
        if (failure instanceof Error error) {
            throw error;
        }
        return failure instanceof RuntimeException runtime ? runtime : new IllegalStateException(failure);
    }
}
