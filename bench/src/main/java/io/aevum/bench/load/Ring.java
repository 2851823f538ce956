package io.aevum.bench.load;

import io.aevum.bench.servers.Client;
import io.aevum.bench.servers.ServerProcess;
import java.io.Closeable;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.LongPredicate;
import java.util.function.Supplier;
import org.HdrHistogram.Histogram;

/**
 * A load generator for what {@code redis-benchmark} cannot do: keep its connections open before and after the timed
 * part, and stop at a given time. One thread goes round the connections, and keeps a batch in flight on each.
 */
public final class Ring implements Closeable {
    private final ServerProcess server;
    private final List<Client> clients = new ArrayList<>();

    public Ring(ServerProcess server, int connections) throws IOException {
        this.server = server;
        for (int i = 0; i < connections; i++) {
            Client client = server.connect();
            clients.add(client);
            // Waiting for each keeps the listener's backlog from overflowing.
            client.call("PING");
        }
    }

    /** A GET of one of the keys that {@link Fill#strings} stores. */
    public static Supplier<String[]> gets(int keys) {
        return () -> new String[] {"GET", Fill.key(ThreadLocalRandom.current().nextInt(keys))};
    }

    public static Supplier<String[]> sets(int keys) {
        return () -> new String[] {"SET", Fill.key(ThreadLocalRandom.current().nextInt(keys)), Fill.VALUE};
    }

    public Rate runFor(int millis, int pipeline, Supplier<String[]> command) throws IOException {
        Meter meter = new Meter(server);
        long end = System.nanoTime() + millis * 1_000_000L;
        return meter.read(pipeline, run(pipeline, command, batches -> System.nanoTime() - end < 0));
    }

    /** Sends batches while {@code more} holds for the number sent. Returns the nanoseconds that each took. */
    Histogram run(int pipeline, Supplier<String[]> command, LongPredicate more) throws IOException {
        record Batch(Client client, long sentAt) {}
        Histogram roundTrips = new Histogram(3);
        Deque<Client> idle = new ArrayDeque<>(clients);
        Deque<Batch> inFlight = new ArrayDeque<>();
        while (true) {
            while (!idle.isEmpty() && more.test(roundTrips.getTotalCount() + inFlight.size())) {
                Client client = idle.remove();
                for (int i = 0; i < pipeline; i++) {
                    client.queue(command.get());
                }
                inFlight.add(new Batch(client, System.nanoTime()));
                client.flush();
            }
            Batch oldest = inFlight.poll();
            if (oldest == null) {
                return roundTrips;
            }
            for (int i = 0; i < pipeline; i++) {
                oldest.client().read();
            }
            roundTrips.recordValue(System.nanoTime() - oldest.sentAt());
            idle.add(oldest.client());
        }
    }

    List<Client> clients() {
        return clients;
    }

    @Override
    public void close() throws IOException {
        for (Client client : clients) {
            client.abort();
        }
    }
}
