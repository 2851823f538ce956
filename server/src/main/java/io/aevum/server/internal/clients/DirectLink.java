package io.aevum.server.internal.clients;

import io.aevum.core.Connection;
import io.aevum.core.ConnectionHandler;
import io.aevum.core.EventLoop;
import io.aevum.core.Stream;
import io.aevum.server.internal.protocol.ProtocolException;
import io.aevum.server.internal.protocol.Request;
import io.aevum.server.internal.protocol.RequestLimits;
import io.aevum.server.internal.protocol.RequestParser;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/** A link whose socket is on the main loop, so that each request runs straight out of the read buffer. */
final class DirectLink implements Link, ConnectionHandler, RequestLimits {
    /** Bounds one client's turn when a long backlog is let loose. A single read is always less than this. */
    private static final int MAX_BYTES_PER_TURN = 256 * 1024;

    private final Traffic traffic;
    private final Request scratch;
    private final Connection connection;
    private final RequestParser parser = new RequestParser(this);
    private int unparsedBytes;
    private boolean backlogged;
    private boolean inputEnded;

    DirectLink(EventLoop loop, Stream stream, Traffic traffic, Request scratch) {
        this.traffic = traffic;
        this.scratch = scratch;
        this.connection = Connection.open(loop, stream, this);
        // Traffic applies the limits. A client may send a whole pipeline before it reads one reply, so to hold it back
        // at a water mark could deadlock.
        connection.setWaterMarks(Long.MAX_VALUE, Long.MAX_VALUE);
        connection.setInputLimit(Integer.MAX_VALUE);
    }

    @Override
    public void onInput(Connection ignored, ByteBuffer input) {
        traffic.beginInput(input.remaining() - unparsedBytes);
        int start = input.position();
        backlogged = false;
        try {
            while (traffic.isReady() && !backlogged) {
                Request request = parser.next(input, scratch);
                if (request == null) {
                    break;
                }
                traffic.execute(request);
                backlogged = input.position() - start > MAX_BYTES_PER_TURN && input.hasRemaining();
            }
        } catch (ProtocolException e) {
            traffic.reject(e);
        }
        unparsedBytes = input.remaining();
        traffic.endInput(parser.heldBytes() + unparsedBytes);
        if (backlogged) {
            resume();
        } else if (inputEnded) {
            traffic.onEndOfInput();
        }
    }

    @Override
    public void onEndOfInput(Connection ignored) {
        inputEnded = true;
        if (!backlogged) {
            traffic.onEndOfInput();
        }
    }

    @Override
    public void onSent(Connection ignored, int count) {
        traffic.onSent(count);
    }

    @Override
    public void onClose(Connection ignored, @Nullable Throwable cause) {
        parser.release();
        traffic.onClosed();
    }

    @Override
    public long maxArgumentLength() {
        return traffic.maxArgumentLength();
    }

    @Override
    public boolean isUnauthenticated() {
        return traffic.isUnauthenticated();
    }

    @Override
    public boolean mayHold(long bytes) {
        return traffic.holdInput(bytes);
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
        backlogged = unparsedBytes > 0;
        connection.resumeReading();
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
}
