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

    private static final int MAX_BACK_OFF_SECONDS = 30;
    private static final String NO_ROOM = "the heap has no room for its data; raise -Xmx";

    private final ReplicationContext context;
    private final HostAndPort primary;
    private final PrimaryConnector connector;
    private final ReplicationHistory history;
    private final Replicas replicas;
    private final ServerClock clock;
    private final System.Logger log;

    private @Nullable Promotion promotion;
    private PrimaryConnector.@Nullable Attempt connectAttempt;
    private @Nullable Connection connection;
    private @Nullable Handshake handshake;
    private @Nullable IncomingFullSync fullSync;
    private @Nullable CommandStream stream;
    private long heardNanos;
    private OptionalLong downSinceNanos = OptionalLong.empty();
    private String lastFailure = "";
    private int quickRetries = QUICK_RETRIES;
    private int secondsUntilRetry;
    private int backOffSeconds;
    private long secondsFollowing;

    PrimaryLink(
            ReplicationContext context,
            HostAndPort primary,
            PrimaryConnector connector,
            ReplicationHistory history,
            Replicas replicas,
            @Nullable Promotion promotion) {
        this.context = context;
        this.primary = primary;
        this.connector = connector;
        this.history = history;
        this.replicas = replicas;
        this.promotion = promotion;
        this.clock = context.keyspace().clock();
        this.log = context.log();
    }

    public HostAndPort primary() {
        return primary;
    }

    public State state() {
        if (stream != null) {
            return State.CONNECTED;
        }
        if (fullSync != null) {
            return State.SYNC;
        }
        return handshake != null ? State.HANDSHAKE : connectAttempt != null ? State.CONNECTING : State.CONNECT;
    }

    /** The snapshot that is coming or being loaded, if one is. */
    public @Nullable SnapshotDownload download() {
        return fullSync == null ? null : fullSync.download();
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
        if (state() == State.CONNECT && secondsUntilRetry == 0) {
            heardNanos = clock.nanos();
            connectAttempt = connector.connect(primary, this::onConnected, this::fail);
        }
    }

    /** Whether it has work for the next turn. */
    public boolean isLoading() {
        return fullSync != null && fullSync.isLoading();
    }

    /**
     * Resumes a stream that was held, or loads the next slice of a snapshot. Called from beforeSleep, between commands.
     */
    void advance() {
        if (stream != null && stream.isHeld()) {
            heardNanos = clock.nanos();
            stream.resumeIfReady();
        }
        if (fullSync != null && fullSync.isLoading()) {
            load(fullSync);
        }
    }

    /**
     * Acknowledges the offset, reconnects if the link is down, and applies {@code repl-timeout}. Called from
     * serverCron.
     */
    void eachSecond() {
        secondsUntilRetry = Math.max(secondsUntilRetry - 1, 0);
        if (stream != null && ++secondsFollowing > MAX_BACK_OFF_SECONDS) {
            backOffSeconds = 0;
        }
        quickRetries = QUICK_RETRIES;
        if (stream != null) {
            stream.acknowledge();
        } else if (connection != null && isLoading()) {
            ControlMessages.keepAlive(connection);
        }
        if (state() == State.CONNECT) {
            connect();
        } else if (!isLoading() && secondsSinceHeard() > context.config().get(Settings.REPL_TIMEOUT)) {
            fail("it was silent for longer than repl-timeout");
        }
    }

    /** Called from beforeSleep, after the append-only file has been written. */
    void acknowledgeSync() {
        if (stream != null) {
            stream.acknowledgeSync();
        }
    }

    void close() {
        disconnect();
        endFullSync();
    }

    private void onConnected(Stream socket) {
        connectAttempt = null;
        connection = Connection.open(context.loop(), socket, new Handler());
        connection.setWaterMarks(Long.MAX_VALUE, Long.MAX_VALUE); // Only this class pauses and resumes it.
        handshake = new Handshake(connection, context.config(), history, promotion != null);
    }

    private void consume(Connection from, ByteBuffer input) throws IOException {
        clock.refresh();
        heardNanos = clock.nanos();
        Handshake.Outcome outcome = handshake == null ? null : handshake.consume(input);
        if (outcome != null) {
            onPsyncReply(from, outcome);
        }
        int snapshotStart = input.position();
        if (fullSync != null && fullSync.consume(input)) {
            from.pauseReading();
        }
        context.statistics().add(Counter.INPUT_BYTES, input.position() - snapshotStart);
        context.statistics().add(Counter.REPLICATION_INPUT_BYTES, input.position() - snapshotStart);
        if (stream != null) {
            stream.consume(input);
        }
    }

    private void onPsyncReply(Connection from, Handshake.Outcome outcome) throws IOException {
        Promotion promoted = promotion;
        handshake = null;
        promotion = null;
        if (promoted != null) {
            promoted.onAccepted();
        }
        if (outcome.isFull()) {
            log.log(Level.INFO, "Taking a full sync from " + primary);
            fullSync = new IncomingFullSync(context, outcome, replicas::forgetHistory);
            return;
        }
        if (!outcome.id().equals(history.id())) {
            history.changeId(outcome.id());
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
            endFullSync();
            fail("its snapshot does not load: " + describe(e));
            return;
        }
        replicas.dropAll();
        loading.beginHistory(history);
        endFullSync();
        heardNanos = clock.nanos();
        if (connection == null) {
            connect();
        } else {
            follow(connection);
        }
    }

    private void follow(Connection from) {
        stream = new CommandStream(context, from, history, this::onCommandFailed);
        stream.acknowledge();
        from.resumeReading();
        context.role().setLinkUp(true);
        lastFailure = "";
        log.log(Level.INFO, "Following " + primary + " from offset " + history.offset());
    }

    /** The command worked on the primary, so the data now differs. It is never acknowledged, and a full sync follows. */
    private void onCommandFailed(String error) {
        context.statistics().add(Counter.UNEXPECTED_ERRORS, 1);
        if (stream == null) {
            return; // An earlier command of the same transaction has failed.
        }
        String cause = error.contains("OOM ") ? NO_ROOM : "one of its commands failed here with " + Text.oneLine(error);
        if (context.config().get(Settings.PROPAGATION_ERROR_BEHAVIOR).equals("ignore")) {
            startAgain(cause);
        } else {
            log.log(Level.WARNING, "Stopping, since the data differs from the primary's: " + cause);
            replicas.forgetHistory();
            close();
            context.halt().run();
        }
    }

    /** Asks for a full sync. Each costs the primary a snapshot, so while the failures go on they come ever more seldom. */
    private void startAgain(String cause) {
        replicas.forgetHistory();
        secondsUntilRetry = backOffSeconds;
        backOffSeconds = Math.min(2 * backOffSeconds + 1, MAX_BACK_OFF_SECONDS);
        secondsFollowing = 0;
        fail(cause + "; a full sync is needed");
    }

    /**
     * Drops the connection and arranges the next attempt. A snapshot that has been downloaded completely is still
     * loaded, and the next attempt continues from its offset.
     */
    private void fail(String cause) {
        boolean wasUp = stream != null;
        Promotion promoted = promotion;
        disconnect();
        if (!isLoading()) {
            endFullSync();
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

    private void disconnect() {
        Connection open = connection;
        connection = null;
        handshake = null;
        promotion = null;
        if (connectAttempt != null) {
            connectAttempt.cancel();
            connectAttempt = null;
        }
        if (stream != null) {
            stream.close();
            stream = null;
            downSinceNanos = OptionalLong.of(clock.nanos());
            context.role().setLinkUp(false);
        }
        if (open != null) {
            open.close();
        }
    }

    private void endFullSync() {
        if (fullSync != null) {
            fullSync.close();
            fullSync = null;
        }
    }

    private static String describe(Throwable failure) {
        if (failure instanceof OutOfMemoryError) {
            return NO_ROOM;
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
                startAgain(describe(e)); // A command may have run and not been counted.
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
