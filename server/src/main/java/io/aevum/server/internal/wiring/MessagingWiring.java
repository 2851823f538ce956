package io.aevum.server.internal.wiring;

import io.aevum.server.internal.client.ClientRegistry;
import io.aevum.server.internal.client.SubscriptionKind;
import io.aevum.server.internal.commands.connection.PubSubCommands;
import io.aevum.server.internal.commands.connection.TrackingCommands;
import io.aevum.server.internal.config.Config;
import io.aevum.server.internal.coordination.KeyspaceNotifications;
import io.aevum.server.internal.coordination.PubSub;
import io.aevum.server.internal.coordination.Tracking;
import io.aevum.server.internal.dispatch.CommandRegistry;
import io.aevum.server.internal.keyspace.Changes;

/** Connects pub/sub, keyspace notifications and client-side caching to the rest of a server. */
final class MessagingWiring {
    private final ClientRegistry clients;
    private final PubSub pubSub = new PubSub();
    private final Tracking tracking;

    MessagingWiring(Config config, Changes changes, ClientRegistry clients, Tracking tracking) {
        this.clients = clients;
        this.tracking = tracking;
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
            fields.add("pubsub_channels", pubSub.names(SubscriptionKind.CHANNEL).size());
            fields.add("pubsub_patterns", pubSub.names(SubscriptionKind.PATTERN).size());
            fields.add(
                    "pubsubshard_channels",
                    pubSub.names(SubscriptionKind.SHARD_CHANNEL).size());
            fields.add("tracking_total_keys", tracking.keyCount());
            fields.add("tracking_total_items", tracking.itemCount());
            fields.add("tracking_total_prefixes", tracking.prefixCount());
        });
    }

    void broadcastInvalidations() {
        tracking.beforeSleep();
    }
}
