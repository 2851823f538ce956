package io.aevum.core.internal.buffer;

import java.nio.ByteBuffer;

/** The input that a connection's handler has not consumed yet. Copying is linear in the input, however it arrives. */
public interface Input {
    /** The most that one read takes from a socket. */
    int READ_SIZE = 64 * 1024;

    /** The most that can be left unconsumed, with room for one more read in an array. */
    int MAX_SIZE = Integer.MAX_VALUE - 2 * READ_SIZE;

    /** The number of bytes that wait. */
    int size();

    /** Adds {@code fresh}, and returns all that waits, ready to be read. A call of {@link #keep} must follow. */
    ByteBuffer join(ByteBuffer fresh);

    /** Takes back the buffer that {@link #join} returned, and keeps what is left of it. */
    void keep(ByteBuffer joined);

    /** Whether later input may be written into this array. */
    boolean isStoredIn(byte[] array);

    /** Drops the input for good, even between {@link #join} and {@link #keep}. */
    void close();
}
