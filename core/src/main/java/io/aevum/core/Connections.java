package io.aevum.core;

import static io.aevum.core.EventLoop.READABLE;
import static io.aevum.core.EventLoop.WRITABLE;

import io.aevum.core.internal.NativeBuffer;
import io.aevum.core.internal.OwnedStream;
import io.aevum.core.internal.buffer.Input;
import io.aevum.core.internal.buffer.OutputQueue;
import io.aevum.core.internal.buffer.PrivateInput;
import io.aevum.core.internal.buffer.SharedInput;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.ClosedChannelException;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.Executor;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** What the connections of one loop share: who has which descriptor, the buffers, the flush, and the look-up threads. */
final class Connections {
    private static final int TRANSFER_SIZE = 256 * 1024;
    private static final int LOOKUP_THREADS = 8;

    /** Only the back ends that come with Aevum are known not to understand each other's descriptors. */
    private static final Set<String> NATIVE_BACKENDS = Set.of("epoll", "kqueue");

    private static final String SELECT = "select";

    final Shutdown shutdown;

    private final EventLoop loop;
    private final Set<Acceptor> acceptors = new LinkedHashSet<>();
    private final Set<Connection> open = new LinkedHashSet<>();
    private @Nullable Connection[] byDescriptor = new Connection[0];
    private final ArrayDeque<ConnectionWriter> pendingWrites = new ArrayDeque<>();
    private final SharedInput.Pool readBuffers = new SharedInput.Pool();
    private final PrivateInput.Budget inputBudget = new PrivateInput.Budget();
    private final OutputQueue.Pool blocks = new OutputQueue.Pool();
    private @Nullable NativeBuffer transfer;
    private @Nullable Input offered;
    private @Nullable ThreadPoolExecutor lookups;

    Connections(EventLoop loop) {
        this.loop = loop;
        this.shutdown = new Shutdown(loop, this);
    }

    /** Fails unless a loop of the named back end can wait for the stream. Any thread may call it. */
    static void checkBackend(Stream stream, String loopBackend) {
        if (stream instanceof OwnedStream owned && isForeign(owned, loopBackend)) {
            throw new IllegalArgumentException("a stream of the " + owned.backendName()
                    + " back end cannot be used on a loop of the " + loopBackend + " back end");
        }
    }

    /** Fails unless a new connection may take the stream. */
    void admit(Stream stream) {
        checkBackend(stream, loop.apiName());
        if (stream instanceof OwnedStream owned && owned.owner() != null) {
            throw new IllegalStateException("the stream has a connection already");
        }
        clearDescriptor(stream.fd());
        shutdown.refuseIfBegun(stream);
    }

    /** Deletes what an earlier holder of the number left registered. Fails if an open connection has it. */
    void clearDescriptor(int fd) {
        checkUnowned(fd);
        loop.unwatch(fd, READABLE | WRITABLE);
    }

    /** Fails if an open connection has the descriptor. */
    void checkUnowned(int fd) {
        if (isOwned(fd)) {
            throw new IllegalStateException("fd " + fd + " has a connection already, which needs its file events");
        }
    }

    /** A stream of the user's own making can be closed behind its connection's back, and this finds that out. */
    boolean isOwned(int fd) {
        Connection owner = ownerOf(fd);
        if (owner != null && !(owner.stream() instanceof OwnedStream)) {
            try {
                owner.stream().finishConnect();
            } catch (ClosedChannelException e) {
                owner.close(e);
            } catch (IOException stillOpen) {
                // The connection finds this out for itself.
            }
        }
        return ownerOf(fd) != null;
    }

    void own(Acceptor acceptor) {
        acceptors.add(acceptor);
    }

    void own(Connection connection, int fd) {
        open.add(connection);
        if (fd >= byDescriptor.length) {
            byDescriptor = Arrays.copyOf(byDescriptor, Math.max(fd + 1, 2 * byDescriptor.length));
        }
        if (fd >= 0) {
            byDescriptor[fd] = connection;
        }
    }

    void disown(Acceptor acceptor) {
        acceptors.remove(acceptor);
    }

    void disown(Connection connection, int fd) {
        if (connection.equals(ownerOf(fd))) {
            byDescriptor[fd] = null;
        }
        if (open.remove(connection) && open.isEmpty()) {
            shutdown.onLastClosed();
        }
    }

    List<Acceptor> acceptors() {
        return List.copyOf(acceptors);
    }

    List<Connection> all() {
        return List.copyOf(open);
    }

    /** Closes a stream whose new owner failed, and undoes what it had registered, or the next with its number would inherit that. */
    void abandon(int fd, Stream stream, Throwable cause) {
        Connection connection = ownerOf(fd);
        if (connection != null && connection.hasStream(stream)) {
            connection.close(cause);
        } else {
            if (connection == null && !(stream instanceof OwnedStream owned && isForeign(owned, loop.apiName()))) {
                loop.unwatch(fd, READABLE | WRITABLE);
            }
            loop.closeGuarded(stream);
        }
        loop.report(cause);
    }

    Input newInput(boolean trusted) {
        return trusted ? new SharedInput(readBuffers) : new PrivateInput(inputBudget);
    }

    OutputQueue.Pool blocks() {
        return blocks;
    }

    /** The direct buffer that every byte passes through to or from the kernel. Its contents outlast no callback. */
    ByteBuffer transferBuffer() {
        if (transfer == null) {
            transfer = new NativeBuffer(TRANSFER_SIZE);
        }
        return transfer.buffer().clear();
    }

    /** Notes whose input a handler is looking at, or with null that none is. Returns what it was. */
    @Nullable
    Input setOffered(@Nullable Input input) {
        Input outer = offered;
        offered = input;
        return outer;
    }

    /** Whether the array is behind the buffer of the running {@code onInput}, so that the next read will change it. */
    boolean isBeingOffered(byte[] array) {
        return offered != null && offered.isStoredIn(array);
    }

    /** Threads for looking names up. They are daemons, since a look-up cannot be interrupted, and end when idle. */
    Executor lookups() {
        if (lookups == null) {
            lookups = new ThreadPoolExecutor(
                    LOOKUP_THREADS, LOOKUP_THREADS, 1, TimeUnit.SECONDS, new LinkedBlockingQueue<>(), work -> {
                        Thread thread = new Thread(work, "aevum-resolver");
                        thread.setDaemon(true);
                        return thread;
                    });
            lookups.allowCoreThreadTimeOut(true);
        }
        return lookups;
    }

    void addPendingWrite(ConnectionWriter writer) {
        pendingWrites.add(writer);
    }

    boolean hasPendingWrites() {
        return !pendingWrites.isEmpty();
    }

    /**
     * Writes straight to the sockets, which nearly always have room. That saves the two system calls and the extra turn
     * that a WRITABLE handler would cost. Output that callbacks add meanwhile waits for the next turn.
     */
    void flushPendingWrites() {
        for (int left = pendingWrites.size(); left > 0 && !pendingWrites.isEmpty(); left--) {
            pendingWrites.remove().flushBeforeSleep();
        }
    }

    void close() {
        shutdown.closeAll();
        pendingWrites.clear();
        if (lookups != null) {
            lookups.shutdownNow();
        }
        if (transfer != null) {
            transfer.close();
            transfer = null;
        }
    }

    private @Nullable Connection ownerOf(int fd) {
        return fd >= 0 && fd < byDescriptor.length ? byDescriptor[fd] : null;
    }

    private static boolean isForeign(OwnedStream stream, String loopBackend) {
        String own = stream.backendName();
        return own != null && (own.equals(SELECT) ? NATIVE_BACKENDS.contains(loopBackend) : loopBackend.equals(SELECT));
    }
}
