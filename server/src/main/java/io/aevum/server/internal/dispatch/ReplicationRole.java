package io.aevum.server.internal.dispatch;

import io.aevum.server.internal.config.Config;
import io.aevum.server.internal.config.HostAndPort;
import io.aevum.server.internal.config.Settings;
import io.aevum.server.internal.keyspace.Changes;
import java.util.function.IntSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Whether the server is a primary or a replica, and which commands that forbids. The {@code replication} package keeps
 * it up to date, and {@link Admission} reads it.
 */
public final class ReplicationRole {
    private final Config config;
    private final Changes changes;
    private IntSupplier goodReplicas = () -> 0;
    private boolean linkUp;

    public ReplicationRole(Config config, Changes changes) {
        this.config = config;
        this.changes = changes;
    }

    public boolean isReplica() {
        return changes.isFollowing();
    }

    public void setReplica(boolean replica) {
        changes.setFollowing(replica);
    }

    /** Says whether a replica is getting its primary's stream. */
    public void setLinkUp(boolean linked) {
        this.linkUp = linked;
    }

    /** Sets the function that counts the replicas within {@code min-replicas-max-lag}. */
    public void countGoodReplicasWith(IntSupplier counter) {
        goodReplicas = counter;
    }

    /** Whether {@code min-replicas-to-write} is in force. */
    public boolean needsReplicas() {
        return config.get(Settings.MIN_REPLICAS_TO_WRITE) > 0 && config.get(Settings.MIN_REPLICAS_MAX_LAG) > 0;
    }

    /** Whether the running command is the primary's, and so may not be refused. */
    boolean isReplaying() {
        return changes.isReplaying();
    }

    /** Whether the data may be out of date, and the settings say not to serve it then. */
    boolean isStale() {
        return isReplica() && !linkUp && !config.get(Settings.REPLICA_SERVE_STALE_DATA);
    }

    /** Valkey's error that sends a client from a replica to its primary. */
    String redirection() {
        HostAndPort primary = config.get(Settings.REPLICAOF).orElseThrow();
        return "REDIRECT " + primary.host() + ":" + primary.port();
    }

    @Nullable
    String writeRefusal() {
        if (isReplica()) {
            return config.get(Settings.REPLICA_READ_ONLY)
                    ? "READONLY You can't write against a read only replica."
                    : null;
        }
        return needsReplicas() && goodReplicas.getAsInt() < config.get(Settings.MIN_REPLICAS_TO_WRITE)
                ? "NOREPLICAS Not enough good replicas to write."
                : null;
    }
}
