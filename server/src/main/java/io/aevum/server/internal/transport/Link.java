package io.aevum.server.internal.transport;

import io.aevum.core.Connection;
import io.aevum.core.EventLoop;
import io.aevum.core.Stream;
import io.aevum.core.internal.TrustedHandler;
import java.io.IOException;

/**
 * The main thread's handle on one client's socket, which is either on the main loop or on an I/O thread. Events from
 * the socket go to a {@link LinkListener}, and requests to a {@link RequestHandler}.
 */
public interface Link {
    /**
     * Opens a connection without limits of its own, since the {@link LinkListener} applies the server's. A client may
     * send a whole pipeline before it reads one reply, so to hold it back at a water mark could deadlock.
     */
    static Connection connect(EventLoop loop, Stream stream, TrustedHandler handler) {
        Connection connection = Connection.open(loop, stream, handler);
        connection.setWaterMarks(Long.MAX_VALUE, Long.MAX_VALUE);
        connection.setInputLimit(Integer.MAX_VALUE);
        return connection;
    }

    static void enableNagle(Connection connection) {
        try {
            connection.stream().setTcpNoDelay(false);
        } catch (IOException peerIsGone) {
            connection.close();
        }
    }

    /** Takes bytes that are valid only during the call. */
    void write(byte[] bytes, int offset, int length);

    /** Takes bytes that will never change. */
    void writeShared(byte[] bytes, int offset, int length);

    /** Goes on with the requests that were held back while the client was not ready. */
    void resume();

    /** Turns Nagle's algorithm on. */
    void enableNagle();

    void closeAfterFlush();

    /** Closes now, after one last try to send what is waiting if {@code flush} is set. */
    void close(boolean flush);
}
