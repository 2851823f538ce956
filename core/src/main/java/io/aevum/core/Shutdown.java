package io.aevum.core;

import java.io.Closeable;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;

/**
 * The end of a loop's connections: a drain while the loop still turns, which a group begins with, and the last sending
 * when it closes. Once either has begun nothing new may open, or a handler that reconnects would keep it from ending.
 */
final class Shutdown {
    /** How long a peer may do nothing before the end comes without it. */
    private static final Duration PATIENCE = Duration.ofSeconds(1);

    private static final long MAX_LAST_SENDING_NANOS = TimeUnit.SECONDS.toNanos(5);
    private static final long RETRY_NANOS = TimeUnit.MILLISECONDS.toNanos(1);

    private final EventLoop loop;
    private final Connections connections;
    private volatile boolean begun;
    private boolean draining;

    Shutdown(EventLoop loop, Connections connections) {
        this.loop = loop;
        this.connections = connections;
    }

    /** For any thread. */
    boolean hasBegun() {
        return begun;
    }

    /** Closes what was about to be opened and fails, if it is too late for that. */
    void refuseIfBegun(Closeable newcomer) {
        if (begun) {
            loop.closeGuarded(newcomer);
            throw new TooLate();
        }
    }

    /** Stops accepting, has every connection close after its output, and stops the loop when none is left or time is up. */
    void drain(long graceMillis) {
        begun = true;
        draining = true;
        loop.createTimeEvent(graceMillis, (ignored, id) -> {
            loop.stop();
            return EventLoop.NO_MORE;
        });
        connections.acceptors().forEach(Acceptor::close);
        for (Connection connection : connections.all()) {
            if (!connection.isClosing() && !connection.trusted && connection.writer.isEmpty()) {
                // An idle peer may not look at its socket for a long time.
                connection.setCloseTimeout(PATIENCE);
            }
            connection.closeAfterFlush();
        }
        if (connections.all().isEmpty()) {
            loop.stop();
        }
    }

    void onLastClosed() {
        if (draining) {
            loop.stop();
        }
    }

    /** Sends what can be sent, and closes everything. After a drain, whose time is up, it waits for no peer. */
    void closeAll() {
        begun = true;
        connections.acceptors().forEach(Acceptor::close);
        if (connections.all().stream().anyMatch(connection -> !connection.trusted && !connection.writer.isEmpty())) {
            // No reply may leave before the hook has run, since that is where a server makes its writes safe.
            loop.runBeforeSleep();
        }
        for (Connection connection : connections.all()) {
            if (!connection.trusted) {
                connection.writer.flush();
            }
        }
        for (Connection connection : connections.all()) {
            if (connection.trusted || !connection.writer.isEnding()) {
                connection.close(null);
            }
        }
        connections.all().forEach(Connection::closeAfterFlush);
        sendLastOutput();
        connections.all().forEach(connection -> connection.deadlines().expire());
    }

    /** The loop no longer turns, so this tries each connection in turn, for as long as one of them makes progress. */
    private void sendLastOutput() {
        long start = System.nanoTime();
        long lastProgress = start;
        for (List<Connection> left = connections.all(); !left.isEmpty(); left = connections.all()) {
            boolean progress = false;
            for (Connection connection : left) {
                progress |= advance(connection);
            }
            long now = System.nanoTime();
            lastProgress = progress ? now : lastProgress;
            if (draining || now - lastProgress > PATIENCE.toNanos() || now - start > MAX_LAST_SENDING_NANOS) {
                return;
            }
            if (!progress) {
                LockSupport.parkNanos(RETRY_NANOS);
            }
        }
    }

    /** Returns whether it has sent anything. */
    private static boolean advance(Connection connection) {
        long before = connection.writer.sent();
        connection.reader.onReadable();
        connection.writer.flush();
        if (!connection.isConnected() || connection.deadlines().isOverdue()) {
            connection.deadlines().expire();
        }
        return connection.writer.sent() > before;
    }

    /** Says that the loop is shutting down. The loop does not report it, since it is how a reconnecting client ends. */
    static final class TooLate extends IllegalStateException {
        private static final long serialVersionUID = 1;

        TooLate() {
            super("the event loop is shutting down");
        }
    }
}
