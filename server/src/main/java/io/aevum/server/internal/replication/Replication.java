package io.aevum.server.internal.replication;

import io.aevum.server.internal.bytes.RandomId;
import io.aevum.server.internal.client.ClientRegistry;
import io.aevum.server.internal.client.Propagation;
import io.aevum.server.internal.config.HostAndPort;
import io.aevum.server.internal.config.Settings;
import io.aevum.server.internal.coordination.BlockedClients;
import io.aevum.server.internal.dispatch.ClientPause;
import io.aevum.server.internal.rdb.ReplicationPosition;
import java.io.IOException;
import java.lang.System.Logger.Level;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * A server's replication: being a primary or a replica, and changing from one to the other. Either may have replicas of
 * its own.
 */
public final class Replication implements AutoCloseable {
    private static final String DEMOTED =
            "UNBLOCKED force unblock from blocking operation, instance state changed (master -> replica?)";

    private final ReplicationContext context;
    private final BlockedClients blockedClients;
    private final ClientPause pause;
    private final ReplicationHistory history = new ReplicationHistory();
    private final Replicas replicas;
    private final AcknowledgementWaits waits;
    private final SyncWaits syncWaits;
    private final PrimaryConnector connector;
    private final Failover failover;
    private @Nullable PrimaryLink link;

    /** If the settings name a primary, the server is a replica from now on, but connects only at {@link #start}. */
    public Replication(
            ReplicationContext context,
            ClientRegistry clients,
            Propagation propagation,
            BlockedClients blockedClients,
            ClientPause pause) {
        this.context = context;
        this.blockedClients = blockedClients;
        this.pause = pause;
        this.replicas = new Replicas(context, history, clients, propagation);
        this.waits = new AcknowledgementWaits(replicas, history, blockedClients);
        this.syncWaits = new SyncWaits(context, replicas, history, blockedClients);
        this.connector = new PrimaryConnector(context.loop(), context.config(), context.log());
        this.failover = new Failover(this, context.log());
        context.config().get(Settings.REPLICAOF).ifPresent(primary -> becomeReplica(primary, null));
    }

    public ReplicationHistory history() {
        return history;
    }

    public Replicas replicas() {
        return replicas;
    }

    public AcknowledgementWaits waits() {
        return waits;
    }

    public SyncWaits syncWaits() {
        return syncWaits;
    }

    public Failover failover() {
        return failover;
    }

    /** The link to the primary, or null if this is one. */
    public @Nullable PrimaryLink link() {
        return link;
    }

    /** Reads the files that {@code tls-replication} needs. */
    public void loadTls() throws IOException {
        connector.loadTls();
    }

    /** Where the data stands in the stream, if changes are being counted. Ask only between commands. */
    public Optional<ReplicationPosition> position() {
        return history.hasBacklog()
                ? Optional.of(new ReplicationPosition(history.id(), history.offset(), history.databaseIndex()))
                : Optional.empty();
    }

    /**
     * Goes on from the position of the snapshot that the server has started from. A primary takes a new id, since it may
     * have sent more under the old one before it stopped, and a replica that has more must not continue.
     */
    public void resumeFrom(ReplicationPosition position) {
        history.begin(position.id(), position.offset());
        history.setDatabaseIndex(position.databaseIndex());
        if (link == null) {
            history.changeId(RandomId.next());
            replicas.setFeeding(true);
        }
    }

    /** Call it once the server's own files have been loaded. */
    public void start() {
        if (link != null) {
            link.connect();
        }
    }

    /** REPLICAOF. The history is kept, so a primary that was a replica of this server need not send a snapshot. */
    public void follow(HostAndPort primary) {
        follow(primary, null);
    }

    /** REPLICAOF NO ONE. */
    public void becomePrimary() {
        if (link != null) {
            link.close();
            link = null;
            context.role().setReplica(false);
            context.config().set(Settings.REPLICAOF, Optional.empty());
            history.changeId(RandomId.next());
            replicas.dropAll(); // That is how they learn the new id.
            replicas.setFeeding(true);
            context.log().log(Level.INFO, "Now a primary, from offset " + history.offset());
        }
    }

    /** Holds writes back from now on, and asks the replicas how far they have got. */
    public ReplicaCatchUp beginCatchUp() {
        return new ReplicaCatchUp(replicas, history, pause);
    }

    /** Called from beforeSleep: the steps that must be taken between commands. */
    public void advance() {
        if (link != null) {
            link.advance();
        }
        waits.serve();
        syncWaits.serve();
        failover.advance();
        replicas.prepare();
    }

    /** Called from beforeSleep: sends the replicas this turn's changes. */
    public void send() {
        replicas.send();
        if (link != null) {
            link.acknowledgeSync();
        }
    }

    /** Whether the loop must not sleep. Ask after the replies have been written. */
    public boolean hasWork() {
        return replicas.canSendMore() || syncWaits.hasWork() || (link != null && link.isLoading());
    }

    /** Sends pings and acknowledgements, applies timeouts and reconnects. Called from serverCron. */
    public void eachSecond() {
        replicas.eachSecond(!pause.isHoldingWrites());
        if (link != null) {
            link.eachSecond();
        }
    }

    /** Hangs up on the primary, and frees what the syncs hold. */
    @Override
    public void close() {
        if (link != null) {
            link.close();
        }
        replicas.close();
        connector.close();
    }

    void follow(HostAndPort primary, PrimaryLink.@Nullable Promotion promotion) {
        blockedClients.failAndCloseAll(DEMOTED);
        becomeReplica(primary, promotion);
        context.log().log(Level.INFO, "Now a replica of " + primary);
        start();
    }

    private void becomeReplica(HostAndPort primary, PrimaryLink.@Nullable Promotion promotion) {
        if (link != null) {
            link.close();
        }
        replicas.setFeeding(false);
        link = new PrimaryLink(context, primary, connector, history, replicas, promotion);
        context.role().setReplica(true);
        context.config().set(Settings.REPLICAOF, Optional.of(primary));
    }
}
