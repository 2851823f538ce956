package io.aevum.server;

import io.aevum.core.internal.Staging;
import io.aevum.core.internal.Threads;
import io.aevum.server.internal.bytes.Text;
import io.aevum.server.internal.config.Config;
import io.aevum.server.internal.config.Settings;
import io.aevum.server.internal.persistence.RealDisk;
import io.aevum.server.internal.process.EmbeddedLog;
import io.aevum.server.internal.wiring.Server;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.time.Clock;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.RejectedExecutionException;
import java.util.function.Supplier;

/**
 * A server inside this JVM, on a thread of its own. Any thread may call it, and any number may run side by side. It
 * never exits the JVM or handles a signal, and it logs only to the {@link System.Logger}s under {@code io.aevum}.
 *
 * <pre>{@code
 * try (AevumServer redis = AevumServer.builder().port(0).start()) {
 *     int port = redis.port();
 * }
 * }</pre>
 */
public final class AevumServer implements AutoCloseable {
    private final Server server;
    private final int port;
    private final Thread thread;
    private final CompletableFuture<Void> ended = new CompletableFuture<>();

    private AevumServer(Server server, int port, System.Logger log) {
        this.server = server;
        this.port = port;
        this.thread = new Thread(this::run, "aevum-main-" + port);
        // The JVM's own handler would print, and the host's may exit.
        thread.setUncaughtExceptionHandler(
                (ended, failure) -> log.log(System.Logger.Level.ERROR, "The server has failed", failure));
    }

    private void run() {
        try {
            Staging.freeAfter(server::run);
        } finally {
            ended.complete(null);
        }
    }

    private void startThread() {
        try {
            thread.start();
        } catch (OutOfMemoryError noMoreThreads) {
            server.stop();
            server.run(); // Returns at once, having freed everything.
            throw noMoreThreads;
        }
    }

    /** Starts from the defaults, which are to listen on 127.0.0.1:6379 and to write no file. */
    public static Builder builder() {
        return new Builder();
    }

    /** The TCP port that it was started on. */
    public int port() {
        return port;
    }

    /**
     * Empties the server between two tests, and returns when that is done. Keys, scripts, functions, statistics, the slow
     * log, latency events and the ACL log go. Settings and users return to what they were at the start, or at {@link
     * #keepSettings}. CLIENT PAUSE, a slow script and a REPLICAOF end. The append-only file and replicas follow.
     *
     * <p>Clients stay connected, with their subscriptions and their other state, unless their user has gone.
     *
     * @throws IllegalStateException if the server has stopped or was started as a replica, or if a setting cannot be
     *     changed back, such as a port that has been taken since
     */
    public void reset() {
        await("be reset", server::reset);
    }

    /**
     * Makes the present settings and users the ones that {@link #reset} returns to. Call it after an application has set
     * the server up, as one does that turns on {@code notify-keyspace-events} when it starts.
     *
     * @throws IllegalStateException if the server has stopped
     */
    public void keepSettings() {
        await("keep its settings", server::keepSettings);
    }

    private void await(String action, Supplier<CompletableFuture<Void>> request) {
        String refusal = "the server cannot " + action + ": ";
        try {
            CompletableFuture<Void> done = request.get();
            CompletableFuture.anyOf(done, ended).join();
            if (!done.isDone()) {
                throw new IllegalStateException(refusal + "it has stopped");
            }
            done.join();
        } catch (RejectedExecutionException loopIsClosed) {
            throw new IllegalStateException(refusal + "it has stopped", loopIsClosed);
        } catch (CompletionException e) {
            Throwable cause = Objects.requireNonNullElse(e.getCause(), e);
            throw new IllegalStateException(refusal + cause.getMessage(), cause);
        }
    }

    /**
     * Stops the server, saving first if its settings say so. Returns once its threads have ended, its sockets and files
     * are closed and its direct memory is freed. It does nothing to a server that has stopped.
     */
    @Override
    public void close() {
        server.stop();
        Threads.join(thread);
    }

    /** Collects the settings of a server. One thread at a time may use it. */
    public static final class Builder {
        private final List<Map.Entry<String, String>> settings = new ArrayList<>();
        private Clock clock = Clock.systemUTC();

        private Builder() {
            set("bind", "127.0.0.1");
            set("save", "");
        }

        /** Sets the TCP port. Port 0 picks a free one. */
        public Builder port(int port) {
            return set("port", Integer.toString(port));
        }

        /** Sets any setting by its Redis name, to a value as CONFIG SET would take it. */
        public Builder set(String name, String value) {
            settings.add(Map.entry(name, value));
            return this;
        }

        /** Sets the clock by which keys expire, so that a test need not sleep. The server's thread will read it. */
        public Builder clock(Clock clock) {
            this.clock = Objects.requireNonNull(clock, "clock");
            return this;
        }

        /**
         * Starts a server, and returns when it has loaded its data and is serving.
         *
         * @throws IllegalArgumentException if a setting is unknown or has a bad value
         * @throws IllegalStateException if the back end asked for cannot be used here
         * @throws UncheckedIOException if it cannot listen, or cannot use its files
         */
        public AevumServer start() {
            Config config = new Config();
            settings.forEach(setting -> config.apply(setting.getKey(), List.of(Text.encode(setting.getValue()))));
            try {
                System.Logger log = EmbeddedLog.open(config);
                Server server = Server.open(config, clock, new RealDisk(), log, Server.Host.EMBEDDED);
                server.load();
                AevumServer running = new AevumServer(server, config.get(Settings.PORT), log);
                running.startThread();
                return running;
            } catch (IOException e) {
                throw new UncheckedIOException(e.getMessage(), e);
            }
        }
    }
}
