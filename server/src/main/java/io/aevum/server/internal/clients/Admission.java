package io.aevum.server.internal.clients;

import io.aevum.server.internal.keyspace.Eviction;
import io.aevum.server.internal.protocol.CommandException;
import io.aevum.server.internal.protocol.Request;
import org.jspecify.annotations.Nullable;

/** Whether a known command may run: the checks that the table's flags call for, in the order that Redis makes them. */
public final class Admission {
    private final Eviction eviction;
    private final Readiness readiness;

    public Admission(Eviction eviction, Readiness readiness) {
        this.readiness = readiness;
        this.eviction = eviction;
    }

    /** The error to refuse it with, or null. */
    @Nullable
    String refusal(Client client, Command command, Request request) {
        if (!command.acceptsCount(request.count())) {
            return CommandException.wrongArity(command.name()).reply();
        }
        if (command.is(Flag.NO_AUTH)) {
            return refusalInState(client, command);
        }
        if (client.needsAuthentication()) {
            return "NOAUTH Authentication required.";
        }
        if (client.transaction() != null && command.is(Flag.NO_MULTI)) {
            return "ERR Command not allowed inside a transaction";
        }
        String denied = client.user().refusal(client, command, request);
        return denied != null ? denied : refusalInState(client, command);
    }

    /** Whether running the command now means running one with the flag: EXEC stands for all that is queued. */
    static boolean involves(Client client, Command command, Flag flag) {
        Transaction transaction = client.transaction();
        return command.is(flag) || (transaction != null && command.is(Flag.RUNS_QUEUE) && transaction.includes(flag));
    }

    private @Nullable String refusalInState(Client client, Command command) {
        if (!readiness.isLoading() && !eviction.makeRoom() && needsMemory(client, command)) {
            return "OOM command not allowed when used memory > 'maxmemory'.";
        }
        String diskError = readiness.writeRefusal();
        // PING fails too, so that whatever watches the server notices.
        if (diskError != null
                && (involves(client, command, Flag.WRITE) || command.name().equals("ping"))) {
            return diskError;
        }
        if (client.type() == ClientType.PUBSUB && !client.reply().isResp3() && !command.is(Flag.IN_SUBSCRIPTION)) {
            return "ERR Can't execute '" + command.name() + "': only (P|S)SUBSCRIBE / (P|S)UNSUBSCRIBE / PING / QUIT /"
                    + " RESET are allowed in this context";
        }
        if (readiness.isLoading() && (!command.is(Flag.LOADING) || command.is(Flag.RUNS_QUEUE))) {
            return "LOADING Redis is loading the dataset in memory";
        }
        if (client.isMonitor()
                && (command.is(Flag.READONLY) || command.is(Flag.WRITE) || command.is(Flag.MAY_REPLICATE))) {
            return "ERR Replica can't interact with the keyspace";
        }
        return null;
    }

    /** Any command takes memory to queue. */
    private static boolean needsMemory(Client client, Command command) {
        return involves(client, command, Flag.DENYOOM)
                || (client.transaction() != null && !command.is(Flag.NEVER_QUEUED));
    }
}
