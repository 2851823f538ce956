package io.aevum.server.internal.transport;

import io.aevum.core.EventLoop;
import java.util.ArrayDeque;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.Semaphore;
import java.util.function.BiConsumer;
import java.util.function.BooleanSupplier;
import org.jctools.queues.MessagePassingQueue;
import org.jctools.queues.atomic.SpscAtomicArrayQueue;
import org.jspecify.annotations.Nullable;

/**
 * One direction between two loops. The sender fills a batch through its turn and sends it as one task, which wakes the
 * receiver at most once, and only if it sleeps. The receiver hands the empty batch back for reuse.
 */
final class Mailbox {
    private static final int SPARE_BATCHES = 8;

    private final EventLoop receiver;
    private final BiConsumer<MessageBatch, MessageBatch.Message> reader;
    private final Semaphore room;
    private final MessagePassingQueue<Envelope> spares = new SpscAtomicArrayQueue<>(SPARE_BATCHES);
    private final BooleanSupplier isHeld;
    private final ArrayDeque<Envelope> sealed = new ArrayDeque<>();
    private @Nullable Envelope open;

    // Only the receiving thread uses these two.
    private @Nullable MessageBatch reading;
    private int nextMessage;

    private final class Envelope implements Runnable {
        final MessageBatch batch = new MessageBatch();

        @Override
        public void run() {
            try {
                reading = batch;
                nextMessage = 0;
                deliverRest();
                batch.clear();
                spares.offer(this);
            } finally {
                room.release();
            }
        }
    }

    /**
     * Makes a mailbox.
     *
     * @param maxInFlight how many batches may wait for the receiver before the sender sleeps until it catches up
     * @param isHeld whether nothing may go before the next {@link #send}
     * @param reader called on the receiver's thread for each message in turn; it must not throw
     */
    Mailbox(
            EventLoop receiver,
            int maxInFlight,
            BooleanSupplier isHeld,
            BiConsumer<MessageBatch, MessageBatch.Message> reader) {
        this.isHeld = isHeld;
        this.receiver = receiver;
        this.reader = reader;
        this.room = new Semaphore(maxInFlight);
    }

    /** The batch to add the next message to. */
    MessageBatch batch() {
        if (open != null && open.batch.isFull()) {
            seal();
            sendUnlessHeld();
        }
        if (open == null) {
            Envelope spare = spares.poll();
            open = spare == null ? new Envelope() : spare;
        }
        return open.batch;
    }

    /**
     * Called on the receiving thread while it is handling a message: delivers that message again, for whatever is left
     * of it, and then the rest of its batch. A nested turn of the loop can then deliver later batches without their
     * overtaking this one.
     */
    void deliverInterruptedBatch() {
        if (reading != null) {
            nextMessage--;
            deliverRest();
        }
    }

    private void deliverRest() {
        while (reading != null && nextMessage < reading.size()) {
            reader.accept(reading, reading.get(nextMessage++));
        }
        reading = null;
    }

    void sendUnlessHeld() {
        if (!isHeld.getAsBoolean()) {
            send();
        }
    }

    /** Sends what has been added, if anything. Returns false if the receiver has closed, and so will never see it. */
    boolean send() {
        seal();
        for (Envelope envelope = sealed.poll(); envelope != null; envelope = sealed.poll()) {
            room.acquireUninterruptibly();
            try {
                receiver.execute(envelope);
            } catch (RejectedExecutionException closed) {
                room.release();
                sealed.clear();
                return false;
            }
        }
        return true;
    }

    private void seal() {
        if (open != null) {
            sealed.add(open);
            open = null;
        }
    }
}
