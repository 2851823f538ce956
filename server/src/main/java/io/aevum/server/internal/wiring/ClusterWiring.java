package io.aevum.server.internal.wiring;

import io.aevum.server.internal.cluster.ClusterNode;
import io.aevum.server.internal.cluster.SlotIndex;
import io.aevum.server.internal.commands.cluster.RestrictedCommands;
import io.aevum.server.internal.commands.cluster.SetUpCommands;
import io.aevum.server.internal.commands.cluster.SlotKeyCommands;
import io.aevum.server.internal.commands.cluster.TopologyCommands;
import io.aevum.server.internal.config.Config;
import io.aevum.server.internal.config.ConfigException;
import io.aevum.server.internal.config.Settings;
import io.aevum.server.internal.dispatch.CommandRegistry;
import io.aevum.server.internal.keyspace.Keyspace;
import java.io.IOException;
import java.util.function.LongSupplier;

/** Joins cluster mode to the rest of a server. A server without that mode uses nothing of it. */
final class ClusterWiring {
    private ClusterWiring() {}

    /** Call it before the keyspace is made. */
    static void adjustSettings(Config config) {
        if (config.get(Settings.REPLICAOF).isPresent()) {
            throw new ConfigException(
                    "replicaof is not allowed with cluster-enabled: Aevum is a cluster of one primary");
        }
        config.set(Settings.DATABASES, 1);
    }

    /** Call it once every command is declared, and before any data is loaded. */
    static void install(
            Config config,
            boolean keepsFiles,
            Keyspace keyspace,
            CommandRegistry commands,
            LongSupplier replicationOffset,
            ServerCron cron)
            throws IOException {
        boolean hasFile = keepsFiles || config.isGiven(Settings.CLUSTER_CONFIG_FILE);
        ClusterNode node = ClusterNode.open(config, hasFile ? config.path(Settings.CLUSTER_CONFIG_FILE) : null);
        SlotIndex index = new SlotIndex(keyspace.database(0), keyspace.clock());
        keyspace.database(0).setMembershipListener(index); // A cluster has neither SWAPDB nor REPLICAOF.
        cron.add("drop the names of slots' keys", 1000, index::dropUnusedNames);

        new TopologyCommands(config, node, replicationOffset).install(commands);
        new SlotKeyCommands(index).install(commands);
        new SetUpCommands(config, node).install(commands);
        RestrictedCommands.install(commands);
    }
}
