package io.aevum.server.internal.client;

import io.aevum.server.internal.bytes.Slice;
import io.aevum.server.internal.catalog.Command;
import io.aevum.server.internal.catalog.CommandFlag;
import io.aevum.server.internal.keyspace.Database;
import io.aevum.server.internal.protocol.Reply;
import io.aevum.server.internal.protocol.ReplySink;
import io.aevum.server.internal.protocol.Request;
import io.aevum.server.internal.transport.Peer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * One client's state, as a command's handler sees it: its database, user, transaction and subscriptions, and the writer
 * for its replies. Only the main thread may use it.
 */
public final class Client {
    /** The choices of CLIENT REPLY. */
    public enum ReplyMode {
        ON,
        OFF,
        SKIP
    }

    private final long id;
    private final Peer peer;
    private final Database firstDatabase;
    private final User defaultUser;
    private final Propagation propagation;
    private final ClientConnection connection;
    private final Reply reply;

    private Database database;
    private User user;
    private boolean authenticated;
    private @Nullable String name;
    private String libraryName = "";
    private String libraryVersion = "";
    private @Nullable Command lastCommand;
    private ReplyMode replyMode = ReplyMode.ON;

    /** NORMAL, REPLICA or MASTER. Whether it counts as PUBSUB follows from its subscriptions. */
    private ClientType role = ClientType.NORMAL;

    private long replicationOffset;
    private long logOffset;
    private long logOffsetBeforeCommand;
    private long commandsRun;
    private boolean monitor;
    private boolean noEvict;
    private boolean noTouch;
    private boolean followsRedirects;
    private boolean readsFromReplica;
    private boolean expectsDebugger;
    private int watchedKeyCount;
    private boolean held;
    private Transaction.@Nullable Step blockedIn;
    private boolean watchBroken;
    private final Subscriptions subscriptions = new Subscriptions();
    private @Nullable Transaction transaction;
    private @Nullable TrackingOptions trackingOptions;

    /** Whether its commands run inside a transaction, a script or a replay. */
    private boolean nested;

    private boolean inCommand;

    /** The reply's mark when the running command began. While the mark is unchanged, a push can still go first. */
    private long repliedBeforeCommand;

    private @Nullable List<PushMessage> laterPushes;

    Client(
            long id,
            Peer peer,
            Database firstDatabase,
            User defaultUser,
            Propagation propagation,
            Function<Client, ClientConnection> newConnection,
            Function<ReplySink, Reply> newReply) {
        this.id = id;
        this.peer = peer;
        this.firstDatabase = firstDatabase;
        this.defaultUser = defaultUser;
        this.propagation = propagation;
        this.connection = newConnection.apply(this);
        this.reply = newReply.apply(connection);
        this.database = firstDatabase;
        this.user = defaultUser;
        this.authenticated = user.needsNoPassword();
    }

    public long id() {
        return id;
    }

    public Peer peer() {
        return peer;
    }

    public ClientConnection connection() {
        return connection;
    }

    public Reply reply() {
        return reply;
    }

    public long ageNanos() {
        return connection.ageNanos();
    }

    public ClientType type() {
        return subscriptions.isEmpty() ? role : ClientType.PUBSUB;
    }

    /** The offset of replication after its last command, which is what WAIT waits for. */
    public long replicationOffset() {
        return replicationOffset;
    }

    /** The append-only file's offset after its last write, which is what WAITAOF waits for. */
    public long logOffset() {
        return logOffset;
    }

    /** Makes a script's client take over what its caller has selected, may do and has written. */
    public void actFor(Client caller) {
        database = caller.database;
        authenticateAs(caller.user);
        noTouch = caller.noTouch;
        replicationOffset = caller.replicationOffset;
        logOffset = caller.logOffset;
    }

    /** The selected database. */
    public Database db() {
        return database;
    }

    public void select(Database selected) {
        database = selected;
    }

    public User user() {
        return user;
    }

    public void authenticateAs(User authenticatedUser) {
        user = authenticatedUser;
        authenticated = true;
    }

    /** Whether it must send AUTH before anything else. */
    public boolean needsAuthentication() {
        return !authenticated && !defaultUser.needsNoPassword();
    }

    public @Nullable String name() {
        return name;
    }

    public void setName(@Nullable String name) {
        this.name = name;
    }

    public String libraryName() {
        return libraryName;
    }

    public void setLibraryName(String libraryName) {
        this.libraryName = libraryName;
    }

    public String libraryVersion() {
        return libraryVersion;
    }

    public void setLibraryVersion(String libraryVersion) {
        this.libraryVersion = libraryVersion;
    }

    /** ON takes effect at once; the others from the next command, and SKIP for that one only. */
    public void setReplyMode(ReplyMode mode) {
        if (mode == ReplyMode.ON) {
            connection.setMuted(false);
        }
        if (mode != ReplyMode.SKIP || replyMode != ReplyMode.OFF) {
            replyMode = mode;
        }
    }

    public boolean isMonitor() {
        return monitor;
    }

    public void becomeMonitor() {
        monitor = true;
    }

    public boolean isNoEvict() {
        return noEvict;
    }

    /** Whether its commands leave the recency and frequency of keys alone, as CLIENT NO-TOUCH asks. */
    public boolean isNoTouch() {
        return noTouch;
    }

    public void setNoTouch(boolean noTouch) {
        this.noTouch = noTouch;
    }

    /** Whether it has said, with CLIENT CAPA, that a replica may send it to the primary. */
    public boolean followsRedirects() {
        return followsRedirects;
    }

    public void enableRedirects() {
        followsRedirects = true;
    }

    /** Whether it has sent READONLY, so that a replica serves its reads instead of redirecting them. */
    public boolean readsFromReplica() {
        return readsFromReplica;
    }

    public void setReadsFromReplica(boolean reads) {
        readsFromReplica = reads;
    }

    /** Whether it has asked for a debugging session, and so may believe that a script's writes are rolled back. */
    public boolean expectsDebugger() {
        return expectsDebugger;
    }

    public void setExpectsDebugger(boolean expects) {
        expectsDebugger = expects;
    }

    public void setNoEvict(boolean noEvict) {
        this.noEvict = noEvict;
    }

    /**
     * Whether its current request is waiting, for a key, the end of a pause or its own slow script. Its later requests
     * do not run meanwhile.
     */
    public boolean isHeld() {
        return held;
    }

    /** Whether a command may make it wait. One inside a transaction or a script may not. */
    public boolean mayBlock() {
        return !nested;
    }

    /** What it has queued, if it is between MULTI and EXEC. */
    public @Nullable Transaction transaction() {
        return transaction;
    }

    /** Whether running a command now means running one with the flag. EXEC stands for all that is queued. */
    public boolean wouldRun(Command command, CommandFlag flag) {
        return command.is(flag)
                || (transaction != null && command.is(CommandFlag.RUNS_QUEUE) && transaction.includes(flag));
    }

    public void beginTransaction() {
        transaction = new Transaction();
    }

    /** Adds a command to its transaction. The copy is counted first, and is not made if that closes the client. */
    public void enqueue(Command command, Request request) {
        Transaction open = Objects.requireNonNull(transaction);
        if (role == ClientType.MASTER) {
            open.addFromPrimary(command, request);
        } else if (!open.isAborted() && !watchBroken) { // Otherwise EXEC will run nothing.
            connection.retain(open.reserve(request));
            if (connection.isOpen()) {
                open.add(command, request);
            }
        }
    }

    /** Drops the queue, if there is one. */
    public void endTransaction() {
        if (transaction != null) {
            connection.retain(-transaction.footprint());
            transaction = null;
        }
    }

    public @Nullable TrackingOptions trackingOptions() {
        return trackingOptions;
    }

    /**
     * Whether an append-only file or a replica is listening. If not, a handler can skip building the words for
     * {@link #replayAs}.
     */
    public boolean isReplayed() {
        return propagation.hasSinks();
    }

    /**
     * Gives the command that the append-only file and the replicas get in place of the running one, whose outcome
     * depends on the time, on chance or on having waited. Call it after the change. Several calls propagate several
     * commands.
     *
     * @param words slices, or objects whose {@code toString} is the word
     */
    public void replayAs(Object... words) {
        if (propagation.hasSinks()) {
            propagation.replayAs(
                    database,
                    Request.of(Arrays.stream(words)
                            .map(word -> word instanceof Slice slice ? slice : Slice.of(word.toString()))
                            .toList()));
        }
    }

    /** The heap that commands for the append-only file and the replicas would take, after one more of this length. */
    public long bytesToPropagate(long encodedLength) {
        return propagation.bytesAfter(encodedLength);
    }

    /** Has the replicas run the running command too, though it changes no data. */
    public void forwardToReplicas(Request request) {
        propagation.forwardToReplicas(database, request);
    }

    /** Makes it like a client that has just connected. */
    void reset() {
        database = firstDatabase;
        user = defaultUser;
        authenticated = user.needsNoPassword();
        name = null;
        monitor = false;
        noTouch = false;
        readsFromReplica = false;
        reply.setProtocol(Reply.RESP2);
        if (replyMode == ReplyMode.OFF) {
            setReplyMode(ReplyMode.ON);
        }
    }

    /** Its line in CLIENT LIST. */
    public String describe() {
        return ClientDescription.of(this);
    }

    void becomeReplica() {
        monitor = false;
        role = ClientType.REPLICA;
    }

    /** Makes it the client that runs a primary's commands on this replica. */
    public void becomePrimary() {
        role = ClientType.MASTER;
        nested = true;
    }

    /** Whether it is another server: a replica of this one, or this one's primary. */
    public boolean isReplicationPeer() {
        return role != ClientType.NORMAL;
    }

    /** Whether {@code maxmemory-clients} must leave it alone. */
    boolean isExemptFromEviction() {
        return noEvict || isReplicationPeer();
    }

    /** Whether a key that it watches has been changed, so that its next EXEC must fail. */
    public boolean isWatchBroken() {
        return watchBroken;
    }

    int watchedKeyCount() {
        return watchedKeyCount;
    }

    public void setWatchedKeyCount(int count) {
        watchedKeyCount = count;
    }

    long commandsRun() {
        return commandsRun;
    }

    /** Counts a command for CLIENT LIST. */
    public void countCommand() {
        commandsRun++;
    }

    public void setWatchBroken(boolean broken) {
        watchBroken = broken;
    }

    public Subscriptions subscriptions() {
        return subscriptions;
    }

    public void setTrackingOptions(@Nullable TrackingOptions options) {
        this.trackingOptions = options;
    }

    /**
     * Says whether its commands run inside a transaction or script, where they may not block. Returns the previous
     * value.
     */
    public boolean setNested(boolean value) {
        boolean before = nested;
        nested = value;
        return before;
    }

    /** Sends a push now, unless that would put it inside a reply. */
    public void pushBeforeReply(PushMessage push) {
        if (inCommand && reply.mark() != repliedBeforeCommand) {
            pushAfterReply(push);
        } else {
            connection.evenIfMuted(() -> push.writeTo(reply));
            repliedBeforeCommand = reply.mark();
        }
    }

    /** Sends a push now, or if a command of its own is running, once that has been answered. */
    public void pushAfterReply(PushMessage push) {
        if (!inCommand) {
            pushBeforeReply(push);
            return;
        }
        if (laterPushes == null) {
            laterPushes = new ArrayList<>();
        }
        laterPushes.add(push.retained());
    }

    /**
     * Call it before a command's handler runs. Until {@link #endCommand}, a push is kept out of the middle of its
     * reply.
     */
    /** Sends a message. One that its own command causes comes before the reply in Redis 7.0, and after it in Redis 8. */
    public void push(PushMessage push) {
        if (inCommand && reply.isStyle8()) {
            pushAfterReply(push);
        } else {
            pushBeforeReply(push);
        }
    }

    public void beginCommand() {
        logOffsetBeforeCommand = propagation.logOffset();
        inCommand = true;
        repliedBeforeCommand = reply.mark();
    }

    /** Notes the replication offset for WAIT, and sends the pushes that had to wait for the reply. */
    public void endCommand() {
        inCommand = false;
        replicationOffset = propagation.offset();
        if (propagation.logOffset() != logOffsetBeforeCommand) {
            logOffset = propagation.logOffset();
        }
        List<PushMessage> pushes = laterPushes;
        if (pushes != null) {
            laterPushes = null;
            pushes.forEach(this::push);
        }
    }

    @Nullable
    Command lastCommand() {
        return lastCommand;
    }

    public void setLastCommand(@Nullable Command command) {
        if (!Objects.equals(lastCommand, command)) { // Storing a reference costs a collector barrier.
            lastCommand = command;
        }
    }

    /** Whether the reply to the command that is starting is to be dropped. */
    public boolean takeReplySuppression() {
        ReplyMode mode = replyMode;
        if (mode == ReplyMode.SKIP) {
            replyMode = ReplyMode.ON;
        }
        return mode != ReplyMode.ON;
    }

    public void setHeld(boolean held) {
        this.held = held;
        blockedIn = null;
    }

    /** Keeps the command that has just made it wait, for {@link #refusalOfBlockedCommand}. */
    public void rememberBlockedCommand(Command command, Request request) {
        blockedIn = new Transaction.Step(command, request.copy());
    }

    /** The error for the command that it waits in, if its user has lost the right to that meanwhile. */
    public @Nullable String refusalOfBlockedCommand() {
        return blockedIn == null ? null : user.refusal(this, blockedIn.command(), blockedIn.request());
    }
}
