package io.aevum.server.internal.protocol;

import io.aevum.server.internal.bytes.Decimals;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/**
 * Turns one client's bytes into requests, however they are split.
 *
 * <p>A request that is all there is parsed in place, and allocates nothing. Of one that is not, the finished arguments
 * are copied out, and parsing later resumes after them. An unfinished line or short argument is left in the input, for
 * the caller to offer again with what follows.
 */
@SuppressWarnings("ByteBufferBackingArray") // next() asks for a buffer that starts where its array does.
public final class RequestParser {
    private static final int MAX_LINE_LENGTH = 64 * 1024;
    private static final int LARGE_ARGUMENT_LENGTH = 4 * 1024;
    private static final int LONGEST_BORROWED_ARRAY = 128 * 1024;
    private static final int MAX_UNAUTHENTICATED_COUNT = 10;
    private static final int MAX_UNAUTHENTICATED_LENGTH = 16 * 1024;
    private static final int TERMINATOR_LENGTH = 2;
    private static final int UNKNOWN = -1;

    private final RequestLimits limits;

    private int argumentsLeft;
    private int argumentLength = UNKNOWN;
    /** How much of an unfinished line has been searched for its end. */
    private int searched;

    private @Nullable Request partial;
    private long partialBytes;
    private @Nullable LargeArgument large;

    public RequestParser(RequestLimits limits) {
        this.limits = limits;
    }

    /** The heap that the incomplete request takes. */
    public long heldBytes() {
        return partialBytes + (large == null ? 0 : Math.min(large.array().length, argumentLength));
    }

    /** Whether it holds no part of a request, and has looked at none. */
    public boolean isBetweenRequests() {
        return argumentsLeft == 0 && searched == 0;
    }

    /** How many more bytes of a large argument it awaits, and has room for already. */
    public int awaitedBytes() {
        return large == null ? 0 : large.room();
    }

    /** Consumes up to {@link #awaitedBytes} from any kind of buffer. */
    public void takeAwaited(ByteBuffer input) {
        if (large != null) {
            large.append(input, Math.min(large.room(), input.remaining()));
        }
    }

    /** Drops the incomplete request of a client that will send no more. */
    public void release() {
        partial = null;
        large = null;
        partialBytes = 0;
    }

    /**
     * Consumes the next request.
     *
     * @param input a heap buffer whose array starts at its index 0
     * @param scratch filled with views of the input and returned, if the whole request is there
     * @return null if more input is needed
     */
    public @Nullable Request next(ByteBuffer input, Request scratch) throws ProtocolException {
        scratch.clear();
        while (argumentsLeft == 0) {
            if (!input.hasRemaining()) {
                return null;
            }
            boolean isArray = input.array()[input.position()] == '*';
            if (!(isArray ? readCount(input) : readInline(input, scratch))) {
                return null;
            }
            if (scratch.count() > 0) {
                return scratch;
            }
        }
        while (argumentsLeft > 0 && (argumentLength != UNKNOWN || readLength(input)) && readArgument(input, scratch)) {
            argumentLength = UNKNOWN;
            argumentsLeft--;
        }
        return argumentsLeft == 0 && partial == null ? scratch : continuePartial(input, scratch);
    }

    private boolean readCount(ByteBuffer input) throws ProtocolException {
        int end = findHeaderEnd(input, "too big mbulk count string");
        if (end == UNKNOWN) {
            return false;
        }
        long count = Decimals.parse(input.array(), input.position() + 1, end);
        if (count == Decimals.INVALID || count > Integer.MAX_VALUE) {
            throw new ProtocolException("invalid multibulk length");
        }
        if (count > MAX_UNAUTHENTICATED_COUNT && limits.isUnauthenticated()) {
            throw new ProtocolException("unauthenticated multibulk length");
        }
        argumentsLeft = (int) Math.max(count, 0);
        input.position(end + TERMINATOR_LENGTH);
        return true;
    }

    private boolean readLength(ByteBuffer input) throws ProtocolException {
        int end = findHeaderEnd(input, "too big bulk count string");
        if (end == UNKNOWN) {
            return false;
        }
        byte marker = input.array()[input.position()];
        if (marker != '$') {
            throw new ProtocolException("expected '$', got '" + (char) (marker & 0xff) + "'");
        }
        long length = Decimals.parse(input.array(), input.position() + 1, end);
        if (length < 0 || length > limits.maxArgumentLength()) {
            throw new ProtocolException("invalid bulk length");
        }
        if (length > MAX_UNAUTHENTICATED_LENGTH && limits.isUnauthenticated()) {
            throw new ProtocolException("unauthenticated bulk length");
        }
        argumentLength = (int) length;
        input.position(end + TERMINATOR_LENGTH);
        return true;
    }

    /** Like Redis, this skips the two bytes after an argument without looking at them. */
    private boolean readArgument(ByteBuffer input, Request scratch) {
        if (large != null || input.remaining() - TERMINATOR_LENGTH < argumentLength) {
            return false;
        }
        scratch.addView(input.array(), input.position(), argumentLength);
        input.position(input.position() + argumentLength + TERMINATOR_LENGTH);
        return true;
    }

    /** The slow path: moves what has been read into a request with its own bytes, and returns that once it is whole. */
    private @Nullable Request continuePartial(ByteBuffer input, Request scratch) throws ProtocolException {
        Request request = partial == null ? new Request() : partial;
        partial = request;
        while (keep(scratch, request)) {
            if (argumentsLeft == 0) {
                release();
                return request;
            }
            if (argumentLength < LARGE_ARGUMENT_LENGTH || !readLarge(input, request)) {
                break;
            }
            do {
                argumentLength = UNKNOWN;
                argumentsLeft--;
            } while (argumentsLeft > 0 && readLength(input) && readArgument(input, scratch));
        }
        return null;
    }

    private boolean keep(Request scratch, Request request) {
        partialBytes += scratch.footprint();
        if (!limits.mayHold(heldBytes())) {
            return false;
        }
        for (int i = 0; i < scratch.count(); i++) {
            request.add(scratch.get(i).copy());
        }
        scratch.clear();
        return true;
    }

    private boolean readLarge(ByteBuffer input, Request request) {
        LargeArgument argument = large == null ? new LargeArgument(argumentLength, spareArray()) : large;
        large = argument;
        int count = Math.min(argument.missing(), input.remaining());
        if (!limits.mayHold(partialBytes + Math.min(argument.capacityFor(count), argumentLength))) {
            return false;
        }
        argument.append(input, count);
        if (argument.missing() > 0 || input.remaining() < TERMINATOR_LENGTH) {
            return false;
        }
        input.position(input.position() + TERMINATOR_LENGTH);
        request.add(argument);
        partialBytes += Request.footprintOf(argumentLength);
        large = null;
        return true;
    }

    /** A request's first large argument may borrow a longer array, so that a few arrays serve values of every size. */
    private byte @Nullable [] spareArray() {
        return limits.spareArray(argumentLength, partialBytes < LARGE_ARGUMENT_LENGTH ? LONGEST_BORROWED_ARRAY : 0);
    }

    private boolean readInline(ByteBuffer input, Request scratch) throws ProtocolException {
        int end = find(input, '\n', 1, "too big inline request");
        if (end == UNKNOWN) {
            return false;
        }
        InlineRequest.split(input.array(), input.position(), end, scratch);
        input.position(end + 1);
        return true;
    }

    private int findHeaderEnd(ByteBuffer input, String tooLong) throws ProtocolException {
        return find(input, '\r', TERMINATOR_LENGTH, tooLong);
    }

    /** The index of the terminator that ends the line, once all its bytes are there. */
    private int find(ByteBuffer input, char first, int terminatorLength, String tooLong) throws ProtocolException {
        byte[] bytes = input.array();
        int start = input.position();
        int last = input.limit() - terminatorLength;
        int index = start + searched;
        while (index <= last && bytes[index] != first) {
            index++;
        }
        if (index <= last) {
            searched = 0;
            return index;
        }
        if (input.remaining() > MAX_LINE_LENGTH) {
            throw new ProtocolException(tooLong);
        }
        searched = index - start;
        return UNKNOWN;
    }
}
