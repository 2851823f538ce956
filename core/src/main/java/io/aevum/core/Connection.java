package io.aevum.core;

import static io.aevum.core.EventLoop.READABLE;
import static io.aevum.core.EventLoop.WRITABLE;

import io.aevum.core.internal.OwnedStream;
import io.aevum.core.internal.TrustedHandler;
import io.aevum.core.internal.UnconnectedStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.Objects;
import java.util.concurrent.CompletionStage;
import org.jspecify.annotations.Nullable;

/**
 * A buffered stream on a loop: it keeps incomplete input until the rest arrives, and output until the peer takes it.
 *
 * <p>Writes are queued, and go to the socket together before the loop next sleeps, so a reply never leaves before the
 * next before-sleep hook. In one turn a connection reads 64 KB, up to four times while that draws no answer, and writes
 * at most 1 MB at a go, so none can starve the others. In steady state, messages in and out allocate nothing.
 *
 * <p>Only the loop's thread may use it. Once it is closing or its output has been shut, writes are dropped.
 */
public final class Connection implements AutoCloseable {
    final EventLoop loop;
    final Connections shared;
    final ConnectionHandler handler;
    final boolean trusted;

    // This class is the API, and a connection's life from opening to closing. These four parts do the rest.
    final ConnectionReader reader;
    final ConnectionWriter writer;
    final BackPressure backPressure;
    private @Nullable Deadlines deadlines;

    private Stream stream;
    private int fd = UnconnectedStream.NO_FD;
    private @Nullable Dial dial;
    private boolean connected;
    private boolean openTold;
    private boolean closing;
    private boolean closed;

    /** What {@code onClose} is told if nothing worse happens. */
    private @Nullable IOException loss;

    Connection(EventLoop loop, Stream stream, ConnectionHandler handler) {
        this.loop = loop;
        this.shared = loop.connections();
        this.handler = Objects.requireNonNull(handler, "handler");
        this.trusted = handler instanceof TrustedHandler;
        this.stream = stream;
        this.reader = new ConnectionReader(this);
        this.writer = new ConnectionWriter(this);
        this.backPressure = new BackPressure(this);
    }

    /**
     * Takes charge of a stream, which may still be connecting, and starts to read it. File events that were left on its
     * descriptor are deleted, and the loop's set grows if it has to. The handler is never called from here.
     *
     * @throws IllegalArgumentException if the stream is of another back end than the loop
     * @throws IllegalStateException if the stream has a connection already, or if the loop is shutting down, in which
     *     case the stream is closed
     */
    public static Connection open(EventLoop loop, Stream stream, ConnectionHandler handler) {
        Connection connection = new Connection(loop, stream, handler);
        boolean isConnected = Dial.isConnected(stream);
        connection.shared.admit(stream);
        try {
            if (isConnected) {
                connection.start(stream);
            } else {
                connection.dialWith(Dial.awaiting(connection));
            }
        } catch (RuntimeException e) {
            connection.release();
            throw e;
        }
        return connection;
    }

    /**
     * The stream underneath, for its addresses and options. The addresses are still there in {@code onClose}. What a
     * {@link Connector} makes has only a remote address until {@code onOpen}.
     */
    public Stream stream() {
        return stream;
    }

    /** Queues a copy of a range of an array. */
    public void write(byte[] source, int offset, int length) {
        Objects.checkFromIndexSize(offset, length, source.length);
        loop.checkThread();
        writer.add(source, offset, length);
    }

    /** Queues a copy of what remains in a buffer, and consumes it. */
    public void write(ByteBuffer source) {
        loop.checkThread();
        writer.add(source);
    }

    /** Queues a range of an array without copying it, which pays for large ones. The range must never change again. */
    public void writeShared(byte[] source, int offset, int length) {
        Objects.checkFromIndexSize(offset, length, source.length);
        loop.checkThread();
        if (shared.isBeingOffered(source)) {
            writer.add(source, offset, length);
        } else {
            writer.addShared(source, offset, length);
        }
    }

    /**
     * Keeps a place in the output for a result that some other thread is working on. What is written later waits behind
     * it, as does {@link #closeAfterFlush}. Until it comes it counts as 1 KB towards the water marks. If it fails, the
     * connection closes as if the handler had thrown.
     *
     * <p>The result is copied as the stage completes, or here if it is complete already. After both of these, its buffer
     * may be used again.
     */
    public void writeLater(CompletionStage<ByteBuffer> result) {
        loop.checkThread();
        writer.addLater(Objects.requireNonNull(result, "result"));
    }

    /** The number of bytes queued that the socket has not taken yet. */
    public long pendingOutput() {
        loop.checkThread();
        return writer.pending();
    }

    /** Sends what the socket will take right now, rather than before the loop sleeps. */
    public void flush() {
        loop.checkThread();
        writer.flush();
    }

    /** Sets the amounts of pending output that the handler is told of. They start at 256 KB and 1 MB. */
    public void setWaterMarks(long low, long high) {
        loop.checkThread();
        backPressure.setWaterMarks(low, high);
    }

    /** Sets how much input the handler may leave unconsumed before the connection fails. It starts at 16 MB. */
    public void setInputLimit(int bytes) {
        loop.checkThread();
        reader.setLimit(bytes);
    }

    /** Stops offering input to the handler until {@link #resumeReading}, and lets TCP hold the peer back. */
    public void pauseReading() {
        if (isOpen()) {
            backPressure.pause();
        }
    }

    /**
     * Ends a {@linkplain #pauseReading pause}, though not a wait for output to drain. Paused or not, input that the
     * handler left unconsumed is offered to it again soon, without waiting for more and before the end of input is told:
     * so this is also how to go on after setting a message aside.
     */
    public void resumeReading() {
        if (isOpen()) {
            reader.offerAgain();
            backPressure.resume();
        }
    }

    /**
     * Ties this connection's reading to the output of another, to which it passes its input on. From now on it does not
     * read from when {@code sink} passes its high water mark until that is down to its low one, or closed.
     *
     * <p>A connection may be tied to several. While it is tied, its own output holds it back only if it is tied to
     * itself too.
     *
     * @throws IllegalArgumentException if the two are on different loops
     */
    public void pauseReadingWhileFull(Connection sink) {
        if (!loop.equals(sink.loop)) {
            throw new IllegalArgumentException("only connections of one loop can be tied to each other");
        }
        if (isOpen() && !sink.closed) {
            backPressure.tieTo(sink.backPressure);
        }
    }

    /**
     * Has {@link ConnectionHandler#onIdle} called whenever no byte has been read or sent for this long. Zero, the
     * default, turns that off. A TLS handshake counts as idle time.
     */
    public void setIdleTimeout(Duration timeout) {
        loop.checkThread();
        deadlines().setIdleTimeout(timeout);
    }

    /**
     * Sets how long {@link #closeAfterFlush} may take, counted from that call or from this one, whichever is later. If
     * output is left by then, the connection closes with a {@link java.net.SocketTimeoutException}. By default sending
     * may take any time, and the wait for the peer's end 10 seconds.
     */
    public void setCloseTimeout(Duration timeout) {
        loop.checkThread();
        deadlines().setCloseTimeout(timeout);
    }

    /** Whether it is neither closed nor waiting to close. One that is connecting or half closed is open. */
    public boolean isOpen() {
        loop.checkThread();
        return !closing;
    }

    /**
     * Tells the peer, once the output has been sent, that no more will come. Reading goes on, and when the input has
     * ended too the connection closes.
     */
    public void shutdownOutput() {
        if (isOpen()) {
            writer.end();
        }
    }

    /**
     * Sends the output, tells the peer that no more will come, and closes when the peer has ended too or {@linkplain
     * #setCloseTimeout time is up}. Input is dropped from now on.
     */
    public void closeAfterFlush() {
        if (isOpen()) {
            closing = true;
            noteLoss(reader.discardInput());
            writer.end();
            reader.update();
            if (deadlines != null) {
                deadlines.onClosing();
            }
        }
    }

    /** Closes at once, and drops what was not sent. A second call does nothing. */
    @Override
    public void close() {
        loop.checkThread();
        close(null);
    }

    /** Waits for a dial, which calls {@link #start} or closes this. */
    void dialWith(Dial started) {
        dial = started;
        adopt(stream);
        started.begin();
    }

    void start(Stream ready) {
        adopt(ready);
        connected = true;
        reader.start();
        writer.start();
        if (trusted) {
            openTold = true;
            endDial();
        } else if (!ready.isHandshaking()) {
            loop.executeUnlessClosing(this::tellOpen);
        }
    }

    /** Calls {@code onOpen} if its time has come, and returns whether it has been called. */
    boolean tellOpen() {
        if (!openTold && !closed && !stream.isHandshaking()) {
            openTold = true;
            endDial();
            if (!closing) {
                guard(() -> handler.onOpen(this));
            }
        }
        return openTold;
    }

    /** Whether this is its stream, or the socket under that. */
    boolean hasStream(Stream other) {
        return stream.equals(other)
                || (other instanceof OwnedStream owned
                        && owned.owner() instanceof StreamOwner owner
                        && equals(owner.connection()));
    }

    boolean isConnected() {
        return connected;
    }

    boolean isClosing() {
        return closing;
    }

    boolean isClosed() {
        return closed;
    }

    void noteActivity() {
        if (deadlines != null) {
            deadlines.onActivity();
        }
    }

    void noteLoss(@Nullable IOException cause) {
        loss = loss == null ? cause : loss;
    }

    Deadlines deadlines() {
        if (deadlines == null) {
            deadlines = new Deadlines(this);
        }
        return deadlines;
    }

    void watch(int mask, boolean wanted, FileHandler onReady) {
        if (connected && !closed) {
            loop.watch(fd, mask, wanted, onReady, this);
        }
    }

    /** Runs a callback of the handler's. Whoever caused it may be another connection's handler, and is not to blame. */
    void guard(Runnable callback) {
        try {
            callback.run();
        } catch (Throwable failure) {
            fail(failure);
        }
    }

    /** Closes after a fault of the program's own, which the loop's exception handler hears of too. */
    void fail(Throwable failure) {
        close(failure);
        loop.report(failure);
    }

    void close(@Nullable Throwable cause) {
        if (closed) {
            return;
        }
        closing = true;
        closed = true;
        // A full heap may be the cause. So the steps that end the connection allocate nothing, not even a lambda, and
        // a failure of the others cannot skip them. The peer would otherwise wait for ever on an open socket.
        writer.discardOutput();
        release();
        try {
            noteLoss(reader.discardInput());
            if (deadlines != null) {
                deadlines.cancel();
            }
            if (stream instanceof OwnedStream owned) {
                owned.rememberAddresses();
            }
        } catch (OutOfMemoryError e) {
            // Only a detail of the report is lost.
        } finally {
            loop.closeGuarded(stream);
        }
        tellClosed(cause == null ? loss : cause);
    }

    private void tellClosed(@Nullable Throwable cause) {
        try {
            backPressure.untie();
        } catch (Throwable failure) {
            loop.report(failure);
        }
        try {
            handler.onClose(this, cause);
        } catch (Throwable failure) {
            loop.report(failure);
        }
    }

    private void adopt(Stream adopted) {
        stream = adopted;
        fd = adopted.fd();
        shared.own(this, fd);
        if (adopted instanceof OwnedStream owned) {
            owned.setOwner(new StreamOwner());
        }
    }

    /** Undoes {@link #adopt}, and all that was registered since. */
    private void release() {
        endDial();
        if (connected) {
            try {
                loop.unwatch(fd, READABLE | WRITABLE);
            } catch (RuntimeException e) {
                loop.report(e);
            }
        }
        shared.disown(this, fd);
        if (stream instanceof OwnedStream owned) {
            owned.setOwner(null);
        }
    }

    private void endDial() {
        if (dial != null) {
            dial.cancel();
            dial = null;
        }
    }

    /** Stands behind the stream's own {@code close} and {@code shutdownOutput}. */
    private final class StreamOwner implements OwnedStream.Owner {
        Connection connection() {
            return Connection.this;
        }

        @Override
        public void close() {
            loop.runOnOwnThread(Connection.this::close);
        }

        @Override
        public boolean deferShutdown() {
            if (writer.hasShutStream()) {
                return false;
            }
            loop.runOnOwnThread(Connection.this::shutdownOutput);
            return true;
        }
    }
}
