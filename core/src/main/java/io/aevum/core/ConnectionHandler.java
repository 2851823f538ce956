package io.aevum.core;

import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/**
 * The protocol side of a {@link Connection}, called on its loop's thread. What a method throws closes that connection
 * alone, and goes to the loop's exception handler.
 */
@FunctionalInterface
public interface ConnectionHandler {
    /**
     * Consumes input by moving the buffer's position. What is left comes again, in front of the next bytes to arrive.
     *
     * @param input backed by an {@linkplain ByteBuffer#array array}, and valid only until this method returns
     */
    void onInput(Connection connection, ByteBuffer input) throws Exception;

    /** The peer has sent everything, but may still be reading. By default, closes once the output has been sent. */
    default void onEndOfInput(Connection connection) {
        connection.closeAfterFlush();
    }

    /** Unsent output has passed the high water mark. By default, pauses reading, so the peer cannot ask for more. */
    default void onHighWater(Connection connection) {
        connection.pauseReading();
    }

    /** Unsent output has fallen from the high water mark to the low one. By default, resumes reading. */
    default void onLowWater(Connection connection) {
        connection.resumeReading();
    }

    /** The socket has taken {@code count} bytes of the output. */
    default void onSent(Connection connection, int count) {}

    /**
     * The connection is closed. This is called exactly once.
     *
     * @param cause the failure that closed it, if one did
     */
    default void onClose(Connection connection, @Nullable Throwable cause) {}
}
