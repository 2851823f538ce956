package io.aevum.server.internal.replication;

import io.aevum.server.internal.client.Client;
import io.aevum.server.internal.coordination.BlockedClients;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** The clients that WAIT for replicas to confirm their writes. */
public final class AcknowledgementWaits {
    private record Wait(long offset, long replicas) {}

    private final Replicas replicas;
    private final ReplicationHistory history;
    private final BlockedClients blockedClients;
    private final Map<Client, Wait> waits = new LinkedHashMap<>();
    private boolean acknowledged;

    AcknowledgementWaits(Replicas replicas, ReplicationHistory history, BlockedClients blockedClients) {
        this.replicas = replicas;
        this.history = history;
        this.blockedClients = blockedClients;
    }

    /** Replies with how many replicas have the client's writes, once that is enough or the time has run out. */
    public void await(Client client, long wanted, long timeoutMillis) {
        // The client's offset may be from a history that a full sync has since replaced.
        long offset = Math.min(client.replicationOffset(), history.offset());
        if (replicas.countAt(offset) >= wanted || !client.mayBlock()) {
            client.reply().integer(replicas.countAt(offset));
            return;
        }
        waits.put(client, new Wait(offset, wanted));
        blockedClients.hold(
                client, timeoutMillis, reply -> reply.integer(replicas.countAt(offset)), () -> waits.remove(client));
        replicas.askForAcks();
    }

    /** A replica has said how far it has got. */
    public void onAcknowledgement() {
        acknowledged = true;
    }

    /** Answers the clients for which enough replicas have now acknowledged. Called from beforeSleep. */
    void serve() {
        if (acknowledged && !waits.isEmpty()) {
            List.copyOf(waits.entrySet()).forEach(entry -> serve(entry.getKey(), entry.getValue()));
        }
        acknowledged = false;
    }

    private void serve(Client client, Wait wait) {
        int count = replicas.countAt(wait.offset);
        if (count >= wait.replicas) {
            blockedClients.answer(client, reply -> reply.integer(count));
        }
    }
}
