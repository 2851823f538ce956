package io.aevum.server.internal.commands;

import io.aevum.server.internal.clients.CommandTable;
import io.aevum.server.internal.config.Config;

/** Estimated counts of distinct elements. */
public final class HyperLogLogCommands {
    private HyperLogLogCommands() {}

    public static void register(CommandTable table, Config config) {}
}
