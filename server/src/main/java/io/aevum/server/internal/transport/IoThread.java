package io.aevum.server.internal.transport;

import io.aevum.core.EventLoop;
import io.aevum.core.TimeHandler;
import io.aevum.server.internal.protocol.Request;
import io.aevum.server.internal.transport.MessageBatch.Kind;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.function.BooleanSupplier;

/**
 * One I/O thread: a loop of its own, and a mailbox each way. The main thread writes to {@link #toSockets}; all else
 * here belongs to the I/O thread.
 *
 * <p>The main thread never waits for an I/O thread. An I/O thread waits for the main one when it has got too far ahead,
 * which bounds the memory in flight, and to {@link #ask} about an unusually large request.
 */
final class IoThread {
    private static final int MAX_BATCHES_AHEAD = 8;
    /** How long a message that is not urgent waits to travel with an urgent one, before it is sent by itself. */
    private static final long MAX_DELAY_MILLIS = 10;

    final EventLoop loop;
    final Mailbox toSockets;
    final Request scratch = new Request();

    private final Mailbox toClients;
    private final Queue<ThreadedSocket> dropped = new ConcurrentLinkedQueue<>();
    private final TimeHandler onDelayOver = this::onDelayOver;
    private boolean urgent;
    private boolean delaying;

    IoThread(EventLoop mainLoop, EventLoop loop, BooleanSupplier repliesHeld) {
        this.loop = loop;
        this.toSockets = new Mailbox(
                loop,
                Integer.MAX_VALUE,
                repliesHeld,
                (batch, message) -> message.link().socket().receive(batch, message));
        this.toClients = new Mailbox(
                mainLoop,
                MAX_BATCHES_AHEAD,
                () -> false,
                (batch, message) -> message.link().receive(batch, message));
        loop.setBeforeSleep(this::beforeSleep);
    }

    /** The batch for a message that the main thread should see as soon as this turn ends. */
    MessageBatch urgentBatch() {
        urgent = true;
        return toClients.batch();
    }

    /** The batch for a message that is not worth waking the main thread for. */
    MessageBatch deferredBatch() {
        if (!delaying) {
            delaying = true;
            loop.createTimeEvent(MAX_DELAY_MILLIS, onDelayOver);
        }
        return toClients.batch();
    }

    /** Waits for the main thread to answer, after it has seen all earlier messages. If it is gone, the answer is no. */
    boolean ask(ThreadedLink link, BooleanSupplier question) {
        CompletableFuture<Boolean> answer = new CompletableFuture<>();
        Runnable task = () -> {
            try {
                answer.complete(question.getAsBoolean());
            } finally {
                answer.complete(false);
            }
        };
        urgentBatch().add(Kind.QUESTION, link, task);
        boolean yes = toClients.send() && answer.join();
        discardDroppedInput();
        return yes;
    }

    /**
     * Called on the main thread, to have a closed client's incomplete request freed ahead of the message that closes
     * its socket. The limits stop counting that input at once, and let other clients use the room. If it stayed until
     * the end of the I/O thread's turn, the heap could run out.
     */
    void discardInputSoon(ThreadedSocket socket) {
        dropped.add(socket);
    }

    /** Called on the main thread, from inside a message: delivers the rest of that message's batch. */
    void deliverInterruptedBatch() {
        toClients.deliverInterruptedBatch();
    }

    private long onDelayOver(EventLoop ignored, long id) {
        delaying = false;
        urgent = true;
        scratch.trim();
        return EventLoop.NO_MORE;
    }

    private void discardDroppedInput() {
        for (ThreadedSocket socket = dropped.poll(); socket != null; socket = dropped.poll()) {
            socket.discardInput();
        }
    }

    private void beforeSleep() {
        discardDroppedInput();
        loop.flush();
        if (urgent) {
            urgent = false;
            toClients.send();
        }
    }
}
