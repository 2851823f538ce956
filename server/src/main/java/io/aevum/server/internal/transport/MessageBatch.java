package io.aevum.server.internal.transport;

import io.aevum.server.internal.protocol.RequestQueue;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Messages that cross between the main thread and an I/O thread together. Batches and their messages are reused, so
 * that sending allocates nothing.
 */
final class MessageBatch {
    /** A batch that holds this much goes at once, without waiting for the end of the turn. */
    static final int FULL_BYTES = 64 * 1024;

    private static final int FULL_MESSAGES = 1024;

    /** What one half of a link tells the other. */
    enum Kind {
        /** To the socket: start to read. */
        OPEN,
        /** To the socket: send the batch's next {@code count} bytes. */
        WRITE,
        /** To the socket: send the attached slice, which will not change. */
        WRITE_SHARED,
        ENABLE_NAGLE,
        CLOSE_AFTER_FLUSH,
        FLUSH_AND_CLOSE,
        CLOSE,
        /** To the client: {@code bytes} were read, giving the batch's next {@code count} requests. */
        INPUT,
        /** To the client: the attached protocol error follows the requests so far. */
        MALFORMED,
        END_OF_INPUT,
        /** To the client: the heap had no room for its request. */
        OUT_OF_MEMORY,
        /** To the client: the socket has taken {@code bytes}. */
        SENT,
        CLOSED,
        /** To the client: run the attached task, for whose answer the I/O thread is waiting. */
        QUESTION
    }

    static final class Message {
        Kind kind = Kind.OPEN;
        int count;
        int bytes;
        /** With INPUT: the heap that the incomplete request now takes. */
        long heldBytes;

        private @Nullable ThreadedLink link;
        private @Nullable Object attachment;

        ThreadedLink link() {
            return Objects.requireNonNull(link);
        }

        <T> T attachment(Class<T> type) {
            return type.cast(Objects.requireNonNull(attachment));
        }
    }

    final RequestQueue requests = new RequestQueue();
    private final List<Message> messages = new ArrayList<>();
    private int size;
    private byte[] output = {};
    private int outputWritten;
    private int outputRead;

    int size() {
        return size;
    }

    Message get(int index) {
        return messages.get(index);
    }

    boolean isFull() {
        return size >= FULL_MESSAGES || requests.size() + outputWritten >= FULL_BYTES;
    }

    Message add(Kind kind, ThreadedLink link, @Nullable Object attachment) {
        if (size == messages.size()) {
            messages.add(new Message());
        }
        Message message = messages.get(size++);
        message.kind = kind;
        message.link = link;
        message.attachment = attachment;
        message.count = 0;
        message.bytes = 0;
        message.heldBytes = 0;
        return message;
    }

    void addWrite(ThreadedLink link, byte[] bytes, int offset, int length) {
        if (output.length - outputWritten < length) {
            output = Arrays.copyOf(output, 2 * (outputWritten + length));
        }
        add(Kind.WRITE, link, null).count = length;
        System.arraycopy(bytes, offset, output, outputWritten, length);
        outputWritten += length;
    }

    byte[] output() {
        return output;
    }

    /** Steps over the bytes of a WRITE, and returns where in {@link #output} they start. */
    int takeOutput(int length) {
        outputRead += length;
        return outputRead - length;
    }

    void clear() {
        for (int i = 0; i < size; i++) {
            messages.get(i).link = null;
            messages.get(i).attachment = null;
        }
        size = 0;
        outputWritten = 0;
        outputRead = 0;
    }
}
