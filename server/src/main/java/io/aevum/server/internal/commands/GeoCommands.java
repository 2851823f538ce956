package io.aevum.server.internal.commands;

import io.aevum.server.internal.clients.CommandTable;

/** Sorted sets as places on the Earth. */
public final class GeoCommands {
    private GeoCommands() {}

    public static void register(CommandTable table) {}
}
