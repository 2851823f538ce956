package io.aevum.server.internal.transport;

import io.aevum.core.Connection;
import io.aevum.core.EventLoop;
import io.aevum.core.Stream;
import io.aevum.core.internal.TrustedHandler;
import io.aevum.server.internal.memory.SpareArrays;
import io.aevum.server.internal.protocol.ProtocolException;
import io.aevum.server.internal.protocol.Request;
import io.aevum.server.internal.protocol.RequestLimits;
import io.aevum.server.internal.protocol.RequestParser;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/** A link whose socket is on the main loop, so that each request runs straight out of the read buffer. */
final class DirectLink implements Link, TrustedHandler, RequestLimits {
    /**
     * The most input that is parsed in one turn of the loop. This bounds the time that one client's backlog takes from
     * the others, and what the parser can allocate before it checks a limit. It is more than one read, one line or one
     * short argument, so each turn makes progress.
     */
    private static final int MAX_BYTES_PER_TURN = 256 * 1024;

    private final LinkListener listener;
    private final RequestHandler handler;
    private final Request scratch;
    private final SpareArrays spares;
    private final Connection connection;
    private final RequestParser parser = new RequestParser(this);
    private int unparsedBytes;

    /** What the parser has taken straight from the last read, which the listener has yet to hear of. */
    private int takenBytes;

    DirectLink(
            EventLoop loop,
            Stream stream,
            LinkListener listener,
            RequestHandler handler,
            Request scratch,
            SpareArrays spares) {
        this.listener = listener;
        this.handler = handler;
        this.scratch = scratch;
        this.spares = spares;
        this.connection = Link.connect(loop, stream, this);
    }

    @Override
    public void onInput(Connection ignored, ByteBuffer input) {
        listener.beginInput(takenBytes + input.remaining() - unparsedBytes);
        takenBytes = 0;
        if (takeTurn(input)) {
            resume();
        }
        unparsedBytes = input.remaining();
        listener.endInput(parser.heldBytes() + unparsedBytes);
        // The connection keeps a backlog in one array, and to add to it may need another that is half as long again.
        listener.reserve(unparsedBytes > MAX_BYTES_PER_TURN ? unparsedBytes * 3L / 2 : 0);
    }

    @Override
    public int awaitedBytes() {
        return parser.awaitedBytes();
    }

    @Override
    public void takeAwaited(ByteBuffer fresh) {
        int offered = fresh.remaining();
        parser.takeAwaited(fresh);
        takenBytes += offered - fresh.remaining();
    }

    @Override
    public void onEndOfInput(Connection ignored) {
        listener.onEndOfInput();
    }

    @Override
    public void onSent(Connection ignored, int count) {
        listener.onSent(count);
    }

    @Override
    public void onClose(Connection ignored, @Nullable Throwable cause) {
        parser.release();
        listener.onClosed();
    }

    @Override
    public long maxArgumentLength() {
        return listener.maxArgumentLength();
    }

    @Override
    public boolean isUnauthenticated() {
        return listener.isUnauthenticated();
    }

    @Override
    public boolean mayHold(long bytes) {
        return listener.holdInput(bytes);
    }

    @Override
    public byte @Nullable [] spareArray(int length, int toleratedLength) {
        return spares.take(length, toleratedLength);
    }

    @Override
    public void write(byte[] bytes, int offset, int length) {
        connection.write(bytes, offset, length);
    }

    @Override
    public void writeShared(byte[] bytes, int offset, int length) {
        connection.writeShared(bytes, offset, length);
    }

    @Override
    public void resume() {
        connection.resumeReading();
    }

    @Override
    public void enableNagle() {
        Link.enableNagle(connection);
    }

    @Override
    public void closeAfterFlush() {
        parser.release();
        connection.closeAfterFlush();
    }

    @Override
    public void close(boolean flush) {
        if (flush) {
            connection.flush();
        }
        connection.close();
    }

    /** Runs one turn's worth of requests, and returns whether more could run. */
    private boolean takeTurn(ByteBuffer input) {
        int end = input.limit();
        int turnEnd = input.position() + Math.min(input.remaining(), MAX_BYTES_PER_TURN);
        input.limit(turnEnd);
        try {
            runRequests(input, end);
        } catch (ProtocolException e) {
            listener.onMalformed(e);
        } catch (OutOfMemoryError e) {
            parser.release();
            scratch.trim();
            listener.onOutOfMemory();
        }
        input.limit(end);
        return turnEnd < end && listener.isReady();
    }

    @SuppressWarnings("ReferenceEquality") // It asks which request this is, not what is in it.
    private void runRequests(ByteBuffer input, int end) throws ProtocolException {
        while (listener.isReady()) {
            if (parser.isBetweenRequests()) {
                handler.executeBatches(input);
                if (!input.hasRemaining() || !listener.isReady()) {
                    return;
                }
            }
            Request request = parser.next(input, scratch);
            // A request that arrived over many reads stops counting as input now. Otherwise it and its reply would both
            // count against the client's limits.
            if (request == null || (request != scratch && !listener.holdInput(end - input.position()))) {
                return;
            }
            handler.execute(request);
            if (request != scratch) {
                request.recycle(spares);
            }
        }
    }
}
