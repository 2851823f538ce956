package io.aevum.server.internal.protocol;

import io.aevum.server.internal.bytes.Slice;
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
    private static final int MAX_REQUESTS = 32;

    private static final int MAX_WORDS = 1024;
    private static final int MAX_DIGITS = 5;
    private static final int MAX_KEY_LENGTH = 128;
    private static final int TERMINATOR_LENGTH = 2;
    private static final int UNUSUAL = -1;
    private static final long NO_HASH = 0;

    private final int[] offsets = new int[MAX_WORDS];
    private final int[] lengths = new int[MAX_WORDS];

    /** The index of each request's first word, and then that of the first unused one. */
    private final int[] firstWords = new int[MAX_REQUESTS + 1];

    private final long[] keyHashes = new long[MAX_REQUESTS];
    private int size;
    private int taken;
    private boolean hashed;
    private int position;

    /**
     * Parses what follows the position, which must be the start of a request. Returns whether it found any.
     *
     * @param input a heap buffer whose array starts at its index 0
     */
    public boolean fill(ByteBuffer input) {
        size = 0;
        taken = 0;
        hashed = false;
        position = input.position();
        while (size < MAX_REQUESTS && readRequest(input.array(), input.limit())) {
            size++;
        }
        return size > 0;
    }

    public int size() {
        return size;
    }

    public boolean hasNext() {
        return taken < size;
    }

    /**
     * The {@linkplain Slice#keyedHash hash} of each request's first argument, which nearly always is its key. The
     * requests remember them, so none is worked out twice.
     */
    public long[] hashKeys(ByteBuffer input) {
        for (int i = 0; i < size; i++) {
            int key = firstWords[i] + 1;
            boolean plausible = key < firstWords[i + 1] && lengths[key] <= MAX_KEY_LENGTH;
            keyHashes[i] = plausible ? Slice.keyedHash(input.array(), offsets[key], lengths[key]) : NO_HASH;
        }
        hashed = true;
        return keyHashes;
    }

    /** Consumes the next request, and fills {@code scratch} with views of it. */
    public Request next(ByteBuffer input, Request scratch) {
        int end = firstWords[taken + 1];
        scratch.clear();
        for (int word = firstWords[taken]; word < end; word++) {
            scratch.addView(input.array(), offsets[word], lengths[word]);
        }
        if (hashed && keyHashes[taken] != NO_HASH) {
            scratch.get(1).rememberHash(keyHashes[taken]);
        }
        taken++;
        input.position(offsets[end - 1] + lengths[end - 1] + TERMINATOR_LENGTH);
        return scratch;
    }

    private boolean readRequest(byte[] bytes, int limit) {
        int count = readHeader(bytes, limit, '*');
        int end = firstWords[size] + count;
        if (count <= 0 || end > MAX_WORDS) {
            return false;
        }
        for (int word = firstWords[size]; word < end; word++) {
            int length = readHeader(bytes, limit, '$');
            if (length == UNUSUAL || length > limit - position - TERMINATOR_LENGTH) {
                return false;
            }
            offsets[word] = position;
            lengths[word] = length;
            position += length + TERMINATOR_LENGTH;
        }
        firstWords[size + 1] = end;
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
