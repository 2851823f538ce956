package io.aevum.server.internal.commands;

import io.aevum.server.internal.clients.CommandTable;
import io.aevum.server.internal.config.Config;

/** Strings as arrays of bits. */
public final class BitmapCommands {
    private BitmapCommands() {}

    public static void register(CommandTable table, Config config) {}
}
