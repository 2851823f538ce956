package io.aevum.server.internal.commands;

import static io.aevum.server.internal.clients.Flag.ADMIN;
import static io.aevum.server.internal.clients.Flag.ALLOW_BUSY;
import static io.aevum.server.internal.clients.Flag.LOADING;
import static io.aevum.server.internal.clients.Flag.NOSCRIPT;
import static io.aevum.server.internal.clients.Flag.NO_MULTI;
import static io.aevum.server.internal.clients.Flag.STALE;

import io.aevum.server.internal.clients.Client;
import io.aevum.server.internal.clients.CommandTable;
import io.aevum.server.internal.protocol.CommandException;
import io.aevum.server.internal.protocol.Request;
import java.util.EnumSet;
import java.util.Set;

/** SHUTDOWN. */
public final class ShutdownCommand {
    private enum Option {
        NOSAVE,
        SAVE,
        NOW,
        FORCE,
        ABORT
    }

    private final Runnable shutDown;

    /** Takes what closes every connection and ends the server. */
    public ShutdownCommand(Runnable shutDown) {
        this.shutDown = shutDown;
    }

    public void register(CommandTable table) {
        table.family("server")
                .add("shutdown", -1, this::shutdown)
                .flags(ADMIN, NOSCRIPT, LOADING, STALE, NO_MULTI, ALLOW_BUSY)
                .doc("1.0.0", "[NOSAVE | SAVE] [NOW] [FORCE] [ABORT]", "Stops the server.");
    }

    private void shutdown(Client client, Request request) {
        Set<Option> options = EnumSet.noneOf(Option.class);
        while (request.hasNext()) {
            options.add(request.nextOf(Option.class));
        }
        if ((options.contains(Option.ABORT) && options.size() > 1)
                || (options.contains(Option.SAVE) && options.contains(Option.NOSAVE))) {
            throw CommandException.syntax();
        }
        if (options.contains(Option.ABORT)) {
            throw new CommandException("ERR No shutdown in progress.");
        }
        if (options.contains(Option.SAVE) && !options.contains(Option.FORCE)) {
            throw new CommandException("ERR Errors trying to SHUTDOWN. Aevum does not keep data on disk yet.");
        }
        shutDown.run();
    }
}
