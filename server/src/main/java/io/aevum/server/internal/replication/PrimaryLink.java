package io.aevum.server.internal.replication;

import io.aevum.core.Connection;
import io.aevum.core.Stream;
import io.aevum.core.internal.TrustedHandler;
import io.aevum.server.internal.bytes.Text;
import io.aevum.server.internal.config.FileErrors;
import io.aevum.server.internal.config.HostAndPort;
import io.aevum.server.internal.config.Settings;
import io.aevum.server.internal.keyspace.ServerClock;
import io.aevum.server.internal.transport.ServerStatistics.Counter;
import java.io.IOException;
import java.lang.System.Logger.Level;
import java.nio.ByteBuffer;
import java.util.OptionalLong;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * A replica's connection to one primary. It connects, makes the handshake, takes a snapshot if it must, and then
 * follows the stream of commands. After any failure it starts again.
 */
public final class PrimaryLink {
    /** The states, as ROLE names them. */
    public enum State {
        CONNECT,
        CONNECTING,
        HANDSHAKE,
        SYNC,
        CONNECTED
    }

    /** Hears how the first attempt ends, for a failover. */
    interface Promotion {
        void onAccepted();

        void onFailed(String cause);
    }

    private static final long NEVER = -1;

    /** How often in a second a link that was up is made again at once. Any other attempt waits for the next second. */
    private static final int QUICK_RETRIES = 10;

    private final ReplicationContext server;
    private final HostAndPort primary;
    private final PrimaryConnector dialer;
    private final ReplicationHistory history;
    private final Replicas replicas;
    private final ServerClock clock;
    private final System.Logger log;

    private @Nullable Promotion promotion;
    private PrimaryConnector.@Nullable Attempt dialling;
    private @Nullable Connection connection;
    private @Nullable Handshake handshake;
    private @Nullable IncomingFullSync resync;
    private @Nullable CommandStream stream;
    private long heardNanos;
    private OptionalLong downSinceNanos = OptionalLong.empty();
    private String lastFailure = "";
    private int quickRetries = QUICK_RETRIES;

    PrimaryLink(
            ReplicationContext server,
            HostAndPort primary,
            PrimaryConnector dialer,
            ReplicationHistory history,
            Replicas replicas,
            @Nullable Promotion promotion) {
        this.server = server;
        this.primary = primary;
        this.dialer = dialer;
        this.history = history;
        this.replicas = replicas;
        this.promotion = promotion;
        this.clock = server.keyspace().clock();
        this.log = server.log();
    }

    public HostAndPort primary() {
        return primary;
    }

    public State state() {
        if (stream != null) {
            return State.CONNECTED;
        }
        if (resync != null) {
            return State.SYNC;
        }
        return handshake != null ? State.HANDSHAKE : dialling != null ? State.CONNECTING : State.CONNECT;
    }

    /** The snapshot that is coming or being loaded, if one is. */
    public @Nullable SnapshotDownload download() {
        return resync == null ? null : resync.download();
    }

    public long readOffset() {
        return stream == null ? history.offset() : stream.readOffset();
    }

    public long secondsSinceHeard() {
        return TimeUnit.NANOSECONDS.toSeconds(clock.nanos() - heardNanos);
    }

    /** For how long it has been down, or -1 if it has never been up. */
    public long secondsDown() {
        return downSinceNanos.isEmpty()
                ? NEVER
                : TimeUnit.NANOSECONDS.toSeconds(clock.nanos() - downSinceNanos.getAsLong());
    }

    /** Starts an attempt, unless one is in progress. */
    void connect() {
        if (state() == State.CONNECT) {
            heardNanos = clock.nanos();
            dialling = dialer.dial(primary, this::onConnected, this::fail);
        }
    }

    /** Whether it has work for the next turn. */
    boolean isLoading() {
        return resync != null && resync.isLoading();
    }

    /**
     * Resumes a stream that was held, or loads the next slice of a snapshot. Called from beforeSleep, between commands.
     */
    void advance() {
        if (stream != null && stream.isHeld()) {
            heardNanos = clock.nanos();
            stream.resumeIfReady();
        }
        if (resync != null && resync.isLoading()) {
            load(resync);
        }
    }

    /**
     * Acknowledges the offset, reconnects if the link is down, and applies {@code repl-timeout}. Called from
     * serverCron.
     */
    void eachSecond() {
        quickRetries = QUICK_RETRIES;
        if (stream != null) {
            stream.acknowledge();
        } else if (connection != null && isLoading()) {
            ControlMessages.keepAlive(connection);
        }
        if (state() == State.CONNECT) {
            connect();
        } else if (!isLoading() && secondsSinceHeard() > server.config().get(Settings.REPL_TIMEOUT)) {
            fail("it was silent for longer than repl-timeout");
        }
    }

    void close() {
        hangUp();
        endResync();
    }

    private void onConnected(Stream socket) {
        dialling = null;
        connection = Connection.open(server.loop(), socket, new Handler());
        connection.setWaterMarks(Long.MAX_VALUE, Long.MAX_VALUE); // Only this class pauses and resumes it.
        handshake = new Handshake(connection, server.config(), history, promotion != null);
    }

    private void consume(Connection from, ByteBuffer input) throws IOException {
        clock.refresh();
        heardNanos = clock.nanos();
        Handshake.Outcome outcome = handshake == null ? null : handshake.consume(input);
        if (outcome != null) {
            onAnswer(from, outcome);
        }
        if (resync != null && resync.consume(input)) {
            from.pauseReading();
        }
        if (stream != null) {
            stream.consume(input);
        }
    }

    private void onAnswer(Connection from, Handshake.Outcome outcome) throws IOException {
        Promotion promoted = promotion;
        handshake = null;
        promotion = null;
        if (promoted != null) {
            promoted.onAccepted();
        }
        if (outcome.isFull()) {
            log.log(Level.INFO, "Taking a full sync from " + primary);
            resync = new IncomingFullSync(server, outcome, replicas::forgetHistory);
            return;
        }
        if (!outcome.id().equals(history.id())) {
            history.rename(outcome.id());
            replicas.dropAll(); // That is how they learn the new id.
        }
        follow(from);
    }

    private void load(IncomingFullSync loading) {
        try {
            if (!loading.advance()) {
                return;
            }
        } catch (IOException | RuntimeException | OutOfMemoryError e) {
            endResync();
            fail("its snapshot does not load: " + describe(e));
            return;
        }
        replicas.dropAll();
        loading.beginHistory(history);
        endResync();
        heardNanos = clock.nanos();
        if (connection == null) {
            connect();
        } else {
            follow(connection);
        }
    }

    private void follow(Connection from) {
        stream = new CommandStream(server, from, history, this::onCommandFailed);
        stream.acknowledge();
        from.resumeReading();
        server.role().setLinked(true);
        lastFailure = "";
        log.log(Level.INFO, "Following " + primary + " from offset " + history.offset());
    }

    /** The command worked on the primary, so the two may now differ. */
    private void onCommandFailed(String error) {
        server.statistics().add(Counter.UNEXPECTED_ERRORS, 1);
        log.log(
                Level.WARNING,
                "A command from the primary failed here, so the data may differ: " + Text.oneLine(error));
        if (!server.config().get(Settings.PROPAGATION_ERROR_BEHAVIOR).equals("ignore")) {
            replicas.forgetHistory();
            close();
            server.halt().run();
        } else if (error.startsWith("OOM")) {
            replicas.forgetHistory();
            fail("the heap has no room for its data; raise -Xmx");
        }
    }

    /**
     * Drops the connection and arranges the next attempt. A snapshot that has been downloaded completely is still
     * loaded, and the next attempt continues from its offset.
     */
    private void fail(String cause) {
        boolean wasUp = stream != null;
        Promotion promoted = promotion;
        hangUp();
        if (!isLoading()) {
            endResync();
        }
        if (!cause.equals(lastFailure)) {
            lastFailure = cause;
            log.log(Level.WARNING, "The link to the primary " + primary + " is down: " + cause);
        }
        if (promoted != null) {
            promoted.onFailed(cause);
        } else if (wasUp && quickRetries-- > 0) {
            connect();
        }
    }

    private void hangUp() {
        Connection open = connection;
        connection = null;
        handshake = null;
        promotion = null;
        if (dialling != null) {
            dialling.cancel();
            dialling = null;
        }
        if (stream != null) {
            stream.close();
            stream = null;
            downSinceNanos = OptionalLong.of(clock.nanos());
            server.role().setLinked(false);
        }
        if (open != null) {
            open.close();
        }
    }

    private void endResync() {
        if (resync != null) {
            resync.close();
            resync = null;
        }
    }

    private static String describe(Throwable failure) {
        if (failure instanceof OutOfMemoryError) {
            return "the heap has no room for its data; raise -Xmx";
        }
        return Text.oneLine(failure instanceof IOException e ? FileErrors.cause(e) : failure.toString());
    }

    private final class Handler implements TrustedHandler {
        @Override
        public void onInput(Connection from, ByteBuffer input) {
            try {
                consume(from, input);
            } catch (IOException e) {
                fail(describe(e));
            } catch (RuntimeException | OutOfMemoryError e) {
                replicas.forgetHistory(); // A command may have run and not been counted.
                fail(describe(e));
            }
        }

        @Override
        public void onEndOfInput(Connection from) {
            from.close();
        }

        @Override
        public void onClose(Connection from, @Nullable Throwable cause) {
            if (from.equals(connection)) {
                fail(cause == null ? "the connection was closed" : describe(cause));
            }
        }
    }
}
