package io.aevum.server.internal.commands.admin;

import static io.aevum.server.internal.catalog.CommandFlag.ADMIN;
import static io.aevum.server.internal.catalog.CommandFlag.LOADING;
import static io.aevum.server.internal.catalog.CommandFlag.NOSCRIPT;
import static io.aevum.server.internal.catalog.CommandFlag.STALE;

import io.aevum.server.internal.bytes.Slice;
import io.aevum.server.internal.client.Client;
import io.aevum.server.internal.commands.support.Subcommands;
import io.aevum.server.internal.config.Config;
import io.aevum.server.internal.config.Settings;
import io.aevum.server.internal.dispatch.CommandRegistry;
import io.aevum.server.internal.protocol.CommandException;
import io.aevum.server.internal.protocol.Request;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.TimeUnit;

/** DEBUG, with the subcommands that do not depend on Redis's insides. */
public final class DebugCommand {
    private static final List<String> HELP = List.of(
            "DEBUG <subcommand> [<arg> [value] [opt] ...]. Subcommands are:",
            "ERROR <text>",
            "    Replies with that error.",
            "RELOAD [NOSAVE] [NOFLUSH] [MERGE]",
            "    Saves a snapshot, empties the server and loads the snapshot.",
            "SLEEP <seconds>",
            "    Stops the whole server for that long. Fractions are allowed.",
            "HELP",
            "    Lists the subcommands.");

    private final Config config;
    private final Reloader reloader;

    /** Reads the snapshot file again. */
    @FunctionalInterface
    public interface Reloader {
        void reload(boolean saveFirst, boolean flushFirst);
    }

    public DebugCommand(Config config, Reloader reloader) {
        this.reloader = reloader;
        this.config = config;
    }

    public void register(CommandRegistry registry) {
        registry.family("server")
                .add("debug", -2, this::debug)
                .flags(ADMIN, NOSCRIPT, LOADING, STALE)
                .doc("1.0.0", "", "Helps to test clients and monitoring.");
    }

    /** The error for a command that only the config file can allow. */
    static CommandException notAllowed(String command) {
        return new CommandException(
                "ERR " + command + " command not allowed. If the enable-" + command.toLowerCase(Locale.ROOT)
                        + "-command option is set to \"local\", you can run it from a local connection, otherwise you need to"
                        + " set this option in the configuration file, and then restart the server.");
    }

    private void debug(Client client, Request request) {
        if (!client.peer().isAllowedBy(config.get(Settings.ENABLE_DEBUG_COMMAND))) {
            throw notAllowed("DEBUG");
        }
        Slice subcommand = request.next();
        if (subcommand.is("SLEEP") && request.remaining() == 1) {
            sleep(request.next());
            client.reply().ok();
        } else if (subcommand.is("RELOAD")) {
            reload(request);
            client.reply().ok();
        } else if (subcommand.is("ERROR") && request.remaining() == 1) {
            throw new CommandException(request.next().toString());
        } else if (subcommand.is("HELP") && !request.hasNext()) {
            client.reply().array(HELP.size());
            HELP.forEach(client.reply()::status);
        } else {
            throw Subcommands.misuse(request);
        }
    }

    /**
     * DEBUG RELOAD. MERGE is accepted and has no effect: after a flush there is nothing to merge with, and under
     * NOFLUSH a loaded key always replaces one of the same name.
     */
    private void reload(Request request) {
        boolean save = true;
        boolean flush = true;
        while (request.hasNext()) {
            if (request.accept("NOSAVE")) {
                save = false;
            } else if (request.accept("NOFLUSH")) {
                flush = false;
            } else if (!request.accept("MERGE")) {
                throw new CommandException("ERR DEBUG RELOAD only supports the MERGE, NOFLUSH and NOSAVE options.");
            }
        }
        reloader.reload(save, flush);
    }

    private static void sleep(Slice seconds) {
        try {
            TimeUnit.NANOSECONDS.sleep((long) (parseOrZero(seconds) * 1e9));
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }

    /** What is not a number is no error, as in Redis. */
    private static double parseOrZero(Slice number) {
        try {
            return Double.parseDouble(number.toString());
        } catch (NumberFormatException e) {
            return 0;
        }
    }
}
