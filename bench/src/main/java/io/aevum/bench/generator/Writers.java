package io.aevum.bench.generator;

import java.io.Closeable;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;

/**
 * Clients that send pipelined writes. One thread goes round them, and keeps a batch in flight on each. Every method returns
 * once all its writes have been answered.
 */
public final class Writers implements Closeable {
    /** A batch ends early at this size, so that large values are not queued by the megabyte. */
    private static final int BATCH_BYTES = 128 * 1024;

    /** Adds one write to a batch. That may take several commands, such as HSET and EXPIRE. */
    @FunctionalInterface
    public interface Write {
        /** The number counts the writes that these clients have sent before. */
        void addTo(Batch batch, long number);
    }

    private final List<Connection> connections = new ArrayList<>();
    private final Batch batch = new Batch();
    private final int pipeline;
    private int turn;
    private long sent;

    public Writers(int port, int clients, int pipeline) throws IOException {
        this.pipeline = pipeline;
        for (int i = 0; i < clients; i++) {
            connections.add(new Connection(port));
        }
    }

    /** Sends so many writes at full speed. */
    public void send(long count, Write write) throws IOException {
        sendWithoutWaiting(count, write);
        awaitReplies();
    }

    /** Sends writes at full speed for a time, and returns how many. */
    public long sendFor(double seconds, Write write) throws IOException {
        long before = sent;
        long end = System.nanoTime() + (long) (seconds * 1e9);
        do {
            sendWithoutWaiting(pipeline, write);
        } while (System.nanoTime() - end < 0);
        awaitReplies();
        return sent - before;
    }

    /** Sends writes as they fall due, until the pacer's time is up. */
    public void sendPaced(Pacer pacer, Write write) throws IOException {
        for (long due = pacer.awaitDue(); due > 0; due = pacer.awaitDue()) {
            sendWithoutWaiting(due, write);
        }
        awaitReplies();
    }

    @Override
    public void close() throws IOException {
        for (Connection connection : connections) {
            connection.close();
        }
    }

    private void sendWithoutWaiting(long count, Write write) throws IOException {
        long end = sent + count;
        while (sent < end) {
            long batchEnd = Math.min(end, sent + pipeline);
            while (sent < batchEnd && batch.length() < BATCH_BYTES) {
                write.addTo(batch, sent++);
            }
            turn = (turn + 1) % connections.size();
            Connection connection = connections.get(turn);
            connection.skipReplies();
            connection.send(batch);
        }
    }

    private void awaitReplies() throws IOException {
        for (Connection connection : connections) {
            connection.skipReplies();
        }
    }
}
