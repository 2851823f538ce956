package io.aevum.bench.apps;

import java.io.IOException;
import java.util.List;

/**
 * A kind of application.
 *
 * @param fixedRate operations a second that the client library sustains with ease on one core
 */
public record Application(String title, int fixedRate, Connector connector) {
    public static final List<String> NAMES = List.of("queue", "leaderboard", "limiter", "sessions");

    /** Connects to the server on a loopback port, and stores the data that the application starts with. */
    @FunctionalInterface
    public interface Connector {
        Driver connect(int port) throws IOException, InterruptedException;
    }

    public static Application named(String name) {
        return switch (name) {
            case "queue" -> new Application("job queue (BullMQ)", 500, JobQueue::new);
            case "leaderboard" -> new Application("leaderboard (Jedis)", 2_000, Leaderboard::connect);
            case "limiter" -> new Application("rate limiter (Redisson)", 2_000, RateLimiter::connect);
            case "sessions" -> new Application("session store (Spring Session)", 1_000, SessionStore::connect);
            default -> throw new IllegalArgumentException("there is no application named " + name);
        };
    }
}
