package io.aevum.core;

import static io.aevum.core.EventLoop.BARRIER;
import static io.aevum.core.EventLoop.WRITABLE;

import io.aevum.core.internal.buffer.OutputQueue;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Objects;
import java.util.concurrent.CompletionStage;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * A connection's way out: it queues output, sends it before the loop sleeps, and ends it. Only a connection with output
 * left after that has a WRITABLE handler, with BARRIER.
 */
final class ConnectionWriter {
    private static final int MAX_WRITES_PER_FLUSH = 4;
    private static final FileHandler ON_WRITABLE =
            (loop, fd, data, mask) -> ((Connection) Objects.requireNonNull(data)).writer.onWritable();

    private final Connection connection;
    private final OutputQueue output;
    private boolean inPendingWrites;
    private boolean awaitingWritable;

    /** Whether there is output that the before-sleep hook has yet to see, and the WRITABLE handler must not send. */
    private boolean withheld;

    /** Whether the handler is being told of a flush. One that it starts then is told later, or it would recurse. */
    private boolean telling;

    private long sent;
    private long sentAndTold;
    private boolean ending;
    private boolean streamShut;
    private boolean failed;

    ConnectionWriter(Connection connection) {
        this.connection = connection;
        this.output = new OutputQueue(connection.shared.blocks());
    }

    void start() {
        if (ending || !output.isEmpty() || connection.stream().hasBufferedOutput()) {
            flushSoon();
        }
    }

    void add(byte[] source, int offset, int length) {
        if (!ending) {
            output.add(source, offset, length);
            outputGrew();
        }
    }

    void add(ByteBuffer source) {
        if (ending) {
            source.position(source.limit());
        } else {
            output.add(source);
            outputGrew();
        }
    }

    void addShared(byte[] source, int offset, int length) {
        if (!ending && length > 0) {
            output.addShared(source, offset, length);
            outputGrew();
        }
    }

    void addLater(CompletionStage<ByteBuffer> result) {
        if (!ending) {
            Consumer<byte[]> place = output.addAwaited();
            result.whenComplete(
                    (bytes, failure) -> connection.loop.executeUnlessClosing(filler(place, bytes, failure)));
            outputGrew();
        }
    }

    long pending() {
        return output.size();
    }

    long sent() {
        return sent;
    }

    boolean isEmpty() {
        return output.isEmpty();
    }

    boolean isEnding() {
        return ending;
    }

    boolean hasFailed() {
        return failed;
    }

    boolean hasShutStream() {
        return streamShut;
    }

    /** Whether the socket has taken all that there will be. */
    boolean isFinished() {
        return ending && output.isEmpty() && !connection.stream().hasBufferedOutput();
    }

    /** Takes no more output, and has the peer told so behind what is queued. */
    void end() {
        ending = true;
        flushSoon();
    }

    void discardOutput() {
        ending = true;
        output.clear();
    }

    /** For after a read, which can let a layered stream's output go, or be the last that an ending connection needs. */
    void flushSoonIfDue() {
        boolean due = output.isReady()
                || connection.stream().hasBufferedOutput()
                || (ending && (!streamShut || connection.reader.hasEnded()));
        if (due && !connection.isClosed()) {
            flushSoon();
        }
    }

    void flushBeforeSleep() {
        inPendingWrites = false;
        withheld = false;
        flush();
    }

    void flush() {
        try {
            if (connection.isClosing() && (failed || (!connection.isConnected() && output.isEmpty()))) {
                connection.close(null);
            }
            if (connection.isClosed() || !connection.isConnected() || failed || !send()) {
                return;
            }
            if (telling) {
                afterSending();
            } else {
                afterSendingAndTell();
            }
        } catch (Throwable failure) {
            connection.fail(failure);
        }
    }

    private void onWritable() {
        if (!withheld) {
            flush();
        }
    }

    /** Runs on the thread that completed the result, and so copies it before that thread can use the buffer again. */
    private Runnable filler(Consumer<byte[]> place, @Nullable ByteBuffer result, @Nullable Throwable failure) {
        if (result == null) {
            return failing(failure == null ? new NullPointerException("the result to write is null") : failure);
        }
        byte[] bytes;
        try {
            bytes = new byte[result.remaining()];
            result.duplicate().get(bytes);
        } catch (RuntimeException | OutOfMemoryError e) {
            return failing(e);
        }
        return () -> {
            if (!connection.isClosed()) {
                place.accept(bytes);
                outputGrew();
            }
        };
    }

    private Runnable failing(Throwable failure) {
        return () -> {
            if (!connection.isClosed()) {
                connection.fail(failure);
            }
        };
    }

    private void outputGrew() {
        // BARRIER orders only this descriptor's two handlers. Output from another's, earlier in the same batch, must be
        // kept from this one's WRITABLE handler by hand.
        withheld |= awaitingWritable && !connection.reader.isInHandler();
        flushSoon();
        connection.backPressure.onOutputGrew(output.weight());
    }

    private void flushSoon() {
        if (!inPendingWrites && (withheld || !awaitingWritable)) {
            inPendingWrites = true;
            connection.shared.addPendingWrite(this);
        }
    }

    /** Returns false if the stream has failed. */
    private boolean send() {
        Stream stream = connection.stream();
        for (int i = 0; i < MAX_WRITES_PER_FLUSH && (output.isReady() || stream.hasBufferedOutput()); i++) {
            ByteBuffer chunk = connection.shared.transferBuffer();
            output.peek(chunk);
            try {
                sent += stream.write(chunk.flip());
            } catch (IOException e) {
                onFailure(e);
                return false;
            }
            output.remove(chunk.position());
            if (chunk.hasRemaining() || stream.hasBufferedOutput()) {
                break;
            }
        }
        return true;
    }

    private void afterSendingAndTell() {
        telling = true;
        try {
            int count = (int) Math.min(sent - sentAndTold, Integer.MAX_VALUE);
            if (count > 0) {
                sentAndTold += count;
                connection.noteActivity();
                connection.handler.onSent(connection, count);
            }
            afterSending();
            if (!connection.isClosed()) {
                connection.backPressure.onOutputSent(output.weight());
            }
        } finally {
            telling = false;
        }
        if (sent > sentAndTold) {
            flushSoon();
        }
    }

    private void afterSending() {
        if (!connection.isClosed() && !failed && isFinished()) {
            finish();
        }
        if (!connection.isClosed() && !failed) {
            Stream stream = connection.stream();
            watchWritable(stream.hasBufferedOutput() || (output.isReady() && !stream.isHandshaking()));
        }
    }

    /**
     * The output has all gone. To close now would have the kernel answer any late byte of the peer's with a reset, and
     * drop what it has yet to deliver. So the peer is told of the end, and the connection closes when it has ended too.
     */
    private void finish() {
        if (connection.isClosing() && (connection.trusted || sent == 0)) {
            connection.close(null);
            return;
        }
        if (!streamShut && !connection.stream().isHandshaking()) {
            streamShut = true;
            try {
                connection.stream().shutdownOutput();
            } catch (IOException peerIsGone) {
                // Reading finds that out, behind whatever the peer has sent.
            }
        }
        boolean inputIsDone =
                connection.reader.hasEnded() && (connection.isClosing() || !connection.reader.isInHandler());
        if (inputIsDone && isFinished()) {
            connection.close(null);
        } else if (connection.isClosing()) {
            connection.deadlines().awaitPeer();
        }
    }

    /** A peer that has left may have answered first, so the connection stays until the handler has had that input. */
    private void onFailure(IOException cause) {
        if (connection.trusted || connection.isClosing() || connection.reader.hasEnded()) {
            connection.close(cause);
            return;
        }
        failed = true;
        connection.noteLoss(cause);
        watchWritable(false);
        connection.deadlines().awaitPeer();
        connection.reader.update();
    }

    private void watchWritable(boolean wanted) {
        if (wanted != awaitingWritable) {
            connection.watch(WRITABLE | BARRIER, wanted, ON_WRITABLE);
            awaitingWritable = wanted;
        }
    }
}
