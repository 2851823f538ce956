package io.aevum.server.internal.wiring;

import io.aevum.server.internal.clients.Blocking;
import io.aevum.server.internal.clients.CommandTable;
import io.aevum.server.internal.commands.BitmapCommands;
import io.aevum.server.internal.commands.CounterCommands;
import io.aevum.server.internal.commands.DatabaseCommands;
import io.aevum.server.internal.commands.ExpiryCommands;
import io.aevum.server.internal.commands.GeoCommands;
import io.aevum.server.internal.commands.HashCommands;
import io.aevum.server.internal.commands.HyperLogLogCommands;
import io.aevum.server.internal.commands.KeyCommands;
import io.aevum.server.internal.commands.LcsCommand;
import io.aevum.server.internal.commands.ListCommands;
import io.aevum.server.internal.commands.ObjectCommands;
import io.aevum.server.internal.commands.SetCommands;
import io.aevum.server.internal.commands.SortCommand;
import io.aevum.server.internal.commands.SortedSetCommands;
import io.aevum.server.internal.commands.StreamCommands;
import io.aevum.server.internal.commands.StringCommands;
import io.aevum.server.internal.commands.TransferCommands;
import io.aevum.server.internal.config.Config;
import io.aevum.server.internal.keyspace.Keyspace;

/** Fills the table with the families of commands that work on keys. */
final class DataCommands {
    private DataCommands() {}

    static void register(CommandTable table, Config config, Keyspace keyspace, Blocking blocking) {
        KeyCommands.register(table);
        ExpiryCommands.register(table);
        ObjectCommands.register(table);
        new TransferCommands(keyspace).register(table);
        new DatabaseCommands(keyspace).register(table);
        new StringCommands(config).register(table);
        new CounterCommands().register(table);
        new LcsCommand(config).register(table);
        HashCommands.register(table);
        ListCommands.register(table, blocking);
        SetCommands.register(table);
        SortedSetCommands.register(table, blocking);
        StreamCommands.register(table, blocking, config);
        BitmapCommands.register(table, config);
        HyperLogLogCommands.register(table, config);
        GeoCommands.register(table);
        SortCommand.register(table);
    }
}
