package io.aevum.server.internal.replication;

import io.aevum.server.internal.bytes.RandomId;
import io.aevum.server.internal.client.Client;
import io.aevum.server.internal.client.ClientRegistry;
import io.aevum.server.internal.client.ClientType;
import io.aevum.server.internal.client.Propagation;
import io.aevum.server.internal.config.Config;
import io.aevum.server.internal.config.Settings;
import io.aevum.server.internal.dispatch.ReplicationRole;
import io.aevum.server.internal.keyspace.ServerClock;
import io.aevum.server.internal.transport.ServerStatistics;
import io.aevum.server.internal.transport.ServerStatistics.Counter;
import java.lang.System.Logger.Level;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * This server's replicas, and the sending of the backlog to them. A primary fills the backlog with its own changes. A
 * replica passes its primary's bytes on unchanged, so that an offset means the same all along a chain.
 */
public final class Replicas {
    private static final String PING = "*1\r\n$4\r\nping\r\n";
    private static final String GETACK = "*3\r\n$8\r\nREPLCONF\r\n$6\r\nGETACK\r\n$1\r\n*\r\n";

    private final ClientRegistry clients;
    private final Config config;
    private final ServerClock clock;
    private final Propagation propagation;
    private final ReplicationRole role;
    private final ServerStatistics statistics;
    private final ReplicationHistory history;
    private final System.Logger log;
    private final Map<Client, Replica> known = new HashMap<>();
    private final List<Replica> attached = new ArrayList<>();
    private final FullSyncScheduler fullSyncs;
    private @Nullable BacklogFeed feed;
    private boolean acksWanted;
    private long secondsSincePing;
    private long secondsAlone;

    Replicas(ReplicationContext context, ReplicationHistory history, ClientRegistry clients, Propagation propagation) {
        this.clients = clients;
        this.config = context.config();
        this.clock = context.keyspace().clock();
        this.propagation = propagation;
        this.role = context.role();
        this.statistics = context.statistics();
        this.history = history;
        this.log = context.log();
        this.fullSyncs = new FullSyncScheduler(config, context.storage().snapshotter(), history, attached, log);
        clients.onRelease(this::release);
        role.countGoodReplicasWith(this::countGood);
    }

    /** Those that have asked for the stream, from the oldest to the newest. */
    public List<Replica> all() {
        return attached.stream()
                .filter(replica -> replica.client().connection().isOpen())
                .toList();
    }

    /** What is known of a client as a replica, which it may be about to become. */
    public Replica of(Client client) {
        return known.computeIfAbsent(client, ignored -> new Replica(client, clock));
    }

    /** How many have acknowledged within {@code min-replicas-max-lag}. */
    public int countGood() {
        int count = 0;
        for (int i = 0; i < attached.size(); i++) {
            count += attached.get(i).isWithin(config.get(Settings.MIN_REPLICAS_MAX_LAG)) ? 1 : 0;
        }
        return count;
    }

    /** PSYNC, from a replica that has {@code offset} bytes of the stream with that id. */
    public void psync(Client client, String id, long offset) {
        if (history.canContinueFrom(id, offset) && !of(client).isSnapshotOnly()) {
            attach(client).continueFrom(history.id(), offset);
            statistics.add(Counter.PARTIAL_SYNCS, 1);
            log.log(Level.INFO, "Replica " + of(client) + " goes on from offset " + offset);
        } else {
            statistics.add(Counter.REFUSED_PARTIAL_SYNCS, id.equals("?") ? 0 : 1);
            awaitSnapshot(client, true);
        }
    }

    /** SYNC. */
    public void sync(Client client) {
        awaitSnapshot(client, false);
    }

    /** Has the replicas say how far they have got, rather than at their next second. */
    void askForAcks() {
        acksWanted = true;
    }

    int countSyncedAt(long offset) {
        return (int)
                attached.stream().filter(replica -> replica.hasSynced(offset)).count();
    }

    int countAt(long offset) {
        return (int)
                attached.stream().filter(replica -> replica.hasReached(offset)).count();
    }

    /** Starts or stops adding this server's own changes to the backlog. */
    void setFeeding(boolean feeding) {
        feed = feeding && history.hasBacklog() ? new BacklogFeed(history.backlog(), this::onLoss) : null;
        secondsAlone = 0;
        propagation.setBacklog(feed);
    }

    /** Closes every replica. Each reconnects by itself and sends PSYNC again. */
    void dropAll() {
        attached.forEach(replica -> replica.client().connection().close());
        attached.clear();
    }

    /** Gives the history up, so that every replica needs a full sync. */
    void forgetHistory() {
        setFeeding(false);
        dropAll();
        history.forget();
    }

    /**
     * Asks for acknowledgements if any are wanted, and starts a full sync if one is due. Called from beforeSleep,
     * between commands.
     */
    void prepare() {
        if (acksWanted) {
            acksWanted = false;
            inject(GETACK);
        }
        if (fullSyncs.startIfDue() && feed != null) {
            feed.forgetSelection();
        }
    }

    /**
     * Sends each replica what it lacks, and trims the backlog. Called from beforeSleep, after the append-only file has
     * been written.
     */
    void send() {
        fullSyncs.refill();
        if (history.hasBacklog()) {
            SharedStreamBuffer backlog = history.backlog();
            long keepFrom = backlog.end() - Math.min(config.get(Settings.REPL_BACKLOG_SIZE), ClientType.MAX_BACKLOG);
            for (int i = 0; i < attached.size(); i++) {
                attached.get(i).send(backlog);
                keepFrom = Math.min(keepFrom, attached.get(i).neededFrom());
            }
            backlog.trimTo(keepFrom);
        }
        fullSyncs.refill();
    }

    /** Whether {@link #send} would have something to do, though no socket is going to say so. */
    boolean canSendMore() {
        for (int i = 0; i < attached.size(); i++) {
            if (attached.get(i).canBeSentMore(history.backlog())) {
                return true;
            }
        }
        return false;
    }

    /**
     * Pings and times out the replicas, and frees a backlog that none has used for too long. Called from serverCron.
     *
     * @param mayPing false while a failover or shutdown waits for the replicas, because a ping would move the
     *     offset
     */
    void eachSecond(boolean mayPing) {
        if (mayPing && ++secondsSincePing >= config.get(Settings.REPL_PING_REPLICA_PERIOD)) {
            secondsSincePing = 0;
            inject(PING);
        }
        for (Replica replica : attached) {
            replica.keepAlive();
            if (replica.hasTimedOut(config.get(Settings.REPL_TIMEOUT))) {
                log.log(Level.WARNING, "Closed replica " + replica + ", which passed repl-timeout");
                replica.client().connection().close();
            }
        }
        secondsAlone = attached.isEmpty() ? secondsAlone + 1 : 0;
        long timeToLive = config.get(Settings.REPL_BACKLOG_TTL);
        if (feed != null && timeToLive > 0 && secondsAlone > timeToLive) {
            forgetHistory();
        }
    }

    void close() {
        fullSyncs.close();
    }

    private void awaitSnapshot(Client client, boolean byPsync) {
        if (!history.hasBacklog()) {
            history.begin(RandomId.next(), history.offset());
            setFeeding(!role.isReplica());
        }
        attach(client).awaitSnapshot(byPsync);
        statistics.add(Counter.FULL_SYNCS, 1);
    }

    private Replica attach(Client client) {
        Replica replica = of(client);
        clients.convertToReplica(client); // This releases it from every feature, this one too.
        known.put(client, replica);
        attached.add(replica);
        if (config.get(Settings.REPL_DISABLE_TCP_NODELAY)) {
            client.connection().enableNagle();
        }
        return replica;
    }

    private void release(Client client) {
        Replica replica = known.remove(client);
        if (replica != null && attached.remove(replica)) {
            log.log(Level.INFO, "Replica " + replica + " has gone");
        }
    }

    private void inject(String command) {
        if (feed != null && !attached.isEmpty()) {
            feed.inject(command);
        }
    }

    private void onLoss() {
        forgetHistory();
        log.log(Level.WARNING, "The heap had no room for a change in the backlog, so every replica needs a full sync");
    }
}
