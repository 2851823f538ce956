package io.aevum.server.internal.transport;

import io.aevum.server.internal.protocol.ProtocolException;

/**
 * What a {@link Link} reports about its socket, and what it asks before it spends memory on input. The listener counts
 * the bytes and applies the limits; the requests themselves go to a {@link RequestHandler}.
 *
 * <p>Every method is called on the main thread, and any of them may close the link.
 */
public interface LinkListener {
    /** Whether the connection still takes requests and replies. */
    boolean isOpen();

    /** Whether the next request may run now. If not, the link keeps its input until {@link Link#resume}. */
    boolean isReady();

    /** Whether the client has yet to authenticate, in which case its requests must be small. */
    boolean isUnauthenticated();

    long maxArgumentLength();

    /** A run of requests begins. {@code newBytes} have been read from the socket since the last one. */
    void beginInput(int newBytes);

    /** A run of requests has ended, and has left {@code heldBytes} of input waiting. */
    void endInput(long heldBytes);

    /** The link is about to hold this much input. Returns false if that passes a limit, which closes the link. */
    boolean holdInput(long bytes);

    /** The link may need this much heap, beside the input itself, to grow its buffer. */
    void reserve(long bytes);

    /** Has the link go on with the input that it holds, if the client is ready for that. */
    void resume();

    /** The input after the last request is not RESP. */
    void onMalformed(ProtocolException failure);

    /** The heap had no room for input that was within every limit. */
    void onOutOfMemory();

    /** The peer has shut down its sending side, and every request before that has run or is stuck. */
    void onEndOfInput();

    /** The socket has taken this many bytes of output. */
    void onSent(int count);

    /** The socket has closed. */
    void onClosed();

    /** Closes the connection now, and drops whatever was not sent. */
    void close();
}
