package io.aevum.bench.load;

import io.aevum.bench.harness.Background;
import io.aevum.bench.servers.Client;
import io.aevum.bench.servers.ServerProcess;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.List;
import org.HdrHistogram.Histogram;

/** PUBLISH to a hundred subscribers. A run ends when each has read every message, and found it whole. */
record Fanout(int pipeline) implements Workload {
    private static final int SUBSCRIBERS = 100;
    private static final int MESSAGES_PER_READ = 1000;
    private static final String CHANNEL = "news";
    private static final String MESSAGE =
            "*3\r\n$7\r\nmessage\r\n$4\r\n" + CHANNEL + "\r\n$16\r\n" + Fill.VALUE + "\r\n";

    @Override
    public String title() {
        return "PUBLISH to " + SUBSCRIBERS;
    }

    @Override
    public Rate run(ServerProcess server, int requests) throws IOException, InterruptedException {
        try (Ring subscribers = new Ring(server, SUBSCRIBERS);
                Ring publishers = new Ring(server, CLIENTS)) {
            for (Client subscriber : subscribers.clients()) {
                subscriber.call("SUBSCRIBE", CHANNEL);
            }
            Meter meter = new Meter(server);
            Background<Histogram> publishing = new Background<>(() -> publishers.run(
                    pipeline,
                    () -> new String[] {"PUBLISH", CHANNEL, Fill.VALUE},
                    batches -> batches * pipeline < requests));
            receive(subscribers.clients(), requests);
            return meter.read(pipeline, publishing.await());
        }
    }

    /** All are sent the same bytes, so they can be read in step and without parsing. */
    private static void receive(List<Client> subscribers, int messages) throws IOException {
        byte[] expected = MESSAGE.repeat(MESSAGES_PER_READ).getBytes(StandardCharsets.US_ASCII);
        byte[] received = new byte[expected.length];
        for (int left = messages; left > 0; left -= MESSAGES_PER_READ) {
            int length = Math.min(left, MESSAGES_PER_READ) * MESSAGE.length();
            for (Client subscriber : subscribers) {
                int count = subscriber.bytes().readNBytes(received, 0, length);
                if (!Arrays.equals(received, 0, count, expected, 0, length)) {
                    throw new IOException("a subscriber was dropped or got a wrong message, with " + left + " to go");
                }
            }
        }
    }
}
