package io.aevum.server.internal.wiring;

import io.aevum.server.internal.commands.hashes.FieldExpiryCommands;
import io.aevum.server.internal.commands.hashes.HashCommands;
import io.aevum.server.internal.commands.keys.DatabaseCommands;
import io.aevum.server.internal.commands.keys.ExpiryCommands;
import io.aevum.server.internal.commands.keys.KeyCommands;
import io.aevum.server.internal.commands.keys.KeyTransferCommands;
import io.aevum.server.internal.commands.keys.ObjectCommands;
import io.aevum.server.internal.commands.keys.SortCommand;
import io.aevum.server.internal.commands.lists.ListCommands;
import io.aevum.server.internal.commands.sets.SetCommands;
import io.aevum.server.internal.commands.sortedsets.GeoCommands;
import io.aevum.server.internal.commands.sortedsets.SortedSetCommands;
import io.aevum.server.internal.commands.streams.StreamCommands;
import io.aevum.server.internal.commands.strings.BitmapCommands;
import io.aevum.server.internal.commands.strings.CounterCommands;
import io.aevum.server.internal.commands.strings.HyperLogLogCommands;
import io.aevum.server.internal.commands.strings.LcsCommand;
import io.aevum.server.internal.commands.strings.StringCommands;
import io.aevum.server.internal.config.Config;
import io.aevum.server.internal.coordination.BlockedClients;
import io.aevum.server.internal.dispatch.CommandRegistry;
import io.aevum.server.internal.keyspace.Keyspace;

/** Fills the table with the families of commands that work on keys. */
final class DataCommands {
    private DataCommands() {}

    static void register(CommandRegistry registry, Config config, Keyspace keyspace, BlockedClients blockedClients) {
        KeyCommands.register(registry);
        ExpiryCommands.register(registry);
        ObjectCommands.register(registry, config);
        new KeyTransferCommands(keyspace).register(registry);
        new DatabaseCommands(keyspace).register(registry);
        new StringCommands().register(registry);
        new CounterCommands().register(registry);
        new LcsCommand(config).register(registry);
        HashCommands.register(registry);
        FieldExpiryCommands.register(registry);
        ListCommands.register(registry, blockedClients);
        SetCommands.register(registry);
        SortedSetCommands.register(registry, blockedClients);
        StreamCommands.register(registry, blockedClients, config);
        BitmapCommands.register(registry);
        HyperLogLogCommands.register(registry, config);
        GeoCommands.register(registry);
        SortCommand.register(registry, config);
    }
}
