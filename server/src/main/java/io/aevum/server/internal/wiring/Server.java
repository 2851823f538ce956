package io.aevum.server.internal.wiring;

import io.aevum.core.EventLoop;
import io.aevum.server.internal.clients.Admission;
import io.aevum.server.internal.clients.Clients;
import io.aevum.server.internal.clients.CommandTable;
import io.aevum.server.internal.clients.Dispatcher;
import io.aevum.server.internal.clients.Statistics;
import io.aevum.server.internal.commands.ClientCommands;
import io.aevum.server.internal.commands.ClientControlCommands;
import io.aevum.server.internal.commands.ConfigCommands;
import io.aevum.server.internal.commands.ConnectionCommands;
import io.aevum.server.internal.commands.IntrospectionCommands;
import io.aevum.server.internal.commands.ShutdownCommand;
import io.aevum.server.internal.commands.TransactionCommands;
import io.aevum.server.internal.config.Config;
import io.aevum.server.internal.config.Settings;
import io.aevum.server.internal.config.Version;
import io.aevum.server.internal.keyspace.ActiveExpiry;
import io.aevum.server.internal.keyspace.Keyspace;
import io.aevum.server.internal.keyspace.ServerClock;
import java.io.IOException;
import java.lang.System.Logger.Level;
import java.time.Clock;
import java.util.concurrent.TimeUnit;

/** One server: makes the parts, hands each the few others that it uses, and drives them from one event loop. */
public final class Server {
    /** The loop's set grows by itself as clients connect. */
    private static final int INITIAL_SET_SIZE = 1024;

    private final Config config;
    private final System.Logger log;
    private final EventLoop loop;

    private final Keyspace keyspace;
    private final ActiveExpiry expiry;

    private final CommandTable commands = new CommandTable();
    private final Memory memory;
    private final Dispatcher dispatcher;
    private final Messaging messaging;
    private final Access access;
    private final Monitoring monitoring;
    private final Clients clients;
    private final Listeners listeners;
    private final ServerCron cron;
    private volatile boolean shutdownRequested;

    private Server(Config config, Clock wallClock, System.Logger log, EventLoop loop) {
        ServerClock clock = new ServerClock(wallClock);
        Statistics statistics = new Statistics();
        this.config = config;
        this.log = log;
        this.loop = loop;
        this.keyspace = new Keyspace(config, clock);
        this.expiry = new ActiveExpiry(keyspace);
        this.memory = new Memory(config, keyspace, loop);
        this.access = new Access(config, commands, clock, log);
        this.monitoring = new Monitoring(config, loop, keyspace, statistics, commands);
        this.dispatcher = new Dispatcher(
                loop, commands, keyspace, statistics, new Admission(memory.eviction()), monitoring.observer(), log);
        this.clients = new Clients(loop, config, keyspace, statistics, dispatcher, access.defaultUser(), log);
        this.messaging = new Messaging(config, keyspace.changes(), clients);
        this.listeners = new Listeners(loop, config, log, clients::accept);
        this.cron = new ServerCron(config, clock, log);
    }

    /**
     * Makes a server that listens, and will answer once some thread calls {@link #run}.
     *
     * @param pickPort whether port 0 means any free port, which is then written into the config
     */
    public static Server open(Config config, Clock clock, System.Logger log, boolean pickPort) throws IOException {
        String backend = config.get(Settings.BACKEND);
        EventLoop loop = backend.equals("auto")
                ? EventLoop.create(INITIAL_SET_SIZE)
                : EventLoop.create(INITIAL_SET_SIZE, backend);
        Server server = null;
        try {
            server = new Server(config, clock, log, loop);
            server.registerCommands();
            server.startCron();
            loop.setBeforeSleep(server::beforeSleep);
            loop.setAfterSleep(server.monitoring::beginTurn);
            loop.setExceptionHandler(failure -> log.log(Level.ERROR, "Unexpected failure", failure));
            server.listeners.open(pickPort);
            server.clients.start();
            return server;
        } catch (IOException | RuntimeException | Error e) {
            if (server != null) {
                server.monitoring.close();
            }
            loop.close();
            throw e;
        }
    }

    /** Serves on the calling thread until shut down, and then frees everything. */
    public void run() {
        loop.execute(() -> log.log(
                Level.INFO,
                "Ready to accept connections on " + listeners.describe() + " (Aevum " + Version.aevum() + ", "
                        + loop.apiName() + ")"));
        try (loop;
                monitoring) {
            boolean stopped = false;
            while (!stopped) {
                stopped = runLoop();
            }
            clients.closeAll();
        } finally {
            clients.stop();
        }
        log.log(Level.INFO, "Stopped");
    }

    /** From any thread: has serverCron shut the server down when it next runs. */
    public void requestShutdown() {
        shutdownRequested = true;
    }

    /** From any thread: ends {@link #run} after the turn in progress. */
    public void stop() {
        loop.stop();
    }

    /** The loop guards every callback, but with no heap at all even its report of a failure can fail. */
    private boolean runLoop() {
        try {
            loop.run();
            return true;
        } catch (OutOfMemoryError e) {
            return false;
        }
    }

    private void registerCommands() {
        DataCommands.register(commands, config, keyspace, dispatcher.blocking());

        new TransactionCommands(dispatcher, clients.watches()).register(commands);
        ConnectionCommands.register(commands);
        ClientCommands.register(commands);
        new ClientControlCommands(clients, dispatcher.pause(), dispatcher.blocking(), access::hasUser)
                .register(commands);
        IntrospectionCommands.register(commands);
        new ConfigCommands(config, monitoring::resetStatistics, log).register(commands);
        new ShutdownCommand(this::shutDown).register(commands);
        monitoring.install(clients, dispatcher.pause(), cron);
        monitoring.addBlockedClients(dispatcher.blocking()::count);
        monitoring.addFields(
                "Clients",
                fields -> fields.add(
                        "clients_in_timeout_table", dispatcher.blocking().countWithTimeout()));
        memory.install(clients, monitoring);
        messaging.install(commands, access, monitoring);
        access.install(clients);
    }

    private void startCron() {
        cron.add("shut down on request", ServerCron.EVERY_TIME, this::shutDownIfRequested);
        cron.add("time out clients", 1000, clients::closeOverdue);
        cron.add("limit clients' memory", 100, clients.memory()::enforce);
        cron.add("trim buffers", 1000, clients::trimBuffers);
        cron.add("expire keys", ServerCron.EVERY_TIME, this::expireKeys);
        cron.add("shrink tables", 100, keyspace::shrinkTables);
        loop.createTimeEvent(cron.intervalMillis(), cron);
    }

    private void beforeSleep() {
        clients.reapClosed();
        dispatcher.pause().servePostponed();
        monitoring.recordLatency("expire-cycle", expiry.quickCycle());
        memory.continueEvicting();
        dispatcher.blocking().serveReady();
        messaging.broadcastInvalidations();
        clients.sendReplies();
        monitoring.endTurn();
    }

    /** Expiry may take a quarter of the loop's time. */
    private void expireKeys() {
        monitoring.recordLatency(
                "expire-cycle", expiry.cycle(TimeUnit.MILLISECONDS.toNanos(cron.intervalMillis()) / 4));
    }

    private void shutDownIfRequested() {
        if (shutdownRequested) {
            shutDown();
        }
    }

    private void shutDown() {
        log.log(Level.INFO, "Shutting down");
        listeners.close();
        clients.closeAll();
        loop.stop();
    }
}
