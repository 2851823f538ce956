package io.aevum.server.internal.replication;

import io.aevum.server.internal.bytes.RandomId;
import io.aevum.server.internal.client.ClientRegistry;
import io.aevum.server.internal.client.Propagation;
import io.aevum.server.internal.config.HostAndPort;
import io.aevum.server.internal.config.Settings;
import io.aevum.server.internal.coordination.BlockedClients;
import io.aevum.server.internal.dispatch.ClientPause;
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

    private final ReplicationContext server;
    private final BlockedClients blockedClients;
    private final ClientPause pause;
    private final ReplicationHistory history = new ReplicationHistory();
    private final Replicas replicas;
    private final AcknowledgementWaits waits;
    private final PrimaryConnector dialer;
    private final Failover failover;
    private @Nullable PrimaryLink link;

    /** If the settings name a primary, the server is a replica from now on, but connects only at {@link #start}. */
    public Replication(
            ReplicationContext server,
            ClientRegistry clients,
            Propagation propagation,
            BlockedClients blockedClients,
            ClientPause pause) {
        this.server = server;
        this.blockedClients = blockedClients;
        this.pause = pause;
        this.replicas = new Replicas(server, history, clients, propagation);
        this.waits = new AcknowledgementWaits(replicas, history, blockedClients);
        this.dialer = new PrimaryConnector(server.loop(), server.config(), server.log());
        this.failover = new Failover(this, server.log());
        server.config().get(Settings.REPLICAOF).ifPresent(primary -> becomeReplica(primary, null));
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

    public Failover failover() {
        return failover;
    }

    /** The link to the primary, or null if this is one. */
    public @Nullable PrimaryLink link() {
        return link;
    }

    /** Reads the files that {@code tls-replication} needs. */
    public void loadTls() throws IOException {
        dialer.loadTls();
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
    public void lead() {
        if (link != null) {
            link.close();
            link = null;
            server.role().setReplica(false);
            server.config().set(Settings.REPLICAOF, Optional.empty());
            history.rename(RandomId.next());
            replicas.dropAll(); // That is how they learn the new id.
            replicas.setFeeding(true);
            server.log().log(Level.INFO, "Now a primary, from offset " + history.offset());
        }
    }

    /** Holds writes back from now on, and asks the replicas how far they have got. */
    public ReplicaCatchUp catchUp() {
        return new ReplicaCatchUp(replicas, history, pause);
    }

    /** Called from beforeSleep: the steps that must be taken between commands. */
    public void advance() {
        if (link != null) {
            link.advance();
        }
        waits.serve();
        failover.advance();
        replicas.prepare();
    }

    /** Called from beforeSleep: sends the replicas this turn's changes. */
    public void send() {
        replicas.send();
    }

    /** Whether the loop must not sleep. Ask after the replies have been written. */
    public boolean hasWork() {
        return replicas.canSendMore() || (link != null && link.isLoading());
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
        dialer.close();
    }

    void follow(HostAndPort primary, PrimaryLink.@Nullable Promotion promotion) {
        blockedClients.dismissAll(DEMOTED);
        becomeReplica(primary, promotion);
        server.log().log(Level.INFO, "Now a replica of " + primary);
        start();
    }

    private void becomeReplica(HostAndPort primary, PrimaryLink.@Nullable Promotion promotion) {
        if (link != null) {
            link.close();
        }
        replicas.setFeeding(false);
        link = new PrimaryLink(server, primary, dialer, history, replicas, promotion);
        server.role().setReplica(true);
        server.config().set(Settings.REPLICAOF, Optional.of(primary));
    }
}
