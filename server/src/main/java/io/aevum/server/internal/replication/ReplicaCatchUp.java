package io.aevum.server.internal.replication;

import io.aevum.server.internal.dispatch.ClientPause;
import java.util.List;
import java.util.OptionalLong;
import java.util.concurrent.TimeUnit;

/** Holds writes back so that the replicas can reach the end of the stream, before a failover or a shutdown. */
public final class ReplicaCatchUp {
    private final Replicas replicas;
    private final ReplicationHistory history;
    private final long startNanos = System.nanoTime();
    private final Runnable releaseWrites;

    /** Read when it is first needed, between commands: the transaction that began this may write more. */
    private OptionalLong end = OptionalLong.empty();

    ReplicaCatchUp(Replicas replicas, ReplicationHistory history, ClientPause pause) {
        this.replicas = replicas;
        this.history = history;
        this.releaseWrites = pause.holdWrites();
        replicas.askForAcks();
    }

    public long millisSoFar() {
        return TimeUnit.NANOSECONDS.toMillis(System.nanoTime() - startNanos);
    }

    /** The replicas that may lack some write. */
    public List<Replica> laggingReplicas() {
        return replicas.all().stream()
                .filter(replica -> !replica.isSnapshotOnly() && !isReachedBy(replica))
                .toList();
    }

    /** Lets writes go on. Call it once. */
    public void end() {
        releaseWrites.run();
    }

    boolean isReachedBy(Replica replica) {
        if (end.isEmpty()) {
            end = OptionalLong.of(history.offset());
        }
        return replica.hasReached(end.getAsLong());
    }
}
