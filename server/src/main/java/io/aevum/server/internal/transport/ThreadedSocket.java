package io.aevum.server.internal.transport;

import io.aevum.core.Connection;
import io.aevum.core.Stream;
import io.aevum.core.internal.TrustedHandler;
import io.aevum.server.internal.bytes.Slice;
import io.aevum.server.internal.protocol.ProtocolException;
import io.aevum.server.internal.protocol.Request;
import io.aevum.server.internal.protocol.RequestLimits;
import io.aevum.server.internal.protocol.RequestParser;
import io.aevum.server.internal.transport.MessageBatch.Kind;
import io.aevum.server.internal.transport.MessageBatch.Message;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The I/O thread's half of a {@link ThreadedLink}: it reads, parses and writes, and knows nothing of commands. */
final class ThreadedSocket implements TrustedHandler, RequestLimits {
    /**
     * How much an incomplete request may grow before the main thread is asked for permission. Smaller growth is
     * reported afterwards.
     */
    private static final int MAX_UNCHECKED_GROWTH = 128 * 1024;
    /**
     * A write of this size is reported to the main thread at once, because until then the bytes still count against the
     * client's output limit.
     */
    private static final int URGENT_WRITE = 16 * 1024;

    private final ThreadedLink link;
    private final IoThreads threads;
    private final IoThread thread;
    private final Stream stream;
    private final RequestParser parser = new RequestParser(this);
    private @Nullable Connection connection;
    private int unparsedBytes;
    private long allowedBytes = MAX_UNCHECKED_GROWTH;
    private boolean refused;

    /** The INPUT message that parsed requests are being added to, and its batch. */
    private @Nullable Message input;

    private @Nullable MessageBatch inputBatch;

    ThreadedSocket(ThreadedLink link, IoThreads threads, IoThread thread, Stream stream) {
        this.link = link;
        this.threads = threads;
        this.thread = thread;
        this.stream = stream;
    }

    void receive(MessageBatch batch, Message message) {
        int outputOffset = message.kind == Kind.WRITE ? batch.takeOutput(message.count) : 0;
        try {
            if (message.kind == Kind.OPEN) {
                connection = Link.connect(thread.loop, stream, this);
            } else if (connection != null && link.isOutputDropped()) {
                connection.close();
            } else if (connection != null) {
                apply(connection, message, batch.output(), outputOffset);
            }
        } catch (RuntimeException | Error e) {
            abandon();
            threads.report(e);
        }
    }

    /** Frees the incomplete request, and ignores what follows it. */
    void discardInput() {
        refused = true;
        parser.release();
    }

    private static void apply(Connection connection, Message message, byte[] output, int outputOffset) {
        switch (message.kind) {
            case WRITE -> connection.write(output, outputOffset, message.count);
            case WRITE_SHARED -> {
                Slice bytes = message.attachment(Slice.class);
                connection.writeShared(bytes.array(), bytes.offset(), bytes.length());
            }
            case ENABLE_NAGLE -> Link.enableNagle(connection);
            case CLOSE_AFTER_FLUSH -> connection.closeAfterFlush();
            case FLUSH_AND_CLOSE -> {
                connection.flush();
                connection.close();
            }
            case CLOSE -> connection.close();
            default -> throw new IllegalStateException(message.kind + " is for the client");
        }
    }

    @Override
    public void onInput(Connection ignored, ByteBuffer bytes) {
        input().bytes = bytes.remaining() - unparsedBytes;
        ProtocolException malformed = null;
        try {
            for (Request request = next(bytes); request != null; request = next(bytes)) {
                forward(request);
            }
        } catch (ProtocolException e) {
            malformed = e;
            refused = true;
        } catch (OutOfMemoryError e) {
            discardInput();
            input = null;
            thread.urgentBatch().add(Kind.OUT_OF_MEMORY, link, null);
        }
        if (refused) {
            parser.release();
            bytes.position(bytes.limit());
        }
        unparsedBytes = bytes.remaining();
        input().heldBytes = parser.heldBytes() + unparsedBytes;
        input = null;
        if (malformed != null) {
            thread.urgentBatch().add(Kind.MALFORMED, link, malformed);
        }
    }

    @Override
    public void onEndOfInput(Connection ignored) {
        thread.urgentBatch().add(Kind.END_OF_INPUT, link, null);
    }

    @Override
    public void onSent(Connection ignored, int count) {
        (count < URGENT_WRITE ? thread.deferredBatch() : thread.urgentBatch()).add(Kind.SENT, link, null).bytes = count;
    }

    @Override
    public void onClose(@Nullable Connection ignored, @Nullable Throwable cause) {
        parser.release();
        thread.urgentBatch().add(Kind.CLOSED, link, null);
    }

    @Override
    public long maxArgumentLength() {
        return threads.maxArgumentLength();
    }

    @Override
    public boolean isUnauthenticated() {
        if (link.isKnownAuthenticated()) {
            return false;
        }
        input = null;
        return thread.ask(link, link::isUnauthenticated);
    }

    @Override
    public boolean mayHold(long bytes) {
        if (bytes > allowedBytes) {
            input = null;
            boolean allowed = thread.ask(link, () -> link.mayHold(bytes));
            refused |= !allowed;
            allowedBytes = bytes + MAX_UNCHECKED_GROWTH;
        }
        return !refused;
    }

    private @Nullable Request next(ByteBuffer bytes) throws ProtocolException {
        return refused ? null : parser.next(bytes, thread.scratch);
    }

    private void forward(Request request) {
        Message message = input();
        MessageBatch batch = Objects.requireNonNull(inputBatch);
        if (request.equals(thread.scratch)) {
            batch.requests.add(request);
        } else {
            batch.requests.adopt(request);
            allowedBytes = MAX_UNCHECKED_GROWTH;
        }
        message.count++;
    }

    /**
     * The INPUT message to add requests to. Asking the main thread a question sends the current batch, so a new message
     * is started after that.
     */
    private Message input() {
        if (input == null) {
            inputBatch = thread.urgentBatch();
            input = inputBatch.add(Kind.INPUT, link, null);
        }
        return input;
    }

    private void abandon() {
        if (connection != null) {
            connection.close();
            return;
        }
        try {
            stream.close();
        } catch (IOException e) {
            threads.report(e);
        }
        onClose(null, null);
    }
}
