package io.aevum.server.internal.commands.admin;

import static io.aevum.server.internal.catalog.CommandFlag.ADMIN;
import static io.aevum.server.internal.catalog.CommandFlag.FAST;
import static io.aevum.server.internal.catalog.CommandFlag.LOADING;
import static io.aevum.server.internal.catalog.CommandFlag.NOSCRIPT;
import static io.aevum.server.internal.catalog.CommandFlag.NO_ASYNC_LOADING;
import static io.aevum.server.internal.catalog.CommandFlag.NO_MULTI;
import static io.aevum.server.internal.catalog.CommandFlag.STALE;

import io.aevum.server.internal.catalog.AclCategory;
import io.aevum.server.internal.client.Client;
import io.aevum.server.internal.commands.support.CommandTips;
import io.aevum.server.internal.dispatch.CommandRegistry;
import io.aevum.server.internal.persistence.AppendOnlyFile;
import io.aevum.server.internal.persistence.RdbSaver;
import io.aevum.server.internal.persistence.Snapshotter;
import io.aevum.server.internal.protocol.CommandException;
import io.aevum.server.internal.protocol.Request;

/**
 * The commands that save a snapshot or rewrite the append-only file. Inside a transaction the work is scheduled for
 * after its end, so that the file never holds half of one.
 */
public final class PersistenceCommands {
    private final RdbSaver saver;
    private final AppendOnlyFile appendOnly;
    private final Snapshotter snapshotter;

    public PersistenceCommands(RdbSaver saver, AppendOnlyFile appendOnly, Snapshotter snapshotter) {
        this.saver = saver;
        this.appendOnly = appendOnly;
        this.snapshotter = snapshotter;
    }

    public void register(CommandRegistry registry) {
        CommandRegistry.Family family = registry.family("server");
        family.add("save", 1, this::save)
                .flags(ADMIN, NOSCRIPT, NO_ASYNC_LOADING, NO_MULTI)
                .doc("1.0.0", "", "Saves a snapshot, while every client waits.");
        family.add("bgsave", -1, this::bgsave)
                .flags(ADMIN, NOSCRIPT, NO_ASYNC_LOADING)
                .doc("1.0.0", "[SCHEDULE]", "Starts to save a snapshot in the background.");
        family.add("bgrewriteaof", 1, this::bgrewriteaof)
                .flags(ADMIN, NOSCRIPT, NO_ASYNC_LOADING)
                .doc("1.0.0", "", "Starts to replace the append-only file with a snapshot.");
        family.add("lastsave", 1, (client, request) -> client.reply().integer(saver.lastSaveSeconds()))
                .flags(LOADING, STALE, FAST)
                .in(AclCategory.ADMIN, AclCategory.DANGEROUS)
                .tips(CommandTips.VARIES)
                .doc("1.0.0", "", "Returns when a snapshot was last saved, in Unix seconds.");
    }

    private void save(Client client, Request request) {
        refuseWhileSaving();
        if (!saver.saveNow()) {
            throw failed();
        }
        client.reply().ok();
    }

    private void bgsave(Client client, Request request) {
        boolean maySchedule = request.accept("SCHEDULE") || !client.mayBlock();
        request.expectEnd();
        refuseWhileSaving();
        if (!snapshotter.isBusy() && client.mayBlock()) {
            if (!saver.start()) {
                throw failed();
            }
            client.reply().status("Background saving started");
        } else if (maySchedule) {
            saver.schedule();
            client.reply().status("Background saving scheduled");
        } else {
            throw new CommandException("ERR Another child process is active (AOF?): can't BGSAVE right now. Use BGSAVE"
                    + " SCHEDULE in order to schedule a BGSAVE whenever possible.");
        }
    }

    private void bgrewriteaof(Client client, Request request) {
        if (appendOnly.rewrites().isRunning()) {
            throw new CommandException("ERR Background append only file rewriting already in progress");
        }
        if (snapshotter.isBusy() || !client.mayBlock()) {
            appendOnly.scheduleRewrite();
            client.reply().status("Background append only file rewriting scheduled");
        } else if (appendOnly.startRewrite()) {
            client.reply().status("Background append only file rewriting started");
        } else {
            throw new CommandException(
                    "ERR Can't execute an AOF background rewriting. Please check the server logs for more information.");
        }
    }

    private void refuseWhileSaving() {
        if (saver.attempts().isRunning()) {
            throw new CommandException("ERR Background save already in progress");
        }
    }

    private static CommandException failed() {
        return new CommandException("ERR The snapshot could not be saved: see the server's log");
    }
}
