package io.aevum.core;

import static io.aevum.core.EventLoop.BARRIER;
import static io.aevum.core.EventLoop.READABLE;
import static io.aevum.core.EventLoop.WRITABLE;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Objects;
import java.util.concurrent.CompletionStage;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * A buffered stream on a loop: it keeps incomplete input until the rest arrives, and output until the peer takes it.
 *
 * <p>Writes are queued, and go to the socket together before the loop next sleeps. Only a connection with output left
 * after that has a WRITABLE handler, with BARRIER, so a reply never leaves before the next before-sleep hook. In one
 * turn a connection reads 64 KB, up to four times while that draws no answer, and writes at most 1 MB at a go, so none
 * can starve the others. An idle connection holds no buffer, and whole messages in and out allocate nothing.
 *
 * <p>The stream may be layered on a socket, as TLS is. Its handshake goes on only while reading is not paused.
 *
 * <p>Only the loop's thread may use it. Once it is closed or closing, writes are dropped.
 */
public final class Connection implements AutoCloseable {
    private static final long DEFAULT_LOW_WATER = 256 * 1024;
    private static final long DEFAULT_HIGH_WATER = 1024 * 1024;
    private static final int DEFAULT_INPUT_LIMIT = 16 * 1024 * 1024;
    private static final int MAX_READS_PER_TURN = 4;
    private static final int MAX_WRITES_PER_FLUSH = 4;

    private static final FileHandler ON_READABLE = (loop, fd, data, mask) -> of(data).takeInput(true);
    private static final FileHandler ON_WRITABLE = (loop, fd, data, mask) -> of(data).onWritable();

    private final EventLoop loop;
    private final Connections shared;
    private final Stream stream;
    private final int fd;
    private final ConnectionHandler handler;
    private final InputTail input = new InputTail();
    private final OutputQueue output;

    private long lowWater = DEFAULT_LOW_WATER;
    private long highWater = DEFAULT_HIGH_WATER;
    private int inputLimit = DEFAULT_INPUT_LIMIT;
    private boolean aboveHighWater;
    private boolean readingPaused;
    private boolean redeliveryWanted;
    private boolean redeliveryQueued;
    private boolean inputEnded;
    private boolean inHandler;
    private boolean inPendingWrites;
    private boolean awaitingWritable;
    private boolean withheld;
    private boolean readScheduled;
    private boolean closing;
    private boolean closed;

    private Connection(EventLoop loop, Stream stream, ConnectionHandler handler) {
        this.loop = loop;
        this.shared = loop.connections();
        this.stream = stream;
        this.fd = stream.fd();
        this.handler = Objects.requireNonNull(handler, "handler");
        this.output = new OutputQueue(shared.blocks());
    }

    /** Takes charge of a connected stream and starts to read it. The loop's set grows if it has to. */
    public static Connection open(EventLoop loop, Stream stream, ConnectionHandler handler) {
        Connection connection = new Connection(loop, stream, handler);
        loop.makeRoomFor(connection.fd);
        connection.watchReadable(true);
        connection.shared.own(connection);
        return connection;
    }

    /** The stream underneath, for its addresses and options. */
    public Stream stream() {
        return stream;
    }

    /** Queues a copy of a range of an array. */
    public void write(byte[] source, int offset, int length) {
        Objects.checkFromIndexSize(offset, length, source.length);
        if (isOpen()) {
            output.add(source, offset, length);
            outputGrew();
        }
    }

    /** Queues a copy of what remains in a buffer, and consumes it. */
    public void write(ByteBuffer source) {
        if (isOpen()) {
            output.add(source);
            outputGrew();
        }
        source.position(source.limit());
    }

    /** Queues a range of an array without copying it, which pays for large ones. The range must never change again. */
    public void writeShared(byte[] source, int offset, int length) {
        Objects.checkFromIndexSize(offset, length, source.length);
        if (isOpen() && length > 0) {
            output.addShared(source, offset, length);
            outputGrew();
        }
    }

    /**
     * Keeps a place in the output for a result that some other thread is working on. What is written later waits behind
     * it, as does {@link #closeAfterFlush}. Until it comes it counts as 1 KB towards the water marks. If it fails, the
     * connection closes as if the handler had thrown.
     */
    public void writeLater(CompletionStage<ByteBuffer> result) {
        Objects.requireNonNull(result, "result");
        if (isOpen()) {
            Consumer<byte[]> place = output.addAwaited();
            result.whenComplete((bytes, failure) -> loop.executeUnlessClosing(() -> fill(place, bytes, failure)));
            outputGrew();
        }
    }

    /** The number of bytes queued that the socket has not taken yet. */
    public long pendingOutput() {
        loop.checkThread();
        return output.size();
    }

    /** Sets the amounts of pending output that the handler is told of. They start at 256 KB and 1 MB. */
    public void setWaterMarks(long low, long high) {
        loop.checkThread();
        if (low < 0 || low > high) {
            throw new IllegalArgumentException("water marks need 0 <= low <= high, not " + low + " and " + high);
        }
        lowWater = low;
        highWater = high;
    }

    /** Sets how much input the handler may leave unconsumed before the connection fails. It starts at 16 MB. */
    public void setInputLimit(int bytes) {
        loop.checkThread();
        if (bytes < 0) {
            throw new IllegalArgumentException("the input limit cannot be negative: " + bytes);
        }
        inputLimit = Math.min(bytes, InputTail.MAX_SIZE);
    }

    /** Stops offering input to the handler, and lets TCP hold the peer back. */
    public void pauseReading() {
        if (isOpen()) {
            readingPaused = true;
            watchReadable(false);
        }
    }

    /**
     * Reads again if reading was paused. Either way, input that the handler left unconsumed is offered to it again
     * soon, without waiting for more and before the end of input is told: so this is also how to go on after setting a
     * message aside.
     */
    public void resumeReading() {
        if (isOpen()) {
            readingPaused = false;
            watchReadable(true);
            redeliveryWanted = true;
            if (!inHandler) {
                redeliverSoon();
            }
        }
    }

    /** Whether it is neither closed nor waiting to close. */
    public boolean isOpen() {
        loop.checkThread();
        return !closing;
    }

    /** Sends what the socket will take right now, rather than before the loop sleeps. */
    public void flush() {
        loop.checkThread();
        try {
            if (!closed && send()) {
                afterSending();
            }
        } catch (Throwable failure) {
            fail(failure);
        }
    }

    /** Closes once the output has been sent. Input is dropped from now on. */
    public void closeAfterFlush() {
        if (isOpen()) {
            closing = true;
            input.clear();
            // Closing a socket with unread input resets it, which can destroy output that is still on its way.
            readingPaused = false;
            watchReadable(true);
            flushSoon();
        }
    }

    /** Closes at once, and drops what was not sent. A second call does nothing. */
    @Override
    public void close() {
        loop.checkThread();
        close(null);
    }

    void flushBeforeSleep() {
        inPendingWrites = false;
        withheld = false;
        flush();
    }

    private void onWritable() {
        if (!withheld) {
            flush();
        }
    }

    private void takeInput(boolean fromSocket) {
        if (closed || readingPaused) {
            return;
        }
        if (inHandler) {
            // The handler has re-entered the loop. Its socket must wait, and must not keep the inner loop awake.
            watchReadable(false);
            return;
        }
        try {
            int reads = 1;
            while (readAndOffer(fromSocket) == Connections.READ_SIZE
                    && reads < MAX_READS_PER_TURN
                    && isInLongMessage()) {
                reads++;
            }
            readBufferedInputSoon();
            // A layered stream may have answered what it read, or finished the handshake that held output back.
            if (!closed && hasOutput()) {
                flushSoon();
            }
        } catch (Throwable failure) {
            fail(failure);
        }
    }

    /** Returns what the read did. */
    private int readAndOffer(boolean fromSocket) throws Exception {
        ByteBuffer fresh = shared.transferBuffer().limit(Connections.READ_SIZE);
        int count = fromSocket ? read(fresh) : 0;
        if (count == Stream.END_OF_STREAM) {
            // The end of the stream will still be there once the handler has caught up.
            if (closing || !redeliveryWanted) {
                endInput();
            }
        } else if (!closing && (fromSocket ? count > 0 : input.size() > 0)) {
            offer(fresh.flip());
        }
        return count;
    }

    /** After a full read that drew no answer, the rest is best taken while the kernel still has it in the cache. */
    private boolean isInLongMessage() {
        return !closing && !readingPaused && !redeliveryWanted && output.isEmpty();
    }

    private int read(ByteBuffer target) {
        try {
            return stream.read(target);
        } catch (IOException e) {
            close(e);
            return 0;
        }
    }

    private void offer(ByteBuffer fresh) throws Exception {
        ByteBuffer readBuffer = shared.borrowReadBuffer();
        inHandler = true;
        redeliveryWanted = false;
        try {
            ByteBuffer joined = input.join(fresh, readBuffer);
            handler.onInput(this, joined);
            if (!closing && joined.remaining() > inputLimit) {
                close(new IOException("more than " + inputLimit + " bytes of input were left unconsumed"));
            } else if (!closing) {
                input.keep(joined);
            }
        } finally {
            inHandler = false;
            shared.returnReadBuffer(readBuffer);
        }
        watchReadable(!readingPaused);
        redeliverSoon();
    }

    private void redeliverSoon() {
        redeliveryWanted &= input.size() > 0;
        if (redeliveryWanted && !redeliveryQueued) {
            redeliveryQueued = true;
            loop.executeUnlessClosing(this::redeliver);
        }
    }

    private void redeliver() {
        redeliveryQueued = false;
        if (redeliveryWanted) {
            takeInput(false);
        }
    }

    private void endInput() {
        inputEnded = true;
        watchReadable(false);
        if (!closing) {
            handler.onEndOfInput(this);
        }
    }

    private void fill(Consumer<byte[]> place, @Nullable ByteBuffer result, @Nullable Throwable failure) {
        if (closed) {
            return;
        }
        if (result == null) {
            fail(failure == null ? new NullPointerException("the result to write is null") : failure);
            return;
        }
        byte[] bytes = new byte[result.remaining()];
        result.duplicate().get(bytes);
        place.accept(bytes);
        outputGrew();
    }

    private void outputGrew() {
        // BARRIER orders only this descriptor's two handlers. Output from another's, earlier in the same batch, must be
        // kept from this one's WRITABLE handler by hand.
        withheld |= awaitingWritable && !inHandler;
        flushSoon();
        if (!aboveHighWater && output.weight() > highWater) {
            aboveHighWater = true;
            try {
                handler.onHighWater(this);
            } catch (Throwable failure) {
                // The writer may be another connection's handler, which is not to blame.
                fail(failure);
            }
        }
    }

    private void flushSoon() {
        if (!inPendingWrites && (withheld || !awaitingWritable)) {
            inPendingWrites = true;
            shared.addPendingWrite(this);
        }
    }

    /** Returns whether the connection survived. */
    private boolean send() {
        int sent = 0;
        for (int i = 0; i < MAX_WRITES_PER_FLUSH && hasOutput(); i++) {
            ByteBuffer chunk = shared.transferBuffer();
            output.peek(chunk);
            try {
                sent += stream.write(chunk.flip());
            } catch (IOException e) {
                close(e);
                return false;
            }
            output.remove(chunk.position());
            if (chunk.hasRemaining() || stream.hasBufferedOutput()) {
                break;
            }
        }
        if (sent > 0) {
            handler.onSent(this, sent);
        }
        return !closed;
    }

    private void afterSending() {
        if (closing && output.isEmpty() && !stream.hasBufferedOutput()) {
            close(null);
            return;
        }
        watchWritable(stream.hasBufferedOutput() || (output.isReady() && !stream.isHandshaking()));
        if (aboveHighWater && output.weight() <= lowWater) {
            aboveHighWater = false;
            handler.onLowWater(this);
        }
    }

    private void watchReadable(boolean wanted) {
        if (!closed) {
            watch(READABLE, wanted && !inputEnded, ON_READABLE);
            if (wanted && !inHandler) {
                readBufferedInputSoon();
            }
        }
    }

    /** No poll reports what the stream has already taken from the socket. */
    private void readBufferedInputSoon() {
        if (!closed && !inputEnded && !readingPaused && !readScheduled && stream.hasBufferedInput()) {
            readScheduled = true;
            loop.executeUnlessClosing(() -> {
                readScheduled = false;
                if (!inputEnded) {
                    takeInput(true);
                }
            });
        }
    }

    private boolean hasOutput() {
        return output.isReady() || stream.hasBufferedOutput();
    }

    private void watchWritable(boolean wanted) {
        if (wanted != awaitingWritable) {
            watch(WRITABLE | BARRIER, wanted, ON_WRITABLE);
            awaitingWritable = wanted;
        }
    }

    private void watch(int mask, boolean wanted, FileHandler onReady) {
        if (!wanted) {
            loop.deleteFileEvent(fd, mask);
        } else if ((loop.fileEvents(fd) & mask) == 0) {
            // While nothing was watched, the set may have shrunk.
            loop.makeRoomFor(fd);
            loop.createFileEvent(fd, mask, onReady, this);
        }
    }

    private void fail(Throwable failure) {
        close(failure);
        loop.report(failure);
    }

    void close(@Nullable Throwable cause) {
        if (closed) {
            return;
        }
        closing = true;
        closed = true;
        input.clear();
        output.clear();
        shared.disown(this);
        loop.runGuarded(() -> loop.deleteFileEvent(fd, READABLE | WRITABLE));
        loop.closeGuarded(stream);
        loop.runGuarded(() -> handler.onClose(this, cause));
    }

    private static Connection of(@Nullable Object clientData) {
        return (Connection) Objects.requireNonNull(clientData);
    }
}
