package io.aevum.server.internal.clients;

import io.aevum.server.internal.clients.Statistics.Counter;
import io.aevum.server.internal.keyspace.ServerClock;
import io.aevum.server.internal.protocol.CommandException;
import io.aevum.server.internal.protocol.Request;
import java.lang.System.Logger.Level;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** Takes a parsed request to its handler: look up, check, call, count. */
public final class Dispatcher {
    private static final long WARNING_INTERVAL_NANOS = TimeUnit.MINUTES.toNanos(1);

    private final CommandTable table;
    private final ServerClock clock;
    private final Statistics statistics;
    private final Pause pause;
    private final CommandObserver observer;
    private final System.Logger log;
    private long nextWarningNanos;

    public Dispatcher(
            CommandTable table,
            ServerClock clock,
            Statistics statistics,
            Pause pause,
            CommandObserver observer,
            System.Logger log) {
        this.table = table;
        this.clock = clock;
        this.statistics = statistics;
        this.pause = pause;
        this.observer = observer;
        this.log = log;
        this.nextWarningNanos = clock.nanos();
    }

    void dispatch(Client client, Request request) {
        Command command = table.find(request);
        client.setLastCommand(command);
        if (command == null && isHttp(request)) {
            closeHttp(client);
            return;
        }
        String refusal = command == null ? table.unknown(request) : refusal(client, command, request);
        if (command != null && refusal == null && pause.holds(command)) {
            postpone(client, request.lasting());
            return;
        }
        boolean muted = client.takeReplySuppression();
        if (muted) {
            client.traffic().setMuted(true);
        }
        if (refusal != null) {
            refuse(client, command, refusal);
        } else if (command != null) {
            call(client, command, request);
        }
        if (muted) {
            client.traffic().setMuted(false);
        }
    }

    void forget(Client client) {
        pause.forget(client);
    }

    /** The checks, in the order in which Redis makes them. */
    private static @Nullable String refusal(Client client, Command command, Request request) {
        if (!command.acceptsCount(request.count())) {
            return CommandException.wrongArity(command.name()).reply();
        }
        if (command.is(Flag.NO_AUTH)) {
            return null;
        }
        if (client.needsAuthentication()) {
            return "NOAUTH Authentication required.";
        }
        String denied = client.user().refusal(client, command, request);
        if (denied != null) {
            return denied;
        }
        if (client.isMonitor() && (command.is(Flag.READONLY) || command.is(Flag.WRITE))) {
            return "ERR Replica can't interact with the keyspace";
        }
        return null;
    }

    private static void refuse(Client client, @Nullable Command command, String error) {
        if (command != null) {
            command.statistics().rejectedCalls++;
        }
        client.reply().error(error);
    }

    private void call(Client client, Command command, Request request) {
        CommandStatistics counters = command.statistics();
        long repliedBefore = client.reply().mark();
        try {
            command.handler().handle(client, request.from(command.nameLength()));
        } catch (CommandException e) {
            counters.failedCalls++;
            client.reply().error(e.reply());
        } catch (RuntimeException | OutOfMemoryError e) {
            counters.failedCalls++;
            recover(client, command, e, client.reply().mark() == repliedBefore);
        }
        long nanos = clock.tick();
        counters.calls++;
        counters.nanos += nanos;
        statistics.add(Counter.COMMANDS, 1);
        observer.afterCommand(client, command, request, nanos);
    }

    /** After part of a reply there is no way to say that the rest will not come, except by closing. */
    private void recover(Client client, Command command, Throwable failure, boolean nothingReplied) {
        boolean outOfMemory = failure instanceof OutOfMemoryError;
        if (!nothingReplied) {
            client.traffic().close();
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
            if (client.traffic().isOpen()) {
                clock.refresh();
                dispatch(client, request);
                client.traffic().resume();
            }
        });
    }

    /** A web page can make a browser post to any port, and the body's lines would be taken for inline commands. */
    private static boolean isHttp(Request request) {
        return request.get(0).is("POST") || request.get(0).is("Host:");
    }

    private void closeHttp(Client client) {
        client.traffic().close();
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
