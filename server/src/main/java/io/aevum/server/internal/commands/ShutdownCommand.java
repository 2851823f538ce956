package io.aevum.server.internal.commands;

import static io.aevum.server.internal.clients.Flag.ADMIN;
import static io.aevum.server.internal.clients.Flag.ALLOW_BUSY;
import static io.aevum.server.internal.clients.Flag.LOADING;
import static io.aevum.server.internal.clients.Flag.NOSCRIPT;
import static io.aevum.server.internal.clients.Flag.NO_MULTI;
import static io.aevum.server.internal.clients.Flag.STALE;

import io.aevum.server.internal.clients.Client;
import io.aevum.server.internal.clients.CommandTable;
import io.aevum.server.internal.config.ShutdownOption;
import io.aevum.server.internal.protocol.CommandException;
import io.aevum.server.internal.protocol.Request;
import java.util.EnumSet;
import java.util.Set;
import java.util.function.Predicate;

/** SHUTDOWN. */
public final class ShutdownCommand {
    private final Predicate<Set<ShutdownOption>> shutDown;

    /** Takes what puts the data on the disk, closes every connection and ends the server, or else returns false. */
    public ShutdownCommand(Predicate<Set<ShutdownOption>> shutDown) {
        this.shutDown = shutDown;
    }

    public void register(CommandTable table) {
        table.family("server")
                .add("shutdown", -1, this::shutdown)
                .flags(ADMIN, NOSCRIPT, LOADING, STALE, NO_MULTI, ALLOW_BUSY)
                .doc("1.0.0", "[NOSAVE | SAVE] [NOW] [FORCE] [ABORT]", "Stops the server.");
    }

    private void shutdown(Client client, Request request) {
        Set<ShutdownOption> options = EnumSet.noneOf(ShutdownOption.class);
        boolean abort = false;
        while (request.hasNext()) {
            if (request.accept("ABORT")) {
                abort = true;
            } else {
                options.add(request.nextOf(ShutdownOption.class));
            }
        }
        if ((abort && !options.isEmpty())
                || (options.contains(ShutdownOption.SAVE) && options.contains(ShutdownOption.NOSAVE))) {
            throw CommandException.syntax();
        }
        if (abort) {
            throw new CommandException("ERR No shutdown in progress.");
        }
        if (!shutDown.test(options)) {
            throw new CommandException("ERR Errors trying to SHUTDOWN. Check logs.");
        }
    }
}
