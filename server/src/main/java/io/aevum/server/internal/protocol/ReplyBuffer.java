package io.aevum.server.internal.protocol;

import io.aevum.server.internal.bytes.Decimals;
import org.jspecify.annotations.Nullable;

/**
 * The one block in which a server encodes replies. It belongs to the sink that was written to last, and is emptied into
 * that sink when it is full, when another wants it, and on {@link #commit}. So encoding is plain stores into an array
 * that is always in the cache, and a sink hears of a pipeline's replies all at once.
 */
public final class ReplyBuffer {
    private static final int SIZE = 16 * 1024;
    private static final int MAX_HEADER_LENGTH = 1 + Decimals.MAX_LENGTH + 2;

    private final byte[] bytes = new byte[SIZE];
    private int position;

    /** A count that grows as bytes leave the block. Added to the position, it names a place in the output. */
    private long base;

    private @Nullable ReplySink owner;

    /** Hands what has been encoded to its sink, which must not reply to anyone while it takes it. */
    public void commit() {
        int length = position;

        position = 0;
        base += length;
        if (length > 0 && owner != null) {
            owner.write(bytes, 0, length);
        }
    }

    long checkpoint() {
        return base + position;
    }

    /** Drops what a sink's replies have added since a checkpoint, unless some of it has left. Returns whether it could. */
    boolean retract(ReplySink sink, long checkpoint) {
        boolean possible = owner == sink && checkpoint >= base;
        if (possible) {
            position = (int) (checkpoint - base);
        }
        return possible;
    }

    /** Keeps what comes next from being retracted to an earlier checkpoint. */
    void forbidRetraction() {
        base += SIZE + 1;
    }

    /** Writes a line such as {@code $5\r\n}. */
    void header(ReplySink sink, char marker, long number) {
        reserve(sink, MAX_HEADER_LENGTH);
        bytes[position] = (byte) marker;
        endLine(Decimals.write(number, bytes, position + 1));
    }

    /** Writes bytes and ends the line. */
    void line(ReplySink sink, byte[] source, int offset, int length) {
        if (length > SIZE - 2) {
            commit();
            sink.write(source, offset, length);
            line(sink, source, 0, 0);
        } else {
            reserve(sink, length + 2);
            System.arraycopy(source, offset, bytes, position, length);
            endLine(position + length);
        }
    }

    /** Writes a number and ends the line. */
    void line(ReplySink sink, long number) {
        reserve(sink, MAX_HEADER_LENGTH);
        endLine(Decimals.write(number, bytes, position));
    }

    private void reserve(ReplySink sink, int length) {
        if (owner != sink || length > SIZE - position) {
            commit();
            owner = sink;
        }
    }

    private void endLine(int end) {
        bytes[end] = '\r';
        bytes[end + 1] = '\n';
        position = end + 2;
    }
}
