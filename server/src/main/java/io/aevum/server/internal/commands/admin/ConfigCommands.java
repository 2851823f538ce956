package io.aevum.server.internal.commands.admin;

import static io.aevum.server.internal.catalog.CommandFlag.ADMIN;
import static io.aevum.server.internal.catalog.CommandFlag.LOADING;
import static io.aevum.server.internal.catalog.CommandFlag.NOSCRIPT;
import static io.aevum.server.internal.catalog.CommandFlag.STALE;

import io.aevum.server.internal.bytes.Glob;
import io.aevum.server.internal.bytes.Slice;
import io.aevum.server.internal.bytes.Text;
import io.aevum.server.internal.client.Client;
import io.aevum.server.internal.commands.support.CommandTips;
import io.aevum.server.internal.commands.support.Subcommands;
import io.aevum.server.internal.config.Config;
import io.aevum.server.internal.config.ConfigException;
import io.aevum.server.internal.config.ConfigUpdate;
import io.aevum.server.internal.config.FileErrors;
import io.aevum.server.internal.config.Setting;
import io.aevum.server.internal.config.Settings;
import io.aevum.server.internal.config.files.ConfigRewrite;
import io.aevum.server.internal.dispatch.CommandRegistry;
import io.aevum.server.internal.protocol.CommandException;
import io.aevum.server.internal.protocol.Request;
import java.io.IOException;
import java.lang.System.Logger.Level;
import java.nio.file.Path;
import java.util.Map;
import java.util.TreeMap;

/** CONFIG: the settings, over the wire. */
public final class ConfigCommands {
    private static final int LONGER_THAN_ANY_NAME = 128;

    private final Config config;
    private final Runnable resetStatistics;
    private final System.Logger log;

    public ConfigCommands(Config config, Runnable resetStatistics, System.Logger log) {
        this.config = config;
        this.resetStatistics = resetStatistics;
        this.log = log;
    }

    public void register(CommandRegistry registry) {
        CommandRegistry.Family family =
                Subcommands.declare(registry, "server", "config", "2.0.0", "Works with the settings.");
        family.add("config|get", -3, this::get)
                .flags(ADMIN, NOSCRIPT, LOADING, STALE)
                .doc("2.0.0", "parameter:pattern ...", "Returns the settings whose names match.");
        family.add("config|set", -4, this::set)
                .flags(ADMIN, NOSCRIPT, LOADING, STALE)
                .tips(CommandTips.TO_ALL_NODES, CommandTips.ALL_SUCCEED)
                .hides(ConfigCommands::isSecret)
                .doc("2.0.0", "<parameter value> ...", "Changes settings, all of them or none.");
        family.add("config|rewrite", 2, this::rewrite)
                .flags(ADMIN, NOSCRIPT, LOADING, STALE)
                .tips(CommandTips.TO_ALL_NODES, CommandTips.ALL_SUCCEED)
                .doc("2.8.0", "", "Writes the settings now in force to the config file.");
        family.add("config|resetstat", 2, this::resetStatistics)
                .flags(ADMIN, NOSCRIPT, LOADING, STALE)
                .tips(CommandTips.TO_ALL_NODES, CommandTips.ALL_SUCCEED)
                .doc("2.0.0", "", "Sets the counters of INFO back to zero.");
    }

    private void get(Client client, Request request) {
        Map<String, String> found = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
        while (request.hasNext()) {
            Slice pattern = request.next();
            for (Setting<?> setting : Settings.all()) {
                for (String name : setting.names()) {
                    // A name that is spelled out comes back in the spelling that it was asked for in.
                    if (pattern.is(name)) {
                        found.putIfAbsent(pattern.toString(), config.text(setting));
                    } else if (!setting.isHidden() && Glob.matchesIgnoringCase(pattern, Slice.of(name))) {
                        found.putIfAbsent(name, config.text(setting));
                    }
                }
            }
        }
        client.reply().map(found.size());
        found.forEach((name, value) -> client.reply().field(name).bulk(value));
    }

    private void set(Client client, Request request) {
        if (request.remaining() % 2 != 0) {
            throw CommandException.syntax();
        }
        ConfigUpdate update =
                new ConfigUpdate(config, client.peer().isAllowedBy(config.get(Settings.ENABLE_PROTECTED_CONFIGS)));
        try {
            while (request.hasNext()) {
                update.add(request.next().toString(), request.next().toString());
            }
            update.commit(log);
        } catch (ConfigException e) {
            throw new CommandException("ERR " + e.getMessage());
        }
        client.reply().ok();
    }

    private void rewrite(Client client, Request request) {
        Path file = config.file();
        if (file == null) {
            throw new CommandException("ERR The server is running without a config file");
        }
        try {
            ConfigRewrite.save(config, file);
        } catch (IOException e) {
            log.log(Level.WARNING, "Cannot rewrite " + file + ": " + FileErrors.cause(e));
            throw new CommandException("ERR Rewriting config file: " + Text.encode(FileErrors.cause(e)));
        }
        log.log(Level.INFO, "Rewrote " + file);
        client.reply().ok();
    }

    private void resetStatistics(Client client, Request request) {
        resetStatistics.run();
        client.reply().ok();
    }

    /** A word that follows a secret setting's name is hidden even out of place, where a slip may have put it. */
    private static boolean isSecret(Request request, int index) {
        Setting<?> setting = index > 2 ? Settings.find(request.get(index - 1).excerpt(LONGER_THAN_ANY_NAME)) : null;
        return setting != null && setting.isSecret();
    }
}
