package io.aevum.server.internal.wiring;

import io.aevum.server.internal.access.UserRules;
import io.aevum.server.internal.bytes.Slice;
import io.aevum.server.internal.client.Propagation;
import io.aevum.server.internal.config.Config;
import io.aevum.server.internal.config.ConfigUpdate;
import io.aevum.server.internal.config.Settings;
import io.aevum.server.internal.keyspace.ActiveExpiry;
import io.aevum.server.internal.keyspace.Keyspace;
import io.aevum.server.internal.protocol.Request;
import io.aevum.server.internal.replication.Replication;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;

/**
 * Takes a running server back to an empty state, for an embedder's tests. Connections stay as they are, since an
 * application's pools and subscriptions outlive a test. Only the loop's thread may call it.
 */
final class ServerReset {
    private final Config config;
    private final Keyspace keyspace;
    private final ActiveExpiry expiry;
    private final ClientWiring clients;
    private final ScriptingWiring scripting;
    private final AccessWiring access;
    private final MonitoringWiring monitoring;
    private final Replication replication;
    private final System.Logger log;

    private final List<CompletableFuture<Void>> requests = new ArrayList<>();
    private KeptSettings kept;

    private record KeptSettings(Config config, Map<String, UserRules> users) {}

    /** Call {@link #keepSettings} once the server has its ports and its users. */
    ServerReset(
            Config config,
            Keyspace keyspace,
            ActiveExpiry expiry,
            ClientWiring clients,
            ScriptingWiring scripting,
            AccessWiring access,
            MonitoringWiring monitoring,
            Replication replication,
            System.Logger log) {
        this.config = config;
        this.keyspace = keyspace;
        this.expiry = expiry;
        this.clients = clients;
        this.scripting = scripting;
        this.access = access;
        this.monitoring = monitoring;
        this.replication = replication;
        this.log = log;
        this.kept = presentSettings();
    }

    /** Makes the present settings and users the ones that a reset returns to. */
    void keepSettings() {
        kept = presentSettings();
    }

    /** The reset follows in {@link #serveRequests}, because this may be called from inside a slow script. */
    void request(CompletableFuture<Void> done) {
        if (kept.config().get(Settings.REPLICAOF).isPresent()) {
            done.completeExceptionally(new IllegalStateException("it is a replica, and its data is its primary's"));
        } else {
            requests.add(done);
        }
    }

    /** Whether a reset is waiting. A slow script then ends, as all that it has written is about to go. */
    boolean isRequested() {
        return !requests.isEmpty();
    }

    /** For beforeSleep, between commands. */
    void serveRequests() {
        if (requests.isEmpty()) {
            return;
        }
        try {
            reset();
            requests.forEach(done -> done.complete(null));
        } catch (RuntimeException | OutOfMemoryError e) {
            requests.forEach(done -> done.completeExceptionally(e));
        }
        requests.clear();
    }

    /** The data goes before the settings, so that no restored limit evicts it and no restored file is written from it. */
    private void reset() {
        if (replication.failover().isRunning()) {
            replication.failover().abort("the server was reset");
        }
        replication.becomePrimary();
        clients.pause.end();
        expiry.setEnabled(true);

        flush();
        ConfigUpdate.revert(config, kept.config(), log);
        access.reset(kept.users(), clients.registry);
        monitoring.reset();
    }

    /** The append-only file and the replicas hear of it as they would of the commands. */
    private void flush() {
        Propagation propagation = clients.propagation;
        propagation.beginUnit();
        try {
            keyspace.flush(keyspace.databases());
            propagation.afterCall(keyspace.database(0), Request.of(List.of(Slice.of("FLUSHALL"))));
            scripting.flush();
            propagation.afterCall(keyspace.database(0), Request.of(List.of(Slice.of("FUNCTION"), Slice.of("FLUSH"))));
        } finally {
            propagation.endUnit();
        }
    }

    private KeptSettings presentSettings() {
        return new KeptSettings(config.copyOfValues(), access.presentUsers());
    }
}
