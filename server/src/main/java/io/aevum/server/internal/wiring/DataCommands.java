package io.aevum.server.internal.wiring;

import io.aevum.server.internal.catalog.CommandTable;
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
import io.aevum.server.internal.keyspace.Keyspace;

/** Fills the table with the families of commands that work on keys. */
final class DataCommands {
    private DataCommands() {}

    static void register(CommandTable table, Config config, Keyspace keyspace, BlockedClients blockedClients) {
        KeyCommands.register(table);
        ExpiryCommands.register(table);
        ObjectCommands.register(table);
        new KeyTransferCommands(keyspace).register(table);
        new DatabaseCommands(keyspace).register(table);
        new StringCommands(config).register(table);
        new CounterCommands().register(table);
        new LcsCommand(config).register(table);
        HashCommands.register(table);
        ListCommands.register(table, blockedClients);
        SetCommands.register(table);
        SortedSetCommands.register(table, blockedClients);
        StreamCommands.register(table, blockedClients, config);
        BitmapCommands.register(table, config);
        HyperLogLogCommands.register(table, config);
        GeoCommands.register(table);
        SortCommand.register(table);
    }
}
