package io.aevum.server.internal.transport;

import io.aevum.core.Stream;
import io.aevum.server.internal.bytes.Slice;
import io.aevum.server.internal.protocol.ProtocolException;
import io.aevum.server.internal.protocol.Request;
import io.aevum.server.internal.protocol.RequestQueue;
import io.aevum.server.internal.transport.MessageBatch.Kind;
import io.aevum.server.internal.transport.MessageBatch.Message;
import io.aevum.server.internal.transport.ServerStatistics.Counter;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * The main thread's half of a link whose socket is on an I/O thread; {@link ThreadedSocket} is the other. Messages name
 * the link itself and never a descriptor, so one that outlives its connection cannot reach the next with that number.
 */
final class ThreadedLink implements Link {
    private final IoThreads threads;
    private final IoThread thread;
    private final Mailbox toSocket;
    private final LinkListener listener;
    private final RequestHandler handler;
    private final ThreadedSocket socket;

    /** Requests that came while the client was held. */
    private @Nullable RequestQueue backlog;

    private @Nullable ProtocolException malformed;
    private boolean inputEnded;
    private long incompleteBytes;
    private volatile boolean knownAuthenticated;
    private volatile boolean outputDropped;

    ThreadedLink(IoThreads threads, IoThread thread, Stream stream, LinkListener listener, RequestHandler handler) {
        this.threads = threads;
        this.thread = thread;
        this.toSocket = thread.toSockets;
        this.listener = listener;
        this.handler = handler;
        this.socket = new ThreadedSocket(this, threads, thread, stream);
        this.knownAuthenticated = !listener.isUnauthenticated();
        post(Kind.OPEN);
    }

    ThreadedSocket socket() {
        return socket;
    }

    /** Called on the I/O thread. A false answer may be out of date, so the caller then asks the main thread. */
    boolean isKnownAuthenticated() {
        return knownAuthenticated;
    }

    /**
     * Called on the I/O thread: whether the link was closed without a flush, so that replies still on their way must be
     * dropped.
     */
    boolean isOutputDropped() {
        return outputDropped;
    }

    /**
     * Runs on the main thread, when the I/O thread asks. A client with requests waiting gets the benefit of the doubt,
     * because its AUTH may be among them.
     */
    boolean isUnauthenticated() {
        return listener.isUnauthenticated() && backlog == null && listener.isReady();
    }

    /** Runs on the main thread, when the I/O thread asks whether an incomplete request may grow to this size. */
    boolean mayHold(long bytes) {
        incompleteBytes = bytes;
        return listener.holdInput(heldBytes());
    }

    @Override
    public void write(byte[] bytes, int offset, int length) {
        if (length < MessageBatch.FULL_BYTES) {
            toSocket.batch().addWrite(this, bytes, offset, length);
        } else {
            writeShared(Arrays.copyOfRange(bytes, offset, offset + length), 0, length);
        }
    }

    @Override
    public void writeShared(byte[] bytes, int offset, int length) {
        toSocket.batch().add(Kind.WRITE_SHARED, this, Slice.of(bytes, offset, length));
    }

    @Override
    public void resume() {
        if (backlog != null || malformed != null) {
            threads.mainLoop.execute(this::runBacklog);
        }
    }

    @Override
    public void enableNagle() {
        post(Kind.ENABLE_NAGLE);
    }

    @Override
    public void closeAfterFlush() {
        backlog = null;
        post(Kind.CLOSE_AFTER_FLUSH);
    }

    @Override
    public void close(boolean flush) {
        backlog = null;
        outputDropped = !flush;
        if (incompleteBytes > 0) {
            thread.discardInputSoon(socket);
        }
        post(flush ? Kind.FLUSH_AND_CLOSE : Kind.CLOSE);
        toSocket.sendUnlessHeld(); // Its buffers no longer count against any limit, so they must really go.
    }

    void receive(MessageBatch batch, Message message) {
        try {
            switch (message.kind) {
                case INPUT -> onInput(batch.requests, message);
                case MALFORMED -> {
                    malformed = message.attachment(ProtocolException.class);
                    endInput();
                }
                case END_OF_INPUT -> {
                    inputEnded = true;
                    endInput();
                }
                case OUT_OF_MEMORY -> listener.onOutOfMemory();
                case SENT -> {
                    threads.statistics.add(Counter.THREADED_WRITES, 1);
                    listener.onSent(message.bytes);
                }
                case CLOSED -> {
                    backlog = null;
                    listener.onClosed();
                }
                case QUESTION -> message.attachment(Runnable.class).run();
                default -> throw new IllegalStateException(message.kind + " is for the socket");
            }
        } catch (RuntimeException | Error e) {
            // What is left of this client's requests must not be taken for the next client's.
            for (; message.count > 0; message.count--) {
                batch.requests.remove(threads.scratch);
            }
            fail(e);
        }
    }

    private void onInput(RequestQueue requests, Message message) {
        threads.statistics.add(Counter.THREADED_READS, message.bytes > 0 ? 1 : 0);
        listener.beginInput(message.bytes);
        message.bytes = 0; // A slow script has this message read a second time, for the requests behind its own.
        // A request that is now complete stops counting as input. Otherwise it and its reply would both count against
        // the client's limits.
        incompleteBytes = message.heldBytes;
        listener.endInput(heldBytes());
        while (message.count > 0) {
            message.count--;
            Request request = requests.remove(threads.scratch);
            if (backlog == null && listener.isReady()) {
                handler.execute(request);
            } else if (listener.isOpen()) {
                setAside(request);
            }
        }
        endInput();
    }

    private void setAside(Request request) {
        if (backlog == null) {
            backlog = new RequestQueue();
        }
        if (request.equals(threads.scratch)) {
            backlog.add(request);
        } else {
            backlog.adopt(request);
        }
    }

    private void runBacklog() {
        try {
            listener.beginInput(0);
            long stopAt = backlog == null ? 0 : Math.max(backlog.size() - MessageBatch.FULL_BYTES, 0);
            while (backlog != null && backlog.size() > stopAt && listener.isReady()) {
                handler.execute(backlog.remove(threads.scratch));
            }
            if (backlog != null && backlog.isEmpty()) {
                backlog = null;
            }
            endInput();
            listener.resume();
        } catch (RuntimeException | Error e) {
            fail(e);
        }
    }

    /**
     * Reports the input that is still held. A protocol error is reported only once the requests before it have run. So
     * is the end of the input, unless the client is held and those requests cannot run.
     */
    private void endInput() {
        listener.endInput(heldBytes());
        // A backlog is one array, and to add to it may take another that is half as long again.
        listener.reserve(backlog == null ? 0 : backlog.footprint() * 3 / 2);
        if (knownAuthenticated == listener.isUnauthenticated()) {
            knownAuthenticated = !listener.isUnauthenticated();
        }
        if (malformed != null && backlog == null && listener.isReady()) {
            listener.onMalformed(malformed);
        }
        if (inputEnded && (backlog == null || !listener.isReady())) {
            listener.onEndOfInput();
        }
    }

    private long heldBytes() {
        return incompleteBytes + (backlog == null ? 0 : backlog.footprint());
    }

    private void post(Kind kind) {
        toSocket.batch().add(kind, this, null);
    }

    private void fail(Throwable failure) {
        listener.close();
        threads.report(failure);
    }
}
