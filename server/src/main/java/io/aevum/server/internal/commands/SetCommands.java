package io.aevum.server.internal.commands;

import io.aevum.server.internal.clients.CommandTable;

/** Sets. */
public final class SetCommands {
    private SetCommands() {}

    public static void register(CommandTable table) {}
}
