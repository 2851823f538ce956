package io.aevum.server.internal.commands;

import io.aevum.server.internal.clients.CommandTable;

/** SORT. */
public final class SortCommand {
    private SortCommand() {}

    public static void register(CommandTable table) {}
}
