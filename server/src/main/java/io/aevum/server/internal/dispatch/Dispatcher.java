package io.aevum.server.internal.dispatch;

import io.aevum.core.EventLoop;
import io.aevum.server.internal.catalog.Command;
import io.aevum.server.internal.catalog.CommandFlag;
import io.aevum.server.internal.catalog.CommandTable;
import io.aevum.server.internal.client.Client;
import io.aevum.server.internal.client.Propagation;
import io.aevum.server.internal.client.TrackingOptions;
import io.aevum.server.internal.client.Transaction;
import io.aevum.server.internal.coordination.BlockedClients;
import io.aevum.server.internal.keyspace.Keyspace;
import io.aevum.server.internal.keyspace.ServerClock;
import io.aevum.server.internal.protocol.CommandException;
import io.aevum.server.internal.protocol.Request;
import io.aevum.server.internal.transport.ServerStatistics;
import io.aevum.server.internal.transport.ServerStatistics.Counter;
import java.lang.System.Logger.Level;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** Takes a parsed request to its handler: look up, check, call, count. */
public final class Dispatcher {
    private static final long WARNING_INTERVAL_NANOS = TimeUnit.MINUTES.toNanos(1);

    private static final long NOBODY = 0;

    private final CommandRegistry registry;
    private final CommandTable table;
    private final ServerClock clock;
    private final ServerStatistics statistics;
    private final Admission admission;
    private final ClientPause pause;
    private final Propagation propagation;
    private final BlockedClients blockedClients;
    private final CommandObserver observer;
    private final System.Logger log;
    private long nextWarningNanos;
    private long runningClientId = NOBODY;

    public Dispatcher(
            EventLoop loop,
            CommandRegistry registry,
            Keyspace keyspace,
            ServerStatistics statistics,
            Admission admission,
            CommandObserver observer,
            System.Logger log) {
        this.registry = registry;
        this.table = registry.table();
        this.clock = keyspace.clock();
        this.statistics = statistics;
        this.admission = admission;
        this.pause = new ClientPause(loop, keyspace.changes());
        this.propagation = new Propagation(keyspace.changes());
        this.blockedClients = new BlockedClients(loop, keyspace.changes(), propagation);
        this.observer = observer;
        this.log = log;
        this.nextWarningNanos = clock.nanos();
    }

    public ClientPause pause() {
        return pause;
    }

    public Propagation propagation() {
        return propagation;
    }

    public BlockedClients blockedClients() {
        return blockedClients;
    }

    /** Runs a transaction's commands. The clock stands still for them all, so no key expires in between. */
    public void runTransaction(Client client, Transaction transaction) {
        Runnable release = transaction.includes(CommandFlag.SKIP_MONITOR)
                ? client.connection().withhold()
                : () -> {};
        try {
            client.reply().array(transaction.steps().size());
            transaction.steps().forEach(step -> runQueued(client, step));
        } finally {
            release.run();
        }
    }

    private void runQueued(Client client, Transaction.Step step) {
        String refusal = client.user().refusalInTransaction(client, step.command(), step.request());
        if (refusal != null) {
            client.reply().error(refusal);
            return;
        }
        runNested(client, step.command(), step.request());
    }

    void runNested(Client client, Command command, Request request) {
        long start = System.nanoTime();
        boolean wasNested = client.setNested(true);
        call(client, command, request);
        client.setNested(wasNested);
        record(client, command, request, System.nanoTime() - start);
    }

    CommandRegistry registry() {
        return registry;
    }

    CommandTable table() {
        return table;
    }

    Admission admission() {
        return admission;
    }

    public void dispatch(Client client, Request request) {
        Command command = table.find(request);
        client.setLastCommand(command);
        if (client.isReplicationPeer()) {
            dispatchFromReplica(client, command, request);
            return;
        }
        if (command == null && isHttp(request)) {
            closeHttp(client);
            return;
        }
        String refusal = command == null ? table.unknown(request) : admission.refusal(client, command, request);
        if (command != null && refusal == null && !admission.isBusy() && pause.holds(client, command)) {
            postpone(client, request.lasting());
            return;
        }
        boolean muted = client.takeReplySuppression();
        if (muted) {
            client.connection().setMuted(true);
        }
        if (refusal != null) {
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

    /** The id of the client whose command is running, if one is. */
    public long runningClientId() {
        return runningClientId;
    }

    void forget(Client client) {
        pause.forget(client);
        blockedClients.release(client);
    }

    /** A reply would land in the middle of its stream, so a replica may only say how far it has got. */
    private void dispatchFromReplica(Client replica, @Nullable Command command, Request request) {
        if (command != null && command.name().equals("replconf")) {
            queueOrRun(replica, command, request);
        } else {
            log.log(Level.WARNING, "Closed a replica that sent something other than REPLCONF: " + replica.describe());
            replica.connection().close();
        }
    }

    static void refuse(Client client, @Nullable Command command, String error) {
        if (command != null) {
            command.statistics().rejectedCalls++;
        }
        if (command != null && command.is(CommandFlag.RUNS_QUEUE)) {
            client.endTransaction();
            client.reply().error("EXECABORT Transaction discarded because of: " + error.replaceFirst("^ERR ", ""));
            return;
        }
        Transaction transaction = client.transaction();
        if (transaction != null) {
            transaction.doom();
        }
        client.reply().error(error);
    }

    void queueOrRun(Client client, Command command, Request request) {
        Transaction transaction = client.transaction();
        if (transaction != null && !command.is(CommandFlag.NEVER_QUEUED)) {
            transaction.add(command, request, client.connection());
            client.reply().status("QUEUED");
            return;
        }
        long interrupted = runningClientId;
        runningClientId = client.id();
        client.beginCommand();
        propagation.beginUnit();
        try {
            call(client, command, request);
        } finally {
            propagation.endUnit();
            runningClientId = interrupted;
        }
        record(client, command, request, clock.tick());
        client.endCommand();
        TrackingOptions tracker = client.trackingOptions();
        if (tracker != null && client.transaction() == null && !command.name().startsWith("client|")) {
            tracker.setCachingOverridden(false);
        }
    }

    private void call(Client client, Command command, Request request) {
        if (command.is(CommandFlag.SKIP_MONITOR)) {
            observer.beforeScript(client, command, request);
        }
        long repliedBefore = client.reply().mark();
        try {
            registry.invoke(client, command, request);
        } catch (CommandException e) {
            command.statistics().failedCalls++;
            client.reply().error(e.reply());
        } catch (RuntimeException | OutOfMemoryError e) {
            command.statistics().failedCalls++;
            recover(client, command, e, client.reply().mark() == repliedBefore);
        }
        propagation.afterCall(client.db(), request);
        TrackingOptions tracker = client.trackingOptions();
        if (tracker != null) {
            tracker.afterCall(command, request);
        }
    }

    private void record(Client client, Command command, Request request, long nanos) {
        command.statistics().calls++;
        command.statistics().nanos += nanos;
        statistics.add(Counter.COMMANDS, 1);
        observer.afterCommand(client, command, request, nanos);
    }

    /** After part of a reply there is no way to say that the rest will not come, except by closing. */
    private void recover(Client client, Command command, Throwable failure, boolean nothingReplied) {
        boolean outOfMemory = failure instanceof OutOfMemoryError;
        if (!nothingReplied && client.peer().isScript()) {
            throw new CommandException("ERR '" + command.name() + "' failed in the middle of its reply");
        } else if (!nothingReplied) {
            client.connection().close();
        } else if (outOfMemory) {
            client.reply().error("OOM command not allowed: the heap has no room for it.");
        } else {
            client.reply().error("ERR internal error in '" + command.name() + "': see the server's log");
        }
        if (!outOfMemory) {
            log.log(Level.ERROR, "The command '" + command.name() + "' failed", failure);
        } else if (mayWarn()) {
            log.log(Level.WARNING, "The heap had no room for a '" + command.name() + "' command");
        }
    }

    private void postpone(Client client, Request request) {
        client.setHeld(true);
        pause.postpone(client, () -> {
            client.setHeld(false);
            if (client.connection().isOpen()) {
                clock.refresh();
                dispatch(client, request);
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
        if (mayWarn()) {
            log.log(
                    Level.WARNING,
                    "Closed " + client.peer().address() + ", which sent an HTTP request. This may be"
                            + " an attempt to reach the server through a browser or a proxy");
        }
    }

    /** Keeps a client from flooding the log. */
    private boolean mayWarn() {
        boolean due = clock.nanos() - nextWarningNanos >= 0;
        if (due) {
            nextWarningNanos = clock.nanos() + WARNING_INTERVAL_NANOS;
        }
        return due;
    }
}
