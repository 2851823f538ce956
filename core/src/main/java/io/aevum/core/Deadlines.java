package io.aevum.core;

import java.net.SocketTimeoutException;
import java.time.Duration;
import java.util.concurrent.TimeUnit;

/** A connection's two timers: one for idleness, and one for closing. Most connections have neither, and none of these. */
final class Deadlines {
    /** No timer has a negative id. */
    static final long NO_TIMER = -1;

    private static final long NO_TIMEOUT = -1;
    private static final long DEFAULT_WAIT_FOR_PEER_MILLIS = 10_000;

    private final Connection connection;
    private final EventLoop loop;
    private long idleMillis;
    private long idleTimer = NO_TIMER;
    private long lastActiveNanos;
    private long closeMillis = NO_TIMEOUT;
    private long closeTimer = NO_TIMER;
    private long closingSinceNanos;

    Deadlines(Connection connection) {
        this.connection = connection;
        this.loop = connection.loop;
    }

    /** A timeout in whole milliseconds, rounded up so that a tiny one does not become zero. */
    static long millis(Duration timeout) {
        if (timeout.isNegative()) {
            throw new IllegalArgumentException("a timeout cannot be negative: " + timeout);
        }
        long millis = TimeUnit.MILLISECONDS.convert(timeout);
        return millis < Long.MAX_VALUE && timeout.toNanosPart() % 1_000_000 != 0 ? millis + 1 : millis;
    }

    void setIdleTimeout(Duration timeout) {
        idleMillis = millis(timeout);
        loop.deleteTimeEvent(idleTimer);
        if (idleMillis > 0 && !connection.isClosed()) {
            onActivity();
            idleTimer = loop.createTimeEvent(idleMillis, (ignored, id) -> checkIdle());
        }
    }

    void setCloseTimeout(Duration timeout) {
        closeMillis = millis(timeout);
        if (connection.isClosing() && !connection.isClosed()) {
            closeIn(closeMillis);
        }
    }

    /** Only notes the time, so that a message costs no work on the timer. */
    void onActivity() {
        if (idleMillis > 0) {
            lastActiveNanos = loop.nanoTime();
        }
    }

    void onClosing() {
        if (closeMillis != NO_TIMEOUT) {
            closeIn(closeMillis);
        }
    }

    /** Nothing more can be sent, so what is left to do gets a deadline if it has none yet. */
    void awaitPeer() {
        if (closeTimer == NO_TIMER) {
            closeIn(closeMillis == NO_TIMEOUT ? DEFAULT_WAIT_FOR_PEER_MILLIS : closeMillis);
        }
    }

    /** For a loop that is closing, and runs no more timers. */
    boolean isOverdue() {
        return closeTimer != NO_TIMER && closeMillis != NO_TIMEOUT && millisSince(closingSinceNanos) >= closeMillis;
    }

    /** Closes, with a cause if that loses output. */
    void expire() {
        boolean loses = !connection.writer.isFinished() && !connection.writer.hasFailed();
        String message = "the time for closing ran out with " + connection.writer.pending() + " bytes unsent";
        connection.close(loses ? new SocketTimeoutException(message) : null);
    }

    void closeAsIdle() {
        connection.close(new SocketTimeoutException("nothing was read or sent for " + idleMillis + " ms"));
    }

    void cancel() {
        loop.deleteTimeEvent(idleTimer);
        loop.deleteTimeEvent(closeTimer);
    }

    private void closeIn(long millis) {
        loop.deleteTimeEvent(closeTimer);
        closingSinceNanos = loop.nanoTime();
        closeTimer = loop.createTimeEvent(millis, (ignored, id) -> {
            // With a short time, this can come before the flush that follows closeAfterFlush.
            loop.executeUnlessClosing(this::expire);
            return EventLoop.NO_MORE;
        });
    }

    private long checkIdle() {
        long left = idleMillis - millisSince(lastActiveNanos);
        if (left > 0) {
            return left;
        }
        onActivity();
        if (!connection.isClosing()) {
            connection.guard(() -> connection.handler.onIdle(connection));
        } else if (!connection.writer.isFinished()) {
            closeAsIdle();
        }
        return idleMillis;
    }

    private long millisSince(long nanos) {
        return TimeUnit.NANOSECONDS.toMillis(loop.nanoTime() - nanos);
    }
}
