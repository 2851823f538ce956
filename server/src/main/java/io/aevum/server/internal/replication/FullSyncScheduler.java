package io.aevum.server.internal.replication;

import io.aevum.server.internal.config.Config;
import io.aevum.server.internal.config.FileErrors;
import io.aevum.server.internal.config.Settings;
import io.aevum.server.internal.persistence.Snapshotter;
import io.aevum.server.internal.rdb.RdbReader;
import java.io.IOException;
import java.lang.System.Logger.Level;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;

/** Starts snapshots for the replicas that wait for one, and keeps those in progress supplied. */
final class FullSyncScheduler {
    private final Config config;
    private final Snapshotter snapshotter;
    private final ReplicationHistory history;
    private final List<Replica> replicas;
    private final System.Logger log;
    private final List<OutgoingFullSync> running = new ArrayList<>();

    /** Takes a live view of the replicas. */
    FullSyncScheduler(
            Config config,
            Snapshotter snapshotter,
            ReplicationHistory history,
            List<Replica> replicas,
            System.Logger log) {
        this.config = config;
        this.snapshotter = snapshotter;
        this.history = history;
        this.replicas = replicas;
        this.log = log;
    }

    /**
     * Starts a snapshot if a replica is due one. Call it only between commands. Returns whether it did, in which case
     * the stream must SELECT its database again.
     */
    boolean startIfDue() {
        for (int i = 0; i < replicas.size() && !snapshotter.isBusy(); i++) {
            if (replicas.get(i).isAwaitingSnapshot()) {
                return startIfDue(replicas.get(i));
            }
        }
        return false;
    }

    /** Frees the bytes that every receiver has been sent, and lets the snapshots produce more. */
    void refill() {
        for (int i = running.size() - 1; i >= 0; i--) {
            OutgoingFullSync sync = running.get(i);
            OptionalLong sentToAll =
                    receivers(sync).stream().mapToLong(Replica::snapshotSent).min();
            try {
                if (sentToAll.isPresent()) {
                    sync.refill(sentToAll.getAsLong());
                } else {
                    running.remove(i).close();
                }
            } catch (IOException | OutOfMemoryError e) {
                fail(receivers(sync), e.toString());
            }
            snapshotter.resume();
        }
    }

    void close() {
        running.forEach(OutgoingFullSync::close);
        running.clear();
    }

    /** A diskless snapshot cannot be joined once it has begun, so it waits a little for others. */
    private boolean startIfDue(Replica first) {
        List<Replica> group = replicas.stream()
                .filter(replica -> replica.isAwaitingSnapshot()
                        && replica.scope() == first.scope()
                        && replica.isValkey() == first.isValkey())
                .toList();
        boolean diskless =
                config.get(Settings.REPL_DISKLESS_SYNC) && group.stream().allMatch(Replica::supportsDiskless);
        int enough = config.get(Settings.REPL_DISKLESS_SYNC_MAX_REPLICAS);
        if (diskless
                && first.lagSeconds() < config.get(Settings.REPL_DISKLESS_SYNC_DELAY)
                && (enough == 0 || group.size() < enough)) {
            return false;
        }
        try {
            start(new OutgoingFullSync(diskless, config.get(Settings.DIR), first.isValkey()), group, first.scope());
            return true;
        } catch (IOException e) {
            fail(group, FileErrors.cause(e));
            return false;
        }
    }

    private void start(OutgoingFullSync sync, List<Replica> group, Snapshotter.Scope scope) {
        log.log(Level.INFO, "Starting a " + (sync.isDiskless() ? "diskless " : "") + "full sync for " + group);
        running.add(sync);
        group.forEach(replica -> replica.beginSnapshot(sync, history.id(), history.offset()));
        snapshotter.start(
                sync, scope, Map.of(RdbReader.STREAM_DATABASE, history.databaseIndex()), outcome -> end(sync, outcome));
    }

    private void end(OutgoingFullSync sync, @Nullable IOException outcome) {
        if (outcome == null) {
            sync.onSnapshotEnded();
        } else {
            fail(receivers(sync), FileErrors.cause(outcome));
        }
    }

    private List<Replica> receivers(OutgoingFullSync sync) {
        return replicas.stream().filter(replica -> replica.isReceiving(sync)).toList();
    }

    private void fail(List<Replica> group, String cause) {
        for (Replica replica : group) {
            log.log(Level.WARNING, "The full sync of replica " + replica + " failed: " + cause);
            replica.client().connection().close();
        }
    }
}
