package io.aevum.bench.load;

import io.aevum.bench.harness.Background;
import io.aevum.bench.servers.Client;
import io.aevum.bench.servers.ServerProcess;
import java.io.IOException;
import java.util.SplittableRandom;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.locks.LockSupport;
import org.HdrHistogram.Histogram;

/**
 * A bystander that sends a GET about every half millisecond, and records how long each waits. While it waits it sends no
 * more, so a stall is also recorded for each GET that would have been sent during it.
 */
public final class Probe {
    private static final long MEAN_PAUSE_NANOS = 500_000;

    /** What the server is given to do while it is probed. */
    @FunctionalInterface
    public interface Work {
        void run() throws IOException, InterruptedException;
    }

    private Probe() {}

    /** Does the work on this thread, and returns the probe's waits in nanoseconds. */
    public static Histogram during(ServerProcess server, Work work) throws IOException, InterruptedException {
        AtomicBoolean done = new AtomicBoolean();
        try (Client client = server.connect()) {
            // The first request waits for the connection to be accepted, which is not the work's doing.
            client.call("GET", "probe");
            Background<Histogram> waits = new Background<>(() -> probe(client, done));
            try {
                work.run();
            } finally {
                done.set(true);
            }
            return waits.await();
        }
    }

    private static Histogram probe(Client client, AtomicBoolean done) throws IOException {
        Histogram waits = new Histogram(3);
        SplittableRandom random = new SplittableRandom(0);
        do {
            long sent = System.nanoTime();
            client.call("GET", "probe");
            waits.recordValueWithExpectedInterval(System.nanoTime() - sent, MEAN_PAUSE_NANOS);
            // With even pauses, the probe could fall into step with a paced load.
            LockSupport.parkNanos(random.nextLong(2 * MEAN_PAUSE_NANOS));
        } while (!done.get());
        return waits;
    }
}
