package io.aevum.core;

import static io.aevum.core.EventLoop.READABLE;

import io.aevum.core.internal.OwnedStream;
import io.aevum.core.internal.OwnedStream.Origin;
import io.aevum.core.internal.TrustedHandler;
import io.aevum.core.internal.buffer.Input;
import java.io.EOFException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * A connection's way in: it reads the stream, and offers the input to the handler for as long as that makes progress.
 * Input that is buffered is served before more is read, so a slow handler holds its peer back.
 */
final class ConnectionReader {
    private static final int DEFAULT_LIMIT = 16 * 1024 * 1024;
    private static final int MAX_READS_PER_TURN = 4;
    private static final FileHandler ON_READABLE =
            (loop, fd, data, mask) -> ((Connection) Objects.requireNonNull(data)).reader.onReadable();

    private final Connection connection;
    private final Input input;
    private int limit = DEFAULT_LIMIT;
    private boolean inHandler;
    private boolean ended;

    /** Whether the buffered input is to be offered again without waiting for more. */
    private boolean offerWanted;

    /** Whether the handler consumed nothing when it last had the chance, so that it may need more to go on. */
    private boolean starved;

    private boolean offerQueued;
    private boolean readQueued;

    ConnectionReader(Connection connection) {
        this.connection = connection;
        this.input = connection.shared.newInput(connection.trusted);
    }

    void start() {
        ended = OwnedStream.originOf(connection.stream()) == Origin.PIPE_SINK;
        update();
    }

    void setLimit(int bytes) {
        if (bytes < 0) {
            throw new IllegalArgumentException("the input limit cannot be negative: " + bytes);
        }
        limit = Math.min(bytes, Input.MAX_SIZE);
    }

    boolean hasEnded() {
        return ended;
    }

    boolean isInHandler() {
        return inHandler;
    }

    void offerAgain() {
        offerWanted = true;
    }

    /** Drops the input for good. Returns the cause to report, if the peer has ended in the middle of a message. */
    @Nullable
    IOException discardInput() {
        int left = ended && !inHandler && !connection.trusted ? input.size() : 0;
        input.close();
        offerWanted = false;
        return left == 0 ? null : new EOFException("the input ended with " + left + " bytes left unconsumed");
    }

    /** Makes the registration and the queued tasks agree with what is wanted now. */
    void update() {
        if (connection.isClosed() || !connection.isConnected()) {
            return;
        }
        connection.watch(READABLE, wantsToRead(), ON_READABLE);
        if (inHandler) {
            return;
        }
        offerWanted &= input.size() > 0;
        if (offerWanted && !offerQueued && !isPaused()) {
            offerQueued = true;
            connection.loop.executeUnlessClosing(this::offerBuffered);
        }
        // No poll reports what a layered stream has already taken from the socket, or that there is nothing more.
        boolean unreported =
                connection.writer.hasFailed() || connection.stream().hasBufferedInput();
        if (unreported && !readQueued && mayReadNow()) {
            readQueued = true;
            connection.loop.executeUnlessClosing(() -> {
                readQueued = false;
                onReadable();
            });
        }
    }

    void onReadable() {
        if (connection.isClosed() || !connection.isConnected()) {
            return;
        }
        if (connection.isClosing()) {
            connection.guard(this::readAndDrop);
        } else if (inHandler) {
            // The handler has re-entered the loop. Its socket must wait, and must not keep the inner loop awake.
            connection.watch(READABLE, false, ON_READABLE);
        } else if (!offerQueued || connection.trusted) {
            serve(true, false);
        }
    }

    private void offerBuffered() {
        offerQueued = false;
        if (!inHandler) {
            serve(starved && !connection.trusted, offerWanted);
        }
    }

    /**
     * One round of input.
     *
     * @param mustOffer whether the handler gets the buffered input even if nothing is read
     */
    private void serve(boolean mayRead, boolean mustOffer) {
        try {
            connection.tellOpen();
            int count = readAndOffer(mayRead, mustOffer);
            for (int reads = 1; count >= Input.READ_SIZE && reads < MAX_READS_PER_TURN && isInLongMessage(); reads++) {
                count = readAndOffer(true, false);
            }
            update();
            // A layered stream may have answered what it read, or finished the handshake that held output back.
            connection.writer.flushSoonIfDue();
        } catch (Throwable failure) {
            connection.fail(failure);
        }
    }

    /** Returns the number of bytes read. */
    private int readAndOffer(boolean mayRead, boolean mustOffer) throws Exception {
        if (connection.isClosing()) {
            return 0;
        }
        boolean wasHandshaking = connection.stream().isHandshaking();
        boolean reading = mayRead && mayReadNow();
        int awaited = wasHandshaking ? 0 : awaitedBytes();
        ByteBuffer fresh = connection.shared.transferBuffer();
        fresh.limit(Math.min(awaited, fresh.capacity() - Input.READ_SIZE) + Input.READ_SIZE);
        int count = reading ? read(fresh) : 0;
        fresh.flip();
        if (connection.isClosing()) {
            return 0;
        }
        if (count > 0 && (wasHandshaking || isPaused())) {
            input.keep(input.join(fresh));
            offerWanted = true;
            starved = false;
        } else if ((count > 0 || mustOffer) && !isPaused()) {
            if (awaited > 0) {
                ((TrustedHandler) connection.handler).takeAwaited(fresh);
            }
            offer(fresh);
        }
        if (wasHandshaking) {
            connection.tellOpen();
        }
        if (reading && count <= 0 && !connection.isClosing()) {
            onNoMoreInput(count == Stream.END_OF_STREAM);
        }
        return count;
    }

    /** What a trusted handler will take straight from the next read. Buffered input must reach it first. */
    private int awaitedBytes() {
        return connection.trusted && input.size() == 0 && !isPaused()
                ? ((TrustedHandler) connection.handler).awaitedBytes()
                : 0;
    }

    /** The end of the stream will still be there once the handler has caught up. */
    private void onNoMoreInput(boolean atEnd) {
        if (offerWanted && input.size() > 0) {
            return;
        }
        if (connection.writer.hasFailed()) {
            connection.close(null);
        } else if (atEnd && !isPaused()) {
            ended = true;
            connection.handler.onEndOfInput(connection);
        }
    }

    private void offer(ByteBuffer fresh) throws Exception {
        boolean isRepeat = !fresh.hasRemaining();
        boolean wasStarved = starved;
        int offered = input.size() + fresh.remaining();
        boolean progress = offerOnce(fresh);
        while (progress && input.size() > 0 && !connection.trusted && !isPaused()) {
            // Not fresh again: that is the transfer buffer, which a flush in the handler has filled with output.
            progress = offerOnce(connection.shared.transferBuffer().flip());
        }
        // A handler that pauses at the first sight of some input may just be busy, so it gets a second chance.
        starved = input.size() == offered && (isRepeat || !isPaused());
        if (isPaused()) {
            offerWanted = true;
        } else if (starved && wasStarved && isRepeat && !connection.trusted) {
            // The handler keeps asking for bytes that it has no use for yet.
            offerWanted = false;
        }
        boolean awaitsMore = starved || !offerWanted || connection.trusted;
        if (awaitsMore && input.size() > limit) {
            connection.close(new IOException("more than " + limit + " bytes of input were left unconsumed"));
        }
    }

    /** Returns whether the handler consumed anything. */
    private boolean offerOnce(ByteBuffer fresh) throws Exception {
        ByteBuffer joined = input.join(fresh);
        int offered = joined.remaining();
        Input outer = connection.trusted ? null : connection.shared.setOffered(input);
        inHandler = true;
        offerWanted = false;
        try {
            connection.handler.onInput(connection, joined);
        } finally {
            inHandler = false;
            if (!connection.trusted) {
                connection.shared.setOffered(outer);
            }
        }
        input.keep(joined);
        return input.size() < offered;
    }

    /** Closing a socket with unread input resets it, which can destroy output that is still on its way. */
    private void readAndDrop() {
        ByteBuffer dropped = connection.shared.transferBuffer().limit(Input.READ_SIZE);
        ended = ended || read(dropped) == Stream.END_OF_STREAM;
        connection.tellOpen();
        update();
        connection.writer.flushSoonIfDue();
    }

    private int read(ByteBuffer target) {
        try {
            int count = connection.stream().read(target);
            if (count > 0 && !connection.isClosing()) {
                connection.noteActivity();
            }
            return count;
        } catch (IOException e) {
            // A peer that has had all the output may reset the connection as it leaves, and that loses nothing.
            boolean harmless = connection.isClosing() && connection.writer.isFinished();
            connection.close(harmless ? null : e);
            return 0;
        }
    }

    /** After a full read that drew no answer, the rest is best taken while the kernel still has it in the cache. */
    private boolean isInLongMessage() {
        return !connection.isClosing() && !isPaused() && !offerWanted && connection.writer.isEmpty();
    }

    /** A handshake goes on in a pause, since output may be waiting for it. */
    private boolean wantsToRead() {
        return !connection.isClosed()
                && !ended
                && (!isPaused() || connection.stream().isHandshaking());
    }

    /** After a failed write it reads even in a pause, until it knows that the peer has left something to wait for. */
    private boolean mayReadNow() {
        return connection.writer.hasFailed() ? !isPaused() || input.size() == 0 : wantsToRead();
    }

    private boolean isPaused() {
        return connection.backPressure.isPaused();
    }
}
