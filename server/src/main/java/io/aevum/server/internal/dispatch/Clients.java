package io.aevum.server.internal.dispatch;

import io.aevum.core.Connection;
import io.aevum.core.EventLoop;
import io.aevum.core.Stream;
import io.aevum.server.internal.catalog.Command;
import io.aevum.server.internal.client.Client;
import io.aevum.server.internal.client.ClientConnection;
import io.aevum.server.internal.client.ClientMemory;
import io.aevum.server.internal.client.ClientType;
import io.aevum.server.internal.client.User;
import io.aevum.server.internal.config.Config;
import io.aevum.server.internal.config.Settings;
import io.aevum.server.internal.coordination.WatchedKeys;
import io.aevum.server.internal.keyspace.Database;
import io.aevum.server.internal.keyspace.Keyspace;
import io.aevum.server.internal.keyspace.ServerClock;
import io.aevum.server.internal.protocol.Reply;
import io.aevum.server.internal.protocol.ReplyBuffer;
import io.aevum.server.internal.protocol.Request;
import io.aevum.server.internal.protocol.SpareArrays;
import io.aevum.server.internal.transport.DirectLink;
import io.aevum.server.internal.transport.IoThreads;
import io.aevum.server.internal.transport.Peer;
import io.aevum.server.internal.transport.ServerStatistics;
import io.aevum.server.internal.transport.ServerStatistics.Counter;
import java.lang.System.Logger.Level;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The connected clients from admission to departure, and what they share. */
public final class Clients {
    private static final String PROTECTED_MODE = "DENIED Redis is running in protected mode: the default user has no"
            + " password, so only connections from this host are accepted. Set requirepass, or if the network is"
            + " trusted, set protected-mode to no.";

    public final Config config;
    public final ServerClock clock;
    public final ServerStatistics statistics;
    public final Dispatcher dispatcher;
    public final Database firstDatabase;
    public final User defaultUser;
    public final ClientMemory memory;
    public final ReplyBuffer replies = new ReplyBuffer();
    public final PipelinePrefetcher lookahead;

    private final EventLoop loop;
    private final System.Logger log;
    private final Request scratch = new Request();
    private final SpareArrays spares = new SpareArrays();
    private final Map<Long, Client> byId = new LinkedHashMap<>();
    private final ArrayDeque<Client> closed = new ArrayDeque<>();
    private final List<Consumer<Client>> releasers = new ArrayList<>();
    private @Nullable IoThreads ioThreads;
    private final WatchedKeys watchedKeys;
    private BooleanSupplier repliesHeld = () -> false;
    /** What the reused request was, before the turns inside a script reused it. */
    private @Nullable Request interrupted;

    private long lastId;

    public Clients(
            EventLoop loop,
            Config config,
            Keyspace keyspace,
            ServerStatistics statistics,
            Dispatcher dispatcher,
            User defaultUser,
            System.Logger log) {
        this.loop = loop;
        this.config = config;
        this.clock = keyspace.clock();
        this.statistics = statistics;
        this.dispatcher = dispatcher;
        this.firstDatabase = keyspace.database(0);
        this.defaultUser = defaultUser;
        this.log = log;
        this.memory = new ClientMemory(this, config, keyspace::footprint);
        this.lookahead = new PipelinePrefetcher(scratch);
        this.watchedKeys = new WatchedKeys(keyspace.changes());
        releasers.add(dispatcher::forget);
        releasers.add(Client::endTransaction);
    }

    /** Starts the I/O threads, if the settings ask for any. */
    public void start() {
        if (config.get(Settings.IO_THREADS) > 1) {
            ioThreads = new IoThreads(loop, config, statistics, scratch, () -> repliesHeld.getAsBoolean(), log);
        }
    }

    /** Ends the I/O threads. Call it once the main loop has closed. */
    public void stop() {
        if (ioThreads != null) {
            ioThreads.stop();
        }
    }

    public int count() {
        return byId.size();
    }

    /** A copy, from the oldest to the newest, so that the caller may close some on the way. */
    public List<Client> all() {
        return List.copyOf(byId.values());
    }

    public @Nullable Client find(long id) {
        return byId.get(id);
    }

    public WatchedKeys watchedKeys() {
        return watchedKeys;
    }

    public ClientMemory memory() {
        return memory;
    }

    /**
     * Has a feature let go of a client that is reset or gone. A limit can close a client in the middle of anything, so
     * this is called a little later, between commands, when no list of clients is being walked.
     */
    public void onRelease(Consumer<Client> releaser) {
        releasers.add(releaser);
    }

    /** Makes a client of a new connection, or turns it away. */
    public void accept(Stream stream) {
        Peer peer = Peer.of(stream);
        if (count() >= config.get(Settings.MAXCLIENTS)) {
            refuse(stream, "ERR max number of clients reached");
        } else if (!peer.isLocal() && defaultUser.isOpen() && config.get(Settings.PROTECTED_MODE)) {
            refuse(stream, PROTECTED_MODE);
        } else {
            clock.refresh();
            Client client = new Client(++lastId, peer, this);
            ClientConnection traffic = client.connection();
            traffic.attach(
                    ioThreads == null
                            ? new DirectLink(loop, stream, traffic, scratch, spares)
                            : ioThreads.open(stream, traffic));
            byId.put(client.id(), client);
            statistics.add(Counter.CONNECTIONS_RECEIVED, 1);
            log.log(Level.DEBUG, () -> "Accepted " + peer.address());
        }
    }

    /** Makes what runs the commands of a log, as a client that has no connection and is in no list or statistic. */
    public Consumer<Request> newReplayer() {
        Client replayer = new Client(0, Peer.NONE, this);
        replayer.setNested(true);
        replayer.connection().setMuted(true);
        return request -> {
            Command command = ReplaySource.LOG.find(dispatcher.table(), request);
            dispatcher.registry().invoke(replayer, command, request);
        };
    }

    /** Says when replies may depend on writes that are not safe yet, and so must wait for {@link #sendReplies}. */
    public void holdRepliesWhile(BooleanSupplier condition) {
        repliesHeld = condition;
    }

    /** Closes every client that is owed a reply, which is the only way to take one back. */
    public void withdrawReplies() {
        replies.commit();
        all().stream()
                .filter(client -> client.connection().outputBytes() > 0)
                .forEach(client -> client.connection().close());
    }

    /** Prepares for turns of the loop from inside a client's script. In them, nearly every command gets the error. */
    public void beginBusy(Client caller, String error) {
        interrupted = scratch.copy();
        caller.setHeld(true);
        clock.setStopped(true);
        dispatcher.admission().setBusyError(error);
        if (ioThreads != null) {
            ioThreads.catchUp();
        }
    }

    /** Call it after every script. */
    public void endBusy(Client caller) {
        if (interrupted != null) {
            scratch.assign(interrupted);
            interrupted = null;
            dispatcher.admission().setBusyError(null);
            clock.setStopped(false);
            caller.setHeld(false);
            caller.connection().resume();
        }
    }

    /** Closes a client for a command. One that closes itself gets the reply to that command first. */
    public void kill(Client victim, Client killer) {
        if (victim.equals(killer)) {
            victim.connection().closeAfterReply();
        } else {
            victim.connection().close();
            reapClosed();
        }
    }

    /** Hands what has been replied to the links. Whatever replies outside a client's own requests leaves it to this. */
    public void commitReplies() {
        replies.commit();
    }

    /** Ends a turn: writes the pending replies straight to their sockets, or passes them to the I/O threads. */
    public void sendReplies() {
        replies.commit();
        if (ioThreads == null) {
            loop.flush();
        } else {
            ioThreads.send();
        }
    }

    /** Lets the features release the clients that have closed since the last call. */
    public void reapClosed() {
        for (Client client = closed.poll(); client != null; client = closed.poll()) {
            announceReset(client);
        }
    }

    /** Closes those that have been idle for longer than {@code timeout}, or over their soft output limit too long. */
    public void closeOverdue() {
        long timeoutNanos = TimeUnit.SECONDS.toNanos(config.get(Settings.TIMEOUT));
        for (Client client : all()) {
            boolean waitsForUs = client.isHeld() || client.isMonitor() || client.type() != ClientType.NORMAL;
            if (timeoutNanos > 0 && !waitsForUs && client.connection().idleNanos() > timeoutNanos) {
                log.log(
                        Level.DEBUG,
                        () -> "Closing idle client " + client.peer().address());
                client.connection().close();
            } else if (client.connection().outputBytes() > 0) {
                client.connection().checkOutput();
            }
        }
    }

    /** Lets go of the room that an unusually long request left behind. */
    public void trimBuffers() {
        scratch.trim();
        spares.trim();
    }

    /** Sends each client what its socket will take of the replies owed, and closes it. */
    public void closeAll() {
        replies.commit();
        all().forEach(client -> client.connection().close(true));
    }

    /** Lists a client whose connection was not accepted here. */
    Client enlist(Peer peer, Reply reply) {
        Client client = new Client(++lastId, peer, this, reply);
        byId.put(client.id(), client);
        return client;
    }

    /** Closes a client that has passed a limit. */
    public void drop(Client client, Counter counter, String reason) {
        String description = client.describe();
        client.connection().close();
        statistics.add(counter, 1);
        log.log(Level.WARNING, "Closed a client because " + reason + ": " + description);
    }

    public void forget(Client client) {
        byId.remove(client.id());
        closed.add(client);
    }

    public void announceReset(Client client) {
        releasers.forEach(releaser -> releaser.accept(client));
    }

    private void refuse(Stream stream, String error) {
        statistics.add(Counter.CONNECTIONS_REJECTED, 1);
        Connection connection = Connection.open(loop, stream, (ignored, input) -> {});
        connection.write(ByteBuffer.wrap(("-" + error + "\r\n").getBytes(StandardCharsets.ISO_8859_1)));
        connection.flush();
        connection.close();
    }
}
