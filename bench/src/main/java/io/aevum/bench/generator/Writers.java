package io.aevum.bench.generator;

import java.io.Closeable;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.locks.LockSupport;
import java.util.function.LongConsumer;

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

    /**
     * Sends whole batches at even intervals, and reports the nanoseconds that each took. A batch is timed from when it was
     * due, so a stall counts against every batch that it held back. Only this thread's oversleeping is left out.
     */
    public void sendTimed(long count, double perSecond, Write write, LongConsumer latencies) throws IOException {
        int clients = connections.size();
        long batches = count / pipeline;
        double interval = 1e9 * pipeline / perSecond;
        long[] timedFrom = new long[clients];
        long start = System.nanoTime();
        long wokenAt = 0;
        long issued = 0;
        long answered = 0;
        while (answered < batches) {
            long due = (long) (issued * interval);
            long early = due - (System.nanoTime() - start);
            if (early <= 0 && issued < batches && issued - answered < clients) {
                int client = (int) (issued++ % clients);
                for (int i = 0; i < pipeline; i++) {
                    write.addTo(batch, sent++);
                }
                timedFrom[client] = Math.max(due, wokenAt);
                connections.get(client).send(batch);
            } else if (answered < issued) {
                int client = (int) (answered++ % clients);
                connections.get(client).skipReplies();
                latencies.accept(System.nanoTime() - start - timedFrom[client]);
            } else {
                LockSupport.parkNanos(early);
                wokenAt = System.nanoTime() - start;
            }
        }
    }

    /** Has every client use a database. */
    public void select(int database) throws IOException {
        for (Connection connection : connections) {
            connection.send(batch.command("SELECT", 1).number(database));
        }
        awaitReplies();
    }

    /** How many nulls the replies so far have held, those inside arrays included. */
    public long nulls() {
        return connections.stream().mapToLong(Connection::nulls).sum();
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
