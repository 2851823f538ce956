package io.aevum.server.internal.clients;

/** A client's way to its socket, as the main thread sees it. What comes back goes to the client's {@link Traffic}. */
interface Link {
    /** Takes bytes that are good only during the call. */
    void write(byte[] bytes, int offset, int length);

    /** Takes bytes that will never change. */
    void writeShared(byte[] bytes, int offset, int length);

    /** The client is ready for requests again. */
    void resume();

    void closeAfterFlush();

    /** Closes now, after one last try to send what is waiting if {@code flush} is set. */
    void close(boolean flush);
}
