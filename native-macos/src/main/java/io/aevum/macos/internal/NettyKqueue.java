package io.aevum.macos.internal;

import static java.lang.invoke.MethodType.methodType;

import io.aevum.core.internal.unix.SystemErrors;
import io.aevum.internal.io.netty.channel.ChannelException;
import io.aevum.internal.io.netty.channel.kqueue.KQueue;
import io.aevum.internal.io.netty.channel.unix.FileDescriptor;
import java.io.IOException;
import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;

/** The real kqueue, through Netty's native library. All use of Netty's private members is here. */
final class NettyKqueue implements KernelQueue {
    static final String NATIVE_CLASS = "io.aevum.internal.io.netty.channel.kqueue.Native";

    /** Every private member that is bound: static methods of {@link #NATIVE_CLASS}. */
    enum Member {
        CREATE("kqueueCreate", methodType(int.class)),
        WAIT(
                "keventWait",
                methodType(int.class, int.class, long.class, int.class, long.class, int.class, int.class, int.class)),
        SIZE("sizeofKEvent", methodType(int.class)),
        IDENT("offsetofKEventIdent", methodType(int.class)),
        FILTER("offsetofKEventFilter", methodType(int.class)),
        FLAGS("offsetofKEventFlags", methodType(int.class)),
        FILTER_FLAGS("offsetofKEventFFlags", methodType(int.class)),
        DATA("offsetofKeventData", methodType(int.class));

        private final String method;

        @SuppressWarnings("ImmutableEnumChecker") // A MethodType is immutable.
        private final MethodType type;

        Member(String method, MethodType type) {
            this.method = method;
            this.type = type;
        }

        /** Finds it without initialising its class, and so on any system. */
        MethodHandle resolve() {
            try {
                Class<?> owner = Class.forName(NATIVE_CLASS, false, NettyKqueue.class.getClassLoader());
                return MethodHandles.privateLookupIn(owner, MethodHandles.lookup())
                        .findStatic(owner, method, type);
            } catch (ReflectiveOperationException e) {
                throw new LinkageError("cannot bind " + NATIVE_CLASS + "." + method, e);
            }
        }
    }

    private static final MethodHandle CREATE = Member.CREATE.resolve();
    private static final MethodHandle WAIT = Member.WAIT.resolve();

    private final FileDescriptor descriptor;

    private NettyKqueue(FileDescriptor descriptor) {
        this.descriptor = descriptor;
    }

    /** Loads the library and checks its {@code struct kevent} against ours, or throws a {@link LinkageError}. */
    static void link() {
        KQueue.ensureAvailability();
        expect(Member.SIZE, KeventList.ENTRY_SIZE);
        expect(Member.IDENT, KeventList.IDENT_OFFSET);
        expect(Member.FILTER, KeventList.FILTER_OFFSET);
        expect(Member.FLAGS, KeventList.FLAGS_OFFSET);
        expect(Member.FILTER_FLAGS, KeventList.FILTER_FLAGS_OFFSET);
        expect(Member.DATA, KeventList.DATA_OFFSET);
    }

    static KernelQueue open() throws IOException {
        try {
            return new NettyKqueue(new FileDescriptor(call(CREATE)));
        } catch (ChannelException e) {
            throw SystemErrors.translate(e);
        }
    }

    /** Netty retries after EINTR, with the time that is left and without the changes, which have been applied. */
    @Override
    public int kevent(KeventList changes, int changeCount, KeventList events, int eventCount, int seconds, int nanos) {
        try {
            return (int) WAIT.invokeExact(
                    descriptor.intValue(),
                    changes.address(),
                    changeCount,
                    events.address(),
                    eventCount,
                    seconds,
                    nanos);
        } catch (Throwable e) {
            throw unchecked(e);
        }
    }

    @Override
    public void close() throws IOException {
        descriptor.close();
    }

    private static void expect(Member member, int expected) {
        int actual = call(member.resolve());
        if (actual != expected) {
            throw new LinkageError(member.method + " is " + actual + ", not " + expected);
        }
    }

    private static int call(MethodHandle method) {
        try {
            return (int) method.invokeExact();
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
