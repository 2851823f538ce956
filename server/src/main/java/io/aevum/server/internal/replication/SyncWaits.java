package io.aevum.server.internal.replication;

import io.aevum.server.internal.client.Client;
import io.aevum.server.internal.config.Config;
import io.aevum.server.internal.config.Settings;
import io.aevum.server.internal.coordination.BlockedClients;
import io.aevum.server.internal.protocol.CommandException;
import io.aevum.server.internal.protocol.Reply;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * The clients that WAITAOF for their writes to be synced to the append-only file, here and on replicas. Waiting causes no
 * sync: {@code appendfsync} alone decides when one happens.
 */
public final class SyncWaits {
    private static final String LOG_IS_OFF =
            "ERR WAITAOF cannot be used when numlocal is set but appendonly is disabled.";

    private record Wait(boolean local, long logOffset, long replicas, long replicationOffset) {}

    private final Config config;
    private final ReplicationStorage storage;
    private final Replicas replicas;
    private final ReplicationHistory history;
    private final BlockedClients blockedClients;
    private final Map<Client, Wait> waits = new LinkedHashMap<>();

    /** The lowest offset of the log that a client is waiting for, so that a turn need not ask about every wait. */
    private long nextLogOffset = Long.MAX_VALUE;

    private boolean hasNews;

    SyncWaits(
            ReplicationContext context, Replicas replicas, ReplicationHistory history, BlockedClients blockedClients) {
        this.config = context.config();
        this.storage = context.storage();
        this.replicas = replicas;
        this.history = history;
        this.blockedClients = blockedClients;
        config.onChange(List.of(Settings.APPENDONLY), this::recheck);
    }

    /** Replies with how many copies are synced, here and on replicas, once that is enough or the time has run out. */
    public void await(Client client, boolean local, long wantedReplicas, long timeoutMillis) {
        if (local && !config.get(Settings.APPENDONLY)) {
            throw new CommandException(LOG_IS_OFF);
        }
        // The client's offset may be from a history that a full sync has since replaced.
        Wait wait = new Wait(
                local, client.logOffset(), wantedReplicas, Math.min(client.replicationOffset(), history.offset()));
        if (isOver(wait) || !client.mayBlock()) {
            report(client.reply(), wait);
            return;
        }
        waits.put(client, wait);
        watchLog(wait);
        blockedClients.hold(client, timeoutMillis, reply -> report(reply, wait), () -> waits.remove(client));
        if (wantedReplicas > 0) {
            replicas.askForAcks();
        }
    }

    /** Has the waits looked at again, because a replica has said how far it has synced, or the log was turned off. */
    public void recheck() {
        hasNews = !waits.isEmpty();
    }

    /** Whether {@link #serve} may have a client to answer. */
    boolean hasWork() {
        return hasNews || (nextLogOffset != Long.MAX_VALUE && storage.hasSynced(nextLogOffset));
    }

    /** Called from beforeSleep. */
    void serve() {
        if (hasWork()) {
            hasNews = false;
            nextLogOffset = Long.MAX_VALUE;
            new LinkedHashMap<>(waits).forEach(this::serve);
        }
    }

    private void serve(Client client, Wait wait) {
        if (wait.local && !config.get(Settings.APPENDONLY)) {
            blockedClients.interrupt(client, LOG_IS_OFF);
        } else if (isOver(wait)) {
            blockedClients.answer(client, reply -> report(reply, wait));
        } else {
            watchLog(wait);
        }
    }

    private void watchLog(Wait wait) {
        if (wait.local && !storage.hasSynced(wait.logOffset)) {
            nextLogOffset = Math.min(nextLogOffset, wait.logOffset);
        }
    }

    private boolean isOver(Wait wait) {
        return (!wait.local || storage.hasSynced(wait.logOffset))
                && replicas.countSyncedAt(wait.replicationOffset) >= wait.replicas;
    }

    private void report(Reply reply, Wait wait) {
        reply.array(2);
        reply.integer(storage.hasSynced(wait.logOffset));
        reply.integer(replicas.countSyncedAt(wait.replicationOffset));
    }
}
