package io.aevum.server.internal.commands.admin;

import static io.aevum.server.internal.catalog.CommandFlag.ADMIN;
import static io.aevum.server.internal.catalog.CommandFlag.ALLOW_BUSY;
import static io.aevum.server.internal.catalog.CommandFlag.LOADING;
import static io.aevum.server.internal.catalog.CommandFlag.NOSCRIPT;
import static io.aevum.server.internal.catalog.CommandFlag.NO_MULTI;
import static io.aevum.server.internal.catalog.CommandFlag.STALE;

import io.aevum.server.internal.client.Client;
import io.aevum.server.internal.config.ShutdownOption;
import io.aevum.server.internal.dispatch.CommandRegistry;
import io.aevum.server.internal.protocol.CommandException;
import io.aevum.server.internal.protocol.Request;
import java.util.EnumSet;
import java.util.Set;

/** SHUTDOWN. */
public final class ShutdownCommand {
    /** What ends the server. */
    public interface Stopper {
        /** Closes every connection and ends the server, now or once the replicas have caught up, or replies why not. */
        void stopFor(Client client, Set<ShutdownOption> options);

        /** Calls off a shutdown that is waiting for replicas, and returns whether there was one. */
        boolean abort();
    }

    private final Stopper stopper;

    public ShutdownCommand(Stopper stopper) {
        this.stopper = stopper;
    }

    public void register(CommandRegistry registry) {
        registry.family("server")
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
        if (!abort) {
            stopper.stopFor(client, options);
        } else if (stopper.abort()) {
            client.reply().ok();
        } else {
            throw new CommandException("ERR No shutdown in progress.");
        }
    }
}
