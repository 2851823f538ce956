package io.aevum.server.internal.protocol;

import io.aevum.server.internal.bytes.Decimals;
import io.aevum.server.internal.bytes.Slice;

/** A push of bulk strings that is encoded once for all its receivers. Only its first byte depends on the protocol. */
public final class EncodedPush {
    /** The marker and the two bytes that end a line. */
    private static final int HEADER_OVERHEAD = 3;

    private static final int TERMINATOR_LENGTH = 2;

    private final byte[] bytes;
    private int position;

    public EncodedPush(Slice... words) {
        int length = HEADER_OVERHEAD + Decimals.length(words.length);
        for (Slice word : words) {
            length += HEADER_OVERHEAD + Decimals.length(word.length()) + word.length() + TERMINATOR_LENGTH;
        }
        bytes = new byte[length];
        header('*', words.length);
        for (Slice word : words) {
            header('$', word.length());
            word.copyTo(bytes, position);
            endLine(position + word.length());
        }
    }

    /** The bytes, which are valid until the next call. */
    byte[] startingWith(char marker) {
        bytes[0] = (byte) marker;
        return bytes;
    }

    private void header(char marker, int number) {
        bytes[position] = (byte) marker;
        endLine(Decimals.write(number, bytes, position + 1));
    }

    private void endLine(int end) {
        bytes[end] = '\r';
        bytes[end + 1] = '\n';
        position = end + TERMINATOR_LENGTH;
    }
}
