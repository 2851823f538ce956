package io.aevum.server.internal.dispatch;

import io.aevum.server.internal.catalog.Command;
import io.aevum.server.internal.catalog.CommandFlag;
import io.aevum.server.internal.client.Client;
import io.aevum.server.internal.client.ClientType;
import io.aevum.server.internal.client.Transaction;
import io.aevum.server.internal.cluster.SlotRules;
import io.aevum.server.internal.keyspace.Eviction;
import io.aevum.server.internal.protocol.CommandException;
import io.aevum.server.internal.protocol.Request;
import org.jspecify.annotations.Nullable;

/**
 * Decides whether a known command may run now. It checks arity, authentication, ACL rules, memory, the disk and the
 * replication role, in the order in which Redis does.
 */
public final class Admission {
    private static final String LOADING = "LOADING Redis is loading the dataset in memory";

    public static final String STALE =
            "MASTERDOWN Link with MASTER is down and replica-serve-stale-data is set to 'no'.";

    private static final String OUT_OF_MEMORY = "OOM command not allowed when used memory > 'maxmemory'.";

    private final Eviction eviction;
    private final HeapGuard heapGuard;
    private final PersistenceState persistence;

    private final ReplicationRole role;
    private final @Nullable SlotRules slotRules;

    /** Whether memory was within its limit when the last command was admitted. */
    private boolean hadRoom = true;

    private @Nullable String busyError;

    /** The slot rules are null unless the server is in cluster mode. */
    public Admission(
            Eviction eviction, PersistenceState persistence, ReplicationRole role, @Nullable SlotRules slotRules) {
        this.slotRules = slotRules;
        this.role = role;
        this.persistence = persistence;
        this.eviction = eviction;
        this.heapGuard = new HeapGuard(eviction);
    }

    /** Whether a script is taking so long that other clients are being answered from inside it. */
    public boolean isBusy() {
        return busyError != null;
    }

    /** The error that clients get while a script is busy, or null if none is. */
    public @Nullable String busyError() {
        return busyError;
    }

    /**
     * The error for a write that a running script attempts, or null to allow it. Memory is judged as it was when the
     * script started, since nothing is evicted during one.
     */
    public @Nullable String writeRefusal(boolean needsMemory) {
        if (role.isReplaying()) {
            return null;
        }
        String error = persistence.writeRefusal();
        error = error != null ? error : role.writeRefusal();
        return error == null && needsMemory && !hadRoom ? OUT_OF_MEMORY : error;
    }

    /** For a command that writes though its flags do not say so: the error that a write would get now, or null. */
    public @Nullable String refusalOfUndeclaredWrite() {
        return persistence.isLoading() ? LOADING : writeRefusal(true);
    }

    /** The rules of cluster mode, or null without it. A replayed command passed the rules of its own time. */
    public @Nullable SlotRules slotRulesFor(Client client) {
        return slotRules == null || client.db().isReplaying() ? null : slotRules;
    }

    /** Whether this is a replica that has lost its primary, and may not serve its data meanwhile. */
    public boolean isStale() {
        return role.isStale();
    }

    /** The error for a script's write that the heap has no room for, or null. Even a script that has written gets it. */
    public @Nullable String refusalForHeap(Client caller, Command command, Request request) {
        return role.isReplaying() || heapGuard.admitsWrite(caller, command, request) ? null : CommandException.NO_ROOM;
    }

    /** A primary's command may have keys evicted, but only a full heap refuses it. Returns whether it may run. */
    boolean makeRoomForPrimary(Client primary, Command command) {
        eviction.makeRoom();
        return heapGuard.admitsFromPrimary(primary, command);
    }

    void setBusyError(@Nullable String error) {
        busyError = error;
    }

    /** The error to refuse it with, or null. */
    @Nullable
    String refusal(Client client, Command command, Request request) {
        if (!command.acceptsCount(request.count())) {
            return CommandException.wrongArity(command.name()).reply();
        }
        if (command.is(CommandFlag.NO_AUTH)) {
            return refusalInState(client, command);
        }
        if (client.needsAuthentication()) {
            return "NOAUTH Authentication required.";
        }
        if (client.transaction() != null && command.is(CommandFlag.NO_MULTI)) {
            return "ERR Command not allowed inside a transaction";
        }
        String denied = client.user().refusal(client, command, request);
        if (denied == null && slotRules != null) {
            denied = slotRules.refusal(client, command, request, isBusy());
        }
        denied = denied != null ? denied : refusalInState(client, command);
        return denied != null || heapGuard.admits(client, command, request) ? denied : CommandException.NO_ROOM;
    }

    private @Nullable String refusalInState(Client client, Command command) {
        if (busyError != null) {
            // Nothing may be evicted in the middle of a script.
            return command.is(CommandFlag.ALLOW_BUSY) ? null : busyError;
        }
        if (client.followsRedirects() && role.isReplica() && belongsOnPrimary(client, command)) {
            return role.redirection();
        }
        hadRoom = persistence.isLoading() || eviction.makeRoom();
        if (!hadRoom && needsMemory(client, command)) {
            return OUT_OF_MEMORY;
        }
        String diskError = persistence.writeRefusal();
        // PING fails too, so that whatever watches the server notices.
        if (diskError != null
                && (client.wouldRun(command, CommandFlag.WRITE)
                        || command.name().equals("ping"))) {
            return diskError;
        }
        String roleError = role.writeRefusal();
        if (roleError != null && client.wouldRun(command, CommandFlag.WRITE)) {
            return roleError;
        }
        if (client.type() == ClientType.PUBSUB
                && !client.reply().isResp3()
                && !command.is(CommandFlag.IN_SUBSCRIPTION)) {
            return "ERR Can't execute '" + command.name() + "': only (P|S)SUBSCRIBE / (P|S)UNSUBSCRIBE / PING / QUIT /"
                    + " RESET are allowed in this context";
        }
        if (role.isStale() && !mayRunStale(client, command)) {
            return STALE;
        }
        if (persistence.isLoading() && (!command.is(CommandFlag.LOADING) || command.is(CommandFlag.RUNS_QUEUE))) {
            return LOADING;
        }
        if (client.isMonitor()
                && (command.is(CommandFlag.READONLY)
                        || command.is(CommandFlag.WRITE)
                        || command.is(CommandFlag.MAY_REPLICATE))) {
            return "ERR Replica can't interact with the keyspace";
        }
        return null;
    }

    private static boolean belongsOnPrimary(Client client, Command command) {
        return client.wouldRun(command, CommandFlag.WRITE)
                || (client.wouldRun(command, CommandFlag.READONLY) && !client.readsFromReplica());
    }

    private static boolean mayRunStale(Client client, Command command) {
        Transaction transaction = client.transaction();
        if (transaction != null && command.is(CommandFlag.RUNS_QUEUE)) {
            return transaction.steps().stream().allMatch(step -> step.command().is(CommandFlag.STALE));
        }
        return command.is(CommandFlag.STALE);
    }

    /** Any command takes memory to queue. */
    private static boolean needsMemory(Client client, Command command) {
        // Redis 7.0 lets a client subscribe whatever the memory.
        boolean exempt = command.is(CommandFlag.PUBSUB) && !client.reply().isStyle8();
        return (!exempt && client.wouldRun(command, CommandFlag.DENYOOM))
                || (client.transaction() != null && !command.is(CommandFlag.NEVER_QUEUED));
    }
}
