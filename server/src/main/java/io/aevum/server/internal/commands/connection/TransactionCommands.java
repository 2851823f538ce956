package io.aevum.server.internal.commands.connection;

import static io.aevum.server.internal.catalog.CommandFlag.ALLOW_BUSY;
import static io.aevum.server.internal.catalog.CommandFlag.FAST;
import static io.aevum.server.internal.catalog.CommandFlag.LOADING;
import static io.aevum.server.internal.catalog.CommandFlag.NEVER_QUEUED;
import static io.aevum.server.internal.catalog.CommandFlag.NOSCRIPT;
import static io.aevum.server.internal.catalog.CommandFlag.RUNS_QUEUE;
import static io.aevum.server.internal.catalog.CommandFlag.SKIP_SLOWLOG;
import static io.aevum.server.internal.catalog.CommandFlag.STALE;

import io.aevum.server.internal.catalog.AclCategory;
import io.aevum.server.internal.catalog.KeyFlag;
import io.aevum.server.internal.catalog.KeySpec;
import io.aevum.server.internal.client.Client;
import io.aevum.server.internal.client.Transaction;
import io.aevum.server.internal.coordination.WatchedKeys;
import io.aevum.server.internal.dispatch.CommandRegistry;
import io.aevum.server.internal.dispatch.CommandRunner;
import io.aevum.server.internal.protocol.CommandException;
import io.aevum.server.internal.protocol.Request;

/** MULTI, EXEC and WATCH. */
public final class TransactionCommands {
    private final CommandRunner runner;
    private final WatchedKeys watchedKeys;

    public TransactionCommands(CommandRunner runner, WatchedKeys watchedKeys) {
        this.runner = runner;
        this.watchedKeys = watchedKeys;
    }

    public void register(CommandRegistry registry) {
        CommandRegistry.Family family = registry.family("transactions", AclCategory.TRANSACTION);
        family.add("multi", 1, TransactionCommands::multi)
                .flags(NOSCRIPT, LOADING, STALE, FAST, ALLOW_BUSY, NEVER_QUEUED)
                .doc("1.2.0", "", "Starts to queue commands.");
        family.add("exec", 1, this::exec)
                .flags(NOSCRIPT, LOADING, STALE, SKIP_SLOWLOG, NEVER_QUEUED, RUNS_QUEUE)
                .doc("1.2.0", "", "Runs the queued commands, with nothing in between.");
        family.add("discard", 1, this::discard)
                .flags(NOSCRIPT, LOADING, STALE, FAST, ALLOW_BUSY, NEVER_QUEUED)
                .doc("2.0.0", "", "Drops the queued commands.");
        family.add("watch", -2, this::watch)
                .flags(NOSCRIPT, LOADING, STALE, FAST, ALLOW_BUSY, NEVER_QUEUED)
                .keys(KeySpec.from(1, KeyFlag.RO))
                .doc("2.2.0", "key ...", "Makes the next EXEC fail if any of the keys changes first.");
        family.add("unwatch", 1, this::unwatch)
                .flags(NOSCRIPT, LOADING, STALE, FAST, ALLOW_BUSY)
                .doc("2.2.0", "", "Stops watching keys.");
    }

    private static void multi(Client client, Request request) {
        if (client.transaction() != null) {
            throw new CommandException("ERR MULTI calls can not be nested");
        }
        client.beginTransaction();
        client.reply().ok();
    }

    private void exec(Client client, Request request) {
        Transaction transaction = client.transaction();
        if (transaction == null) {
            throw new CommandException("ERR EXEC without MULTI");
        }
        boolean touched = watchedKeys.isTouched(client);
        watchedKeys.endTransaction(client);
        if (transaction.isAborted()) {
            throw new CommandException("EXECABORT Transaction discarded because of previous errors.");
        }
        if (touched) {
            client.reply().nilArray();
            return;
        }
        runner.runTransaction(client, transaction);
    }

    private void discard(Client client, Request request) {
        if (client.transaction() == null) {
            throw new CommandException("ERR DISCARD without MULTI");
        }
        watchedKeys.endTransaction(client);
        client.reply().ok();
    }

    private void watch(Client client, Request request) {
        if (client.transaction() != null) {
            throw new CommandException("ERR WATCH inside MULTI is not allowed");
        }
        while (request.hasNext()) {
            watchedKeys.watch(client, request.next());
        }
        client.reply().ok();
    }

    private void unwatch(Client client, Request request) {
        watchedKeys.unwatchAll(client);
        client.reply().ok();
    }
}
