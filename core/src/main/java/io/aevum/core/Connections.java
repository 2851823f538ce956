package io.aevum.core;

import io.aevum.core.internal.NativeBuffer;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** What the connections of one loop share: the buffers, which spares an idle one from having any, and the flush. */
final class Connections {
    /** The most that one read takes from a socket. */
    static final int READ_SIZE = 64 * 1024;

    private static final int TRANSFER_SIZE = 256 * 1024;

    private final Set<Acceptor> acceptors = new LinkedHashSet<>();
    private final Map<Stream, Connection> open = new LinkedHashMap<>();
    private final ArrayDeque<Connection> pendingWrites = new ArrayDeque<>();
    private final ArrayDeque<ByteBuffer> readBuffers = new ArrayDeque<>();
    private final OutputQueue.Pool blocks = new OutputQueue.Pool();
    private @Nullable NativeBuffer transfer;
    private @Nullable Runnable onDrained;

    void own(Acceptor acceptor) {
        acceptors.add(acceptor);
    }

    void own(Connection connection) {
        open.put(connection.stream(), connection);
    }

    void disown(Acceptor acceptor) {
        acceptors.remove(acceptor);
    }

    void disown(Connection connection) {
        open.remove(connection.stream());
        if (open.isEmpty() && onDrained != null) {
            onDrained.run();
        }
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

    /** A buffer with room for a read after a short tail. There is one, unless a handler re-enters the loop. */
    ByteBuffer borrowReadBuffer() {
        ByteBuffer buffer = readBuffers.poll();
        return buffer == null ? ByteBuffer.allocate(2 * READ_SIZE) : buffer.clear();
    }

    void returnReadBuffer(ByteBuffer buffer) {
        readBuffers.push(buffer);
    }

    void addPendingWrite(Connection connection) {
        pendingWrites.add(connection);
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

    /** Stops accepting, has every connection close after its output, and calls back when none is left. */
    void drain(Runnable callback) {
        onDrained = callback;
        List.copyOf(acceptors).forEach(Acceptor::close);
        List.copyOf(open.values()).forEach(Connection::closeAfterFlush);
        if (open.isEmpty()) {
            callback.run();
        }
    }

    /** Closes a stream whose new owner failed, and undoes what it had registered, or the next with its number would inherit that. */
    void abandon(EventLoop loop, int fd, Stream stream, Throwable cause) {
        Connection connection = open.get(stream);
        if (connection != null) {
            connection.close(cause);
        } else {
            loop.deleteFileEvent(fd, EventLoop.READABLE | EventLoop.WRITABLE);
            loop.closeGuarded(stream);
        }
        loop.report(cause);
    }

    void close() {
        while (!acceptors.isEmpty() || !open.isEmpty()) {
            List.copyOf(acceptors).forEach(Acceptor::close);
            List.copyOf(open.values()).forEach(Connection::close);
        }
        pendingWrites.clear();
        if (transfer != null) {
            transfer.close();
            transfer = null;
        }
    }
}
