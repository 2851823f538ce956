package io.aevum.server.internal.replication;

import io.aevum.server.internal.bytes.Decimals;
import io.aevum.server.internal.bytes.Slice;
import io.aevum.server.internal.client.Client;
import io.aevum.server.internal.client.ClientConnection;
import io.aevum.server.internal.config.HostAndPort;
import io.aevum.server.internal.keyspace.ServerClock;
import io.aevum.server.internal.persistence.Snapshotter;
import java.nio.charset.StandardCharsets;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * A replica as its primary sees it: its address and capabilities, how much it has been sent, and how much it has
 * acknowledged.
 */
public final class Replica {
    /** The capability by which an Aevum says that, though it states a version as Valkey does, it is no Valkey. */
    static final String READS_REDIS_FORMATS = "redis-rdb";

    private static final int FIRST_VALKEY_WITH_OWN_FORMAT = 9;

    private static final byte[] KEEP_ALIVE = {'\n'};

    private enum State {
        /** It has sent REPLCONF, but not yet PSYNC. */
        INTRODUCED,
        AWAITING_SNAPSHOT,
        RECEIVING_SNAPSHOT,
        /**
         * It finds a diskless snapshot's end by the last bytes that it has read, so nothing may follow until it acks.
         */
        LOADING_SNAPSHOT,
        STREAMING
    }

    private final Client client;
    private final ServerClock clock;

    private String host;
    private long port;
    private boolean supportsDiskless;
    private boolean supportsPsync2;
    private boolean statesValkeyWithOwnFormat;
    private boolean readsRedisFormats;
    private boolean wantsSnapshotOnly;
    private Snapshotter.Scope scope = Snapshotter.Scope.EVERYTHING;
    private boolean usedPsync;

    private State state = State.INTRODUCED;
    private @Nullable OutgoingFullSync fullSync;
    private long snapshotSent;
    private long streamSent;
    private boolean hasAcked;
    private long ackedOffset;
    private long syncedOffset = SyncedOffset.NONE;
    private long lastHeardNanos;

    Replica(Client client, ServerClock clock) {
        String address = client.peer().address();
        this.client = client;
        this.clock = clock;
        this.host = address.substring(0, Math.max(address.lastIndexOf(':'), 0)).replaceAll("^\\[|]$", "");
    }

    public String host() {
        return host;
    }

    public void setHost(String host) {
        this.host = host;
    }

    /** The port that it listens on, or 0 if it has not said. */
    public long port() {
        return port;
    }

    public void setPort(long port) {
        this.port = port;
    }

    /** Where it can be connected to, if it has said. */
    public Optional<HostAndPort> address() {
        return port > 0 && port <= HostAndPort.MAX_PORT && HostAndPort.isHost(host)
                ? Optional.of(new HostAndPort(host, (int) port))
                : Optional.empty();
    }

    /** Notes one of REPLCONF's capabilities. An unknown one is ignored, so that newer replicas work. */
    public void addCapability(Slice name) {
        supportsDiskless |= name.is("eof");
        supportsPsync2 |= name.is("psync2");
        readsRedisFormats |= name.is(READS_REDIS_FORMATS);
    }

    /** Notes the version that it has stated, which Valkey does and Redis does not. */
    public void setValkeyVersion(Slice version) {
        statesValkeyWithOwnFormat =
                Decimals.parse(Slice.of(version.toString().split("\\.", 2)[0])) >= FIRST_VALKEY_WITH_OWN_FORMAT;
    }

    /** Whether it is a Valkey with a format of its own. */
    boolean isValkey() {
        return statesValkeyWithOwnFormat && !readsRedisFormats;
    }

    /** Says whether it is a backup tool, which is closed once it has the snapshot. */
    public void setSnapshotOnly(boolean snapshotOnly) {
        wantsSnapshotOnly = snapshotOnly;
    }

    public void setScope(Snapshotter.Scope scope) {
        this.scope = scope;
    }

    /** Whether it has been sent all of its snapshot, if it needed one. */
    public boolean isOnline() {
        return state == State.LOADING_SNAPSHOT || state == State.STREAMING;
    }

    /** The state as INFO names it. */
    public String stateName() {
        return isOnline() ? "online" : isAwaitingBytes() ? "wait_bgsave" : "send_bulk";
    }

    public long ackedOffset() {
        return ackedOffset;
    }

    /** Seconds since it last acknowledged, or before that, since its state last changed. */
    public long lagSeconds() {
        return TimeUnit.NANOSECONDS.toSeconds(clock.nanos() - lastHeardNanos);
    }

    /** REPLCONF ACK. */
    public void acknowledge(long offset) {
        if (isOnline()) {
            ackedOffset = Math.max(ackedOffset, offset);
            hasAcked = true;
            enter(State.STREAMING);
        }
    }

    /** REPLCONF ACK's FACK: how far its append-only file has been synced. */
    public void acknowledgeSync(long offset) {
        if (isOnline()) {
            syncedOffset = Math.max(syncedOffset, offset);
        }
    }

    @Override
    public String toString() {
        return host + ":" + port;
    }

    Client client() {
        return client;
    }

    Snapshotter.Scope scope() {
        return scope;
    }

    boolean supportsDiskless() {
        return supportsDiskless;
    }

    boolean isSnapshotOnly() {
        return wantsSnapshotOnly;
    }

    boolean isAwaitingSnapshot() {
        return state == State.AWAITING_SNAPSHOT;
    }

    boolean isReceiving(OutgoingFullSync sync) {
        return sync.equals(fullSync);
    }

    long snapshotSent() {
        return snapshotSent;
    }

    boolean hasSynced(long offset) {
        return syncedOffset >= offset;
    }

    boolean isWithin(long maxLagSeconds) {
        return isOnline() && client.connection().isOpen() && lagSeconds() <= maxLagSeconds;
    }

    /** Whether it has confirmed an offset. One that is still loading its snapshot has confirmed none. */
    boolean hasReached(long offset) {
        return hasAcked && ackedOffset >= offset;
    }

    /** The offset of the first byte of the backlog that it still needs, if it needs any. */
    long neededFrom() {
        return state == State.AWAITING_SNAPSHOT || wantsSnapshotOnly ? Long.MAX_VALUE : streamSent;
    }

    void continueFrom(String id, long offset) {
        usedPsync = true;
        streamSent = offset;
        sendLine(supportsPsync2 ? "+CONTINUE " + id : "+CONTINUE");
        enter(State.STREAMING);
    }

    void awaitSnapshot(boolean byPsync) {
        usedPsync = byPsync;
        enter(State.AWAITING_SNAPSHOT);
    }

    void beginSnapshot(OutgoingFullSync sync, String id, long offset) {
        fullSync = sync;
        streamSent = offset;
        if (usedPsync) {
            sendLine("+FULLRESYNC " + id + " " + offset);
        }
        enter(State.RECEIVING_SNAPSHOT);
    }

    /** Gives its connection what that has room for, and closes it if it has fallen too far behind. */
    void send(SharedStreamBuffer backlog) {
        ClientConnection connection = client.connection();
        if (fullSync != null) {
            snapshotSent = fullSync.bytes.send(snapshotSent, connection);
            if (fullSync.isComplete() && snapshotSent == fullSync.bytes.end()) {
                endSnapshot(fullSync.isDiskless());
            }
        }
        if (state == State.STREAMING) {
            streamSent = backlog.send(streamSent, connection);
        }
        connection.setLag(Math.max(backlog.end() - neededFrom(), 0));
    }

    boolean canBeSentMore(SharedStreamBuffer backlog) {
        return fullSync != null
                ? fullSync.bytes.canSend(snapshotSent, client.connection())
                : state == State.STREAMING && backlog.canSend(streamSent, client.connection());
    }

    /** Keeps it from giving up while its snapshot is prepared. */
    void keepAlive() {
        if (isAwaitingBytes()) {
            client.connection().sendToReplica(KEEP_ALIVE, 0, KEEP_ALIVE.length);
        }
    }

    /**
     * Whether it has neither taken nor said anything for too long. While it loads it sends blank lines, and one that
     * used SYNC never says a word.
     */
    boolean hasTimedOut(long seconds) {
        ClientConnection connection = client.connection();
        if (!isOnline()) {
            return connection.outputBytes() > 0 && TimeUnit.NANOSECONDS.toSeconds(connection.idleNanos()) > seconds;
        }
        return usedPsync
                && lagSeconds() > seconds
                && TimeUnit.NANOSECONDS.toSeconds(connection.nanosSinceInput()) > seconds;
    }

    private boolean isAwaitingBytes() {
        return !isOnline() && (fullSync == null || fullSync.bytes.end() == 0);
    }

    private void endSnapshot(boolean wasDiskless) {
        fullSync = null;
        enter(wasDiskless ? State.LOADING_SNAPSHOT : State.STREAMING);
        if (wantsSnapshotOnly) {
            client.connection().closeAfterReply();
        }
    }

    private void enter(State next) {
        state = next;
        lastHeardNanos = clock.nanos();
    }

    private void sendLine(String line) {
        byte[] bytes = (line + "\r\n").getBytes(StandardCharsets.ISO_8859_1);
        client.connection().sendToReplica(bytes, 0, bytes.length);
    }
}
