package io.aevum.server.internal.commands;

import static io.aevum.server.internal.clients.Flag.ADMIN;
import static io.aevum.server.internal.clients.Flag.LOADING;
import static io.aevum.server.internal.clients.Flag.NOSCRIPT;
import static io.aevum.server.internal.clients.Flag.STALE;

import io.aevum.server.internal.bytes.Glob;
import io.aevum.server.internal.bytes.Slice;
import io.aevum.server.internal.clients.Client;
import io.aevum.server.internal.clients.CommandTable;
import io.aevum.server.internal.config.Config;
import io.aevum.server.internal.config.Setting;
import io.aevum.server.internal.config.Settings;
import io.aevum.server.internal.protocol.Request;
import java.util.Map;
import java.util.TreeMap;

/** CONFIG: the settings, over the wire. */
public final class ConfigCommands {
    private final Config config;

    @SuppressWarnings("UnusedVariable")
    public ConfigCommands(Config config, Runnable resetStatistics, System.Logger log) {
        this.config = config;
    }

    public void register(CommandTable table) {
        CommandTable.Family family = Containers.declare(table, "server", "config", "2.0.0", "Works with the settings.");
        family.add("config|get", -3, this::get)
                .flags(ADMIN, NOSCRIPT, LOADING, STALE)
                .doc("2.0.0", "parameter:pattern ...", "Returns the settings whose names match.");
    }

    private void get(Client client, Request request) {
        Map<String, String> found = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
        while (request.hasNext()) {
            Slice pattern = request.next();
            for (Setting<?> setting : Settings.all()) {
                // A name that is spelled out comes back in the spelling that it was asked for in.
                if (pattern.is(setting.name())) {
                    found.putIfAbsent(pattern.toString(), config.text(setting));
                } else if (Glob.matchesIgnoringCase(pattern, Slice.of(setting.name()))) {
                    found.putIfAbsent(setting.name(), config.text(setting));
                }
            }
        }
        client.reply().map(found.size());
        found.forEach((name, value) -> client.reply().field(name).bulk(value));
    }
}
