package io.aevum.server.internal.dispatch;

import io.aevum.server.internal.catalog.Command;
import io.aevum.server.internal.catalog.CommandFlag;
import io.aevum.server.internal.catalog.CommandTable;
import io.aevum.server.internal.client.Client;
import io.aevum.server.internal.client.Transaction;
import io.aevum.server.internal.cluster.SlotRules;
import io.aevum.server.internal.coordination.BlockedClients;
import io.aevum.server.internal.coordination.WatchedKeys;
import io.aevum.server.internal.keyspace.ServerClock;
import io.aevum.server.internal.protocol.CommandException;
import io.aevum.server.internal.protocol.Request;
import java.lang.System.Logger.Level;
import org.jspecify.annotations.Nullable;

/**
 * Decides what becomes of a parsed request. It looks the command up, and then refuses it, postpones it during a pause,
 * queues it in a transaction, or has the {@link CommandRunner} run it.
 */
public final class Dispatcher {
    private final CommandTable table;
    private final Admission admission;
    private final ClientPause pause;
    private final CommandRunner runner;
    private final BlockedClients blockedClients;
    private final WatchedKeys watchedKeys;
    private final ServerClock clock;
    private final System.Logger log;
    private final WarningThrottle httpWarnings;

    public Dispatcher(
            CommandTable table,
            Admission admission,
            ClientPause pause,
            CommandRunner runner,
            BlockedClients blockedClients,
            WatchedKeys watchedKeys,
            ServerClock clock,
            System.Logger log) {
        this.table = table;
        this.admission = admission;
        this.pause = pause;
        this.runner = runner;
        this.blockedClients = blockedClients;
        this.watchedKeys = watchedKeys;
        this.clock = clock;
        this.log = log;
        this.httpWarnings = new WarningThrottle(clock);
    }

    /** Drops what a client has in progress: a postponed request, a blocking command, a transaction. */
    public void release(Client client) {
        pause.forget(client);
        blockedClients.release(client);
        watchedKeys.endTransaction(client);
    }

    /** Takes a request that has come from a client's connection. */
    void execute(Client client, Request request) {
        execute(client, table.find(request), request);
    }

    /** Like {@link #execute(Client, Request)}, for a request that has been looked up in the {@link #table} already. */
    void execute(Client client, @Nullable Command command, Request request) {
        dispatch(client, command, request);
        if (client.isHeld()) {
            client.connection().countHeldRequest(request);
        }
    }

    CommandTable table() {
        return table;
    }

    /** Whether a primary's commands may run: not during a pause, and not from inside a slow script. */
    boolean isReadyForPrimary() {
        return !pause.isInForce() && !admission.isBusy();
    }

    /** Takes a request from this replica's primary. The primary has admitted it, so it is not checked again. */
    void executeFromPrimary(Client primary, Request request) {
        Command command;
        try {
            command = ReplaySource.PRIMARY.find(table, request);
        } catch (CommandException e) {
            refuse(primary, null, e.reply());
            return;
        }
        primary.setLastCommand(command);
        if (!admission.makeRoomForPrimary(primary, command)) {
            refuse(primary, command, CommandException.NO_ROOM);
            return;
        }
        queueOrRun(primary, command, request);
        blockedClients.serveReady();
    }

    private void dispatch(Client client, @Nullable Command command, Request request) {
        client.setLastCommand(command);
        if (client.isReplicationPeer()) {
            dispatchFromReplica(client, command, request);
            return;
        }
        if (command == null && isHttp(request)) {
            closeHttp(client);
            return;
        }
        String refusal = command == null
                ? table.unknown(request, client.reply().isStyle8())
                : admission.refusal(client, command, request);
        if (command != null && refusal == null && !admission.isBusy() && pause.postpones(client, command, request)) {
            postpone(client, request.lasting());
            return;
        }
        boolean muted = client.takeReplySuppression();
        if (muted) {
            client.connection().setMuted(true);
        }
        if (refusal != null) {
            noteRefusedDebugger(client, request);
            refuse(client, command, refusal);
        } else if (command != null) {
            queueOrRun(client, command, request);
        }
        if (muted) {
            client.connection().setMuted(false);
        }
        if (!admission.isBusy()) {
            blockedClients.serveReady();
        }
    }

    /**
     * A replica may send only REPLCONF, which has no reply. A reply to anything else would corrupt the stream that the
     * replica is being sent.
     */
    private void dispatchFromReplica(Client replica, @Nullable Command command, Request request) {
        if (command != null && command.name().equals("replconf")) {
            queueOrRun(replica, command, request);
        } else {
            log.log(Level.WARNING, "Closed a replica that sent something other than REPLCONF: " + replica.describe());
            replica.connection().close();
        }
    }

    private void refuse(Client client, @Nullable Command command, String error) {
        if (command != null) {
            command.statistics().countRejection();
        }
        if (command != null && command.is(CommandFlag.RUNS_QUEUE)) {
            watchedKeys.endTransaction(client);
            String abort = "EXECABORT Transaction discarded because of: " + error.replaceFirst("^ERR ", "");
            client.reply().error(error.equals(SlotRules.CROSS_SLOT) ? error : abort);
            return;
        }
        Transaction transaction = client.transaction();
        if (transaction != null) {
            transaction.markAborted();
        }
        client.reply().error(error);
    }

    /** redis-cli runs its script whyever SCRIPT DEBUG was refused, so the guard must hold after an ACL's refusal too. */
    private static void noteRefusedDebugger(Client client, Request request) {
        if (request.count() == 3
                && request.get(0).is("SCRIPT")
                && request.get(1).is("DEBUG")) {
            client.setExpectsDebugger(!request.get(2).is("NO"));
        }
    }

    private void queueOrRun(Client client, Command command, Request request) {
        if (client.transaction() != null && !command.is(CommandFlag.NEVER_QUEUED)) {
            client.enqueue(command, request);
            client.reply().status("QUEUED");
        } else {
            runner.run(client, command, request);
        }
    }

    private void postpone(Client client, Request request) {
        client.setHeld(true);
        pause.postpone(client, () -> {
            client.setHeld(false);
            if (client.connection().isOpen()) {
                clock.refresh();
                dispatch(client, table.find(request), request);
                client.connection().resume();
            }
        });
    }

    /** A web page can make a browser post to any port, and the body's lines would be taken for inline commands. */
    private static boolean isHttp(Request request) {
        return request.get(0).is("POST") || request.get(0).is("Host:");
    }

    private void closeHttp(Client client) {
        client.connection().close();
        if (httpWarnings.mayWarn()) {
            log.log(
                    Level.WARNING,
                    "Closed " + client.peer().address() + ", which sent an HTTP request. This may be"
                            + " an attempt to reach the server through a browser or a proxy");
        }
    }
}
