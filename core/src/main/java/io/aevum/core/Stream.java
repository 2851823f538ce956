package io.aevum.core;

import java.io.IOException;
import java.net.SocketAddress;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/**
 * A non-blocking stream of bytes: a connected socket, or one end of a pipe.
 *
 * <p>Reads and writes move the buffers' positions. With direct buffers they allocate nothing; heap buffers work too,
 * at the price of a copy.
 */
public interface Stream extends Descriptor {
    /** What {@link #read} returns once the peer has sent everything. */
    int END_OF_STREAM = -1;

    /** Reads what is there. Returns the count, which is 0 if nothing is, or {@link #END_OF_STREAM}. */
    int read(ByteBuffer target) throws IOException;

    /** Writes what fits. Returns the count, which is 0 if nothing does. */
    int write(ByteBuffer source) throws IOException;

    /** Writes what fits of {@code length} buffers, in order and in one system call. Returns the count. */
    long write(ByteBuffer[] sources, int offset, int length) throws IOException;

    /**
     * Whether {@link #read} has data or the end of the stream to give, though the descriptor may not be readable. Only
     * a stream that is layered on another, as TLS is, ever has.
     */
    default boolean hasBufferedInput() {
        return false;
    }

    /**
     * Whether a layered stream holds output that the descriptor has not taken, which a read can cause too. Write again
     * when the descriptor is writable; an empty buffer will do.
     */
    default boolean hasBufferedOutput() {
        return false;
    }

    /** Whether a layered stream takes no writes, however writable the descriptor, until more has been read. */
    default boolean isHandshaking() {
        return false;
    }

    /**
     * Completes {@link Sockets#connect}; call it when the stream turns writable.
     *
     * @return true once connected, as an accepted socket or a pipe always is
     * @throws IOException if the attempt failed
     */
    boolean finishConnect() throws IOException;

    /**
     * Tells the peer of a socket that nothing more will be written. Reading goes on. On the stream of a {@link
     * Connection}, it is {@link Connection#shutdownOutput}.
     *
     * @throws java.net.SocketException if the socket is still connecting; the attempt goes on
     */
    void shutdownOutput() throws IOException;

    /** Turns Nagle's algorithm off or on. Only TCP has one; for other streams there is nothing to set. */
    void setTcpNoDelay(boolean noDelay) throws IOException;

    /**
     * Probes a TCP peer that has been silent for {@code idleSeconds}, and gives up after about as long again. Zero
     * turns probing off. Where the system lets no one choose the times, its own apply.
     */
    void setKeepAlive(int idleSeconds) throws IOException;

    /** The address of this end, or null for a pipe. Once closed, only the stream of a {@link Connection} has one. */
    @Nullable
    SocketAddress localAddress();

    /** The address of the peer, or null for a pipe. Once closed, only the stream of a {@link Connection} has one. */
    @Nullable
    SocketAddress remoteAddress();
}
