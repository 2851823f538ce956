package io.aevum.server.internal.commands;

import io.aevum.server.internal.clients.Blocking;
import io.aevum.server.internal.clients.CommandTable;
import io.aevum.server.internal.config.Config;

/** Streams. */
public final class StreamCommands {
    private StreamCommands() {}

    public static void register(CommandTable table, Blocking blocking, Config config) {}
}
