package io.aevum.core;

import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/**
 * The protocol side of a {@link Connection}, called on its loop's thread. What a method throws closes that connection
 * alone, and goes to the loop's exception handler.
 */
@FunctionalInterface
public interface ConnectionHandler {
    /** The stream is connected, and its TLS handshake is done. This comes before any input, unless it closes first. */
    default void onOpen(Connection connection) {}

    /**
     * Consumes input by moving the buffer's position. It is called again at once while it consumes something and leaves
     * something, unless reading is paused. What it leaves in the end comes again, in front of the next bytes to arrive.
     *
     * @param input big-endian, backed by an {@linkplain ByteBuffer#array array} that no other connection uses, and valid
     *     only until this method returns; its position need not be 0
     */
    void onInput(Connection connection, ByteBuffer input) throws Exception;

    /**
     * The peer has sent everything, but may still be reading. By default, closes once the output has been sent. Input
     * that is still unconsumed when the connection closes makes an {@link java.io.EOFException} the cause.
     */
    default void onEndOfInput(Connection connection) {
        connection.closeAfterFlush();
    }

    /**
     * Unsent output has passed the high water mark. By default, a connection that was accepted stops reading until the
     * low water mark, so that the peer cannot ask for more. One that this side made reads on, or both could wait for ever.
     */
    default void onHighWater(Connection connection) {
        connection.backPressure.holdUntilLowWater();
    }

    /**
     * Unsent output has fallen from the high water mark to the low one. By default, has unconsumed input offered again,
     * and ends a pause that {@link #onHighWater} asked for, but no other.
     */
    default void onLowWater(Connection connection) {
        connection.backPressure.goOnAtLowWater();
    }

    /** The socket has taken {@code count} bytes of the output. It never runs inside itself, even if it flushes. */
    default void onSent(Connection connection, int count) {}

    /**
     * Nothing has been read or sent for the {@linkplain Connection#setIdleTimeout idle timeout}. By default, closes with
     * a {@link java.net.SocketTimeoutException} as the cause.
     */
    default void onIdle(Connection connection) {
        connection.deadlines().closeAsIdle();
    }

    /**
     * The connection is closed, or could not be made. This is called exactly once.
     *
     * @param cause the failure that closed it, if one did
     */
    default void onClose(Connection connection, @Nullable Throwable cause) {}
}
