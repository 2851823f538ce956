package io.aevum.server.internal.commands;

import io.aevum.server.internal.clients.Blocking;
import io.aevum.server.internal.clients.CommandTable;

/** Sorted sets. */
public final class SortedSetCommands {
    private SortedSetCommands() {}

    public static void register(CommandTable table, Blocking blocking) {}
}
