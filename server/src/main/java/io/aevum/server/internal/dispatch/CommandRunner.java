package io.aevum.server.internal.dispatch;

import io.aevum.server.internal.catalog.Command;
import io.aevum.server.internal.catalog.CommandFlag;
import io.aevum.server.internal.client.Client;
import io.aevum.server.internal.client.ClientRegistry;
import io.aevum.server.internal.client.ClientType;
import io.aevum.server.internal.client.Propagation;
import io.aevum.server.internal.client.TrackingOptions;
import io.aevum.server.internal.client.Transaction;
import io.aevum.server.internal.coordination.Tracking;
import io.aevum.server.internal.keyspace.ServerClock;
import io.aevum.server.internal.protocol.CommandException;
import io.aevum.server.internal.protocol.Request;
import io.aevum.server.internal.structures.ValueStore;
import io.aevum.server.internal.transport.ServerStatistics;
import io.aevum.server.internal.transport.ServerStatistics.Counter;
import java.lang.System.Logger.Level;
import org.jspecify.annotations.Nullable;

/**
 * Runs commands that have been admitted. Around each handler it does what every command needs: turns a failure into an
 * error reply, propagates the changes, remembers tracked keys, and counts and times the call.
 */
public final class CommandRunner {
    private final CommandRegistry commands;
    private final ClientRegistry clients;
    private final ValueStore values;
    private final ServerClock clock;
    private final ServerStatistics statistics;
    private final Propagation propagation;
    private final Tracking tracking;
    private final CommandObserver observer;
    private final System.Logger log;
    private final WarningThrottle outOfMemoryWarnings;

    public CommandRunner(
            CommandRegistry commands,
            ClientRegistry clients,
            ValueStore values,
            ServerClock clock,
            ServerStatistics statistics,
            Propagation propagation,
            Tracking tracking,
            CommandObserver observer,
            System.Logger log) {
        this.commands = commands;
        this.clients = clients;
        this.values = values;
        this.clock = clock;
        this.statistics = statistics;
        this.propagation = propagation;
        this.tracking = tracking;
        this.observer = observer;
        this.log = log;
        this.outOfMemoryWarnings = new WarningThrottle(clock);
    }

    /** Runs a transaction's commands. The clock stands still for them all, so no key expires in between. */
    public void runTransaction(Client client, Transaction transaction) {
        boolean runsScript = transaction.includes(CommandFlag.SKIP_MONITOR);
        Runnable releaseReplies = runsScript ? client.connection().withholdReplies() : () -> {};
        try {
            client.reply().array(transaction.size());
            transaction.drainTo((command, request) -> runQueued(client, command, request));
        } finally {
            releaseReplies.run();
        }
    }

    /** Runs a command that a client has sent. It and all that it runs in turn are propagated as one unit. */
    void run(Client client, Command command, Request request) {
        long interrupted = clients.runningClientId();
        clients.setRunningClientId(client.id());
        client.beginCommand();
        propagation.beginUnit();
        try {
            call(client, command, request);
        } finally {
            propagation.endUnit();
            clients.setRunningClientId(interrupted);
        }
        if (client.isHeld()) {
            client.rememberBlockedCommand(command, request);
        }
        long nanos = clock.tick();
        statistics.add(Counter.COMMAND_NANOS, nanos);
        record(client, command, request, nanos);
        client.endCommand();
        TrackingOptions options = client.trackingOptions();
        if (options != null && client.transaction() == null && !command.name().startsWith("client|")) {
            options.setCachingOverridden(false);
        }
    }

    /** Runs a command as a script's own client. The keys that it reads are tracked for the script's caller. */
    void runFromScript(
            Client client,
            @Nullable Client caller,
            Command command,
            Request request,
            boolean logged,
            boolean replicated) {
        propagation.setTargets(logged, replicated);
        try {
            runNested(client, command, request);
        } finally {
            propagation.setTargets(true, true);
        }
        if (caller != null) {
            tracking.rememberReads(caller, command, request);
        }
    }

    private void runQueued(Client client, Command command, Request request) {
        String refusal = client.user().refusalInTransaction(client, command, request);
        if (refusal != null) {
            client.reply().error(refusal);
            return;
        }
        runNested(client, command, request);
    }

    private void runNested(Client client, Command command, Request request) {
        long start = System.nanoTime();
        boolean wasNested = client.setNested(true);
        call(client, command, request);
        client.setNested(wasNested);
        record(client, command, request, System.nanoTime() - start);
    }

    private void call(Client client, Command command, Request request) {
        commands.table().restoreName(command, request);
        if (command.is(CommandFlag.SKIP_MONITOR)) {
            observer.beforeScript(client, command, request);
        }
        long repliedBefore = client.reply().mark();
        boolean noTouch = client.isNoTouch();
        if (noTouch) {
            client.db().setCountingUses(command.name().equals("touch"));
        }
        long checkpoint = client.reply().checkpoint();
        try {
            commands.invoke(client, command, request);
        } catch (CommandException e) {
            command.statistics().countFailure();
            client.reply().error(e.reply());
        } catch (RuntimeException | OutOfMemoryError e) {
            command.statistics().countFailure();
            if (propagation.afterFailure(e)) {
                log.log(
                        Level.WARNING,
                        "'" + command.name()
                                + "' failed half way, so the append-only file and the replicas need a new snapshot");
            }
            recover(
                    client,
                    command,
                    e,
                    client.reply().mark() == repliedBefore
                            || (!command.is(CommandFlag.RUNS_QUEUE)
                                    && client.reply().retract(checkpoint)));
        } finally {
            if (noTouch) {
                client.db().setCountingUses(true);
            }
        }
        propagation.afterCall(client.db(), request);
        tracking.rememberReads(client, command, request);
    }

    /** The observer is the last to read the request, whose large arguments may be stored values by now. */
    private void record(Client client, Command command, Request request, long nanos) {
        command.statistics().countCall(nanos);
        statistics.add(Counter.COMMANDS, 1);
        client.countCommand();
        observer.afterCommand(client, command, request, nanos);
        values.endCommand();
    }

    /**
     * Answers for a handler that failed unexpectedly. If part of its reply has left, RESP has no way to abandon
     * that, so the connection is closed.
     */
    private void recover(Client client, Command command, Throwable failure, boolean nothingReplied) {
        boolean outOfMemory = failure instanceof OutOfMemoryError;
        if (!nothingReplied && client.peer().isScript()) {
            throw new CommandException("ERR '" + command.name() + "' failed in the middle of its reply");
        } else if (!nothingReplied && client.type() != ClientType.MASTER) {
            client.connection().close();
        } else if (outOfMemory) {
            client.reply().error(CommandException.NO_ROOM);
        } else {
            client.reply().error("ERR internal error in '" + command.name() + "': see the server's log");
        }
        if (!outOfMemory) {
            log.log(Level.ERROR, "The command '" + command.name() + "' failed", failure);
        } else if (outOfMemoryWarnings.mayWarn()) {
            log.log(Level.WARNING, "The heap had no room for a '" + command.name() + "' command");
        }
    }
}
