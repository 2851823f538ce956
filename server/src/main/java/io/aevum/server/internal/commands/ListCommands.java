package io.aevum.server.internal.commands;

import io.aevum.server.internal.clients.Blocking;
import io.aevum.server.internal.clients.CommandTable;

/** Lists. */
public final class ListCommands {
    private ListCommands() {}

    public static void register(CommandTable table, Blocking blocking) {}
}
