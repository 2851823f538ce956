package io.aevum.server.internal.protocol;

import java.nio.ByteBuffer;

/**
 * The next few requests of a pipeline, parsed before any has run, so that their keys can be fetched from memory
 * together. It knows only the usual request: a whole array of short strings, which no limit can refuse a client that
 * has authenticated. At anything else it stops, and leaves that to the {@link RequestParser}.
 *
 * <p>Input is consumed only as requests are taken, so a batch can be dropped half way.
 */
@SuppressWarnings("ByteBufferBackingArray") // fill() asks for a buffer that starts where its array does.
public final class RequestBatch {
    /** More would not overlap any better, and the first keys would be leaving the cache as the last came in. */
    public static final int MAX_REQUESTS = 32;

    /** A batch takes no further request once it has this many words. */
    private static final int ENOUGH_WORDS = 192;

    private static final int MAX_WORDS_IN_REQUEST = 1024;
    private static final int MAX_DIGITS = 5;
    private static final int TERMINATOR_LENGTH = 2;
    private static final int UNUSUAL = -1;

    private final Request[] requests = new Request[MAX_REQUESTS];

    /** Where in the input each request ends. */
    private final int[] ends = new int[MAX_REQUESTS];

    private int size;
    private int position;

    public RequestBatch() {
        for (int i = 0; i < MAX_REQUESTS; i++) {
            requests[i] = new Request();
        }
    }

    /**
     * Parses what follows the position, which must be the start of a request. Returns whether it found any.
     *
     * @param input a heap buffer whose array starts at its index 0
     */
    public boolean fill(ByteBuffer input) {
        size = 0;
        position = input.position();
        int words = 0;
        while (size < MAX_REQUESTS && words < ENOUGH_WORDS && read(input.array(), input.limit(), requests[size])) {
            words += requests[size].count();
            ends[size++] = position;
        }
        return size > 0;
    }

    public int size() {
        return size;
    }

    /** A request, as views of the input that are good until the next {@link #fill}. This consumes nothing. */
    public Request peek(int index) {
        return requests[index];
    }

    /** Like {@link #peek}, and consumes the input up to the request's end. */
    public Request take(int index, ByteBuffer input) {
        input.position(ends[index]);
        return requests[index];
    }

    /** Lets go of the input, and of what unusually long requests have left behind. */
    public void trim() {
        size = 0;
        for (Request request : requests) {
            request.trim();
        }
    }

    private boolean read(byte[] bytes, int limit, Request request) {
        int count = readHeader(bytes, limit, '*');
        if (count <= 0 || count > MAX_WORDS_IN_REQUEST) {
            return false;
        }
        request.clear();
        for (int word = 0; word < count; word++) {
            int length = readHeader(bytes, limit, '$');
            if (length == UNUSUAL || length > limit - position - TERMINATOR_LENGTH) {
                return false;
            }
            request.addView(bytes, position, length);
            position += length + TERMINATOR_LENGTH;
        }
        return true;
    }

    /** Steps over a line such as {@code $16\r\n}, and returns its number. */
    private int readHeader(byte[] bytes, int limit, char marker) {
        int first = position + 1;
        int last = Math.min(limit - TERMINATOR_LENGTH, first + MAX_DIGITS);
        if (first >= last || bytes[position] != marker || !isDigit(bytes[first])) {
            return UNUSUAL;
        }
        int number = bytes[first] - '0';
        int end = first + 1;
        // No digit may follow a leading zero.
        while (end < last && number != 0 && isDigit(bytes[end])) {
            number = number * 10 + bytes[end++] - '0';
        }
        position = end + TERMINATOR_LENGTH;
        return bytes[end] == '\r' ? number : UNUSUAL;
    }

    private static boolean isDigit(byte character) {
        return character >= '0' && character <= '9';
    }
}
