package io.aevum.server.internal.wiring;

import io.aevum.server.internal.commands.connection.PubSubCommands;
import io.aevum.server.internal.commands.connection.TrackingCommands;
import io.aevum.server.internal.config.Config;
import io.aevum.server.internal.coordination.KeyspaceNotifications;
import io.aevum.server.internal.coordination.PubSub;
import io.aevum.server.internal.coordination.PubSub.Space;
import io.aevum.server.internal.coordination.Tracking;
import io.aevum.server.internal.dispatch.Clients;
import io.aevum.server.internal.dispatch.CommandRegistry;
import io.aevum.server.internal.keyspace.Changes;

/** Joins what tells clients things unasked to the rest of a server: pub/sub, keyspace events and tracking. */
final class MessagingWiring {
    private final Clients clients;
    private final PubSub pubSub = new PubSub();
    private final Tracking tracking;

    MessagingWiring(Config config, Changes changes, Clients clients) {
        this.clients = clients;
        this.tracking = new Tracking(config, changes, clients);
        KeyspaceNotifications.install(config, changes, pubSub);
        clients.onRelease(pubSub::release);
        clients.onRelease(tracking::disable);
    }

    void install(CommandRegistry commands, AccessWiring access, MonitoringWiring monitoring) {
        new PubSubCommands(pubSub).register(commands);
        new TrackingCommands(tracking, clients).register(commands);
        access.onRulesChanged(pubSub::enforcePermissions);
        monitoring.addFields("Clients", fields -> fields.add("tracking_clients", tracking.clientCount()));
        monitoring.addFields("Stats", fields -> {
            fields.add("pubsub_channels", pubSub.names(Space.CHANNEL).size());
            fields.add("pubsub_patterns", pubSub.names(Space.PATTERN).size());
            fields.add("pubsubshard_channels", pubSub.names(Space.SHARD_CHANNEL).size());
            fields.add("tracking_total_keys", tracking.keyCount());
            fields.add("tracking_total_items", tracking.itemCount());
            fields.add("tracking_total_prefixes", tracking.prefixCount());
        });
    }

    void broadcastInvalidations() {
        tracking.beforeSleep();
    }
}
