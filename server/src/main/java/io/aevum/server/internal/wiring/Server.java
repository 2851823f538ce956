package io.aevum.server.internal.wiring;

import io.aevum.core.EventLoop;
import io.aevum.server.internal.cluster.SlotRules;
import io.aevum.server.internal.commands.admin.ConfigCommands;
import io.aevum.server.internal.commands.admin.DebugCommand;
import io.aevum.server.internal.commands.admin.IntrospectionCommands;
import io.aevum.server.internal.commands.admin.ShutdownCommand;
import io.aevum.server.internal.config.Config;
import io.aevum.server.internal.config.ConfigException;
import io.aevum.server.internal.config.Setting;
import io.aevum.server.internal.config.Settings;
import io.aevum.server.internal.config.ShutdownOption;
import io.aevum.server.internal.config.Version;
import io.aevum.server.internal.dispatch.Admission;
import io.aevum.server.internal.dispatch.BusyScriptMode;
import io.aevum.server.internal.dispatch.CommandRegistry;
import io.aevum.server.internal.dispatch.LogReplayer;
import io.aevum.server.internal.dispatch.PrimaryClient;
import io.aevum.server.internal.dispatch.ReplicationRole;
import io.aevum.server.internal.dispatch.ScriptClient;
import io.aevum.server.internal.keyspace.ActiveExpiry;
import io.aevum.server.internal.keyspace.Keyspace;
import io.aevum.server.internal.keyspace.ServerClock;
import io.aevum.server.internal.listeners.Listeners;
import io.aevum.server.internal.memory.Allocator;
import io.aevum.server.internal.persistence.Disk;
import io.aevum.server.internal.process.PidFile;
import io.aevum.server.internal.process.Supervisor;
import io.aevum.server.internal.rdb.LibraryStore;
import io.aevum.server.internal.replication.Replication;
import io.aevum.server.internal.replication.ReplicationContext;
import io.aevum.server.internal.scripting.ScriptEngine;
import io.aevum.server.internal.transport.ServerStatistics;
import java.io.IOException;
import java.lang.System.Logger.Level;
import java.time.Clock;
import java.util.EnumSet;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** One server: makes the parts, hands each the few others that it uses, and drives them from one event loop. */
public final class Server {
    /** The loop's set grows by itself as clients connect. */
    private static final int INITIAL_SET_SIZE = 1024;

    /** Where a server runs. */
    public enum Host {
        OWN_PROCESS,
        /** Port 0 means any free port, which is then written into the config, and no file is read unasked. */
        EMBEDDED
    }

    private final Config config;
    private final Host host;
    private final System.Logger log;
    private final EventLoop loop;

    private final Keyspace keyspace;
    private final ActiveExpiry expiry;

    private final CommandRegistry commands = new CommandRegistry();
    private final MemoryWiring memory;

    private final Admission admission;
    private final ScriptingWiring scripting;
    private final MessagingWiring messaging;
    private final PersistenceWiring persistence;
    private final ReplicationContext replicationContext;
    private final Replication replication;
    private final GracefulShutdown shutdown;
    private final PidFile pidFile;
    private final Supervisor supervisor;
    private final AccessWiring access;
    private final MonitoringWiring monitoring;
    private final ClientWiring clients;
    private final Listeners listeners;
    private final ServerCron cron;
    private final ServerReset reset;
    private volatile @Nullable Setting<Set<ShutdownOption>> shutdownRequest;
    private volatile boolean stopRequested;
    private boolean starting = true;
    private boolean stopped;

    private Server(Config config, Clock wallClock, Disk disk, System.Logger log, Host host, EventLoop loop) {
        ServerClock clock = new ServerClock(wallClock);
        ServerStatistics statistics = new ServerStatistics();
        this.config = config;
        this.log = log;
        this.host = host;
        this.loop = loop;
        this.keyspace = new Keyspace(config, clock);
        this.expiry = new ActiveExpiry(keyspace);
        this.memory = new MemoryWiring(config, keyspace);
        this.access = new AccessWiring(config, commands, clock, log);
        this.monitoring = new MonitoringWiring(config, loop, keyspace, statistics, commands);
        this.persistence =
                new PersistenceWiring(config, loop, keyspace, this::libraries, disk, this::takeTurnWhileLoading, log);
        ReplicationRole role = new ReplicationRole(config, keyspace.changes());
        this.admission = new Admission(
                memory.eviction(), persistence, role, config.get(Settings.CLUSTER_ENABLED) ? new SlotRules() : null);
        this.clients = new ClientWiring(
                loop,
                config,
                keyspace,
                commands,
                admission,
                access.defaultUser(),
                statistics,
                monitoring.observer(),
                log);
        ScriptClient scriptClient = new ScriptClient(clients.factory, clients.runner, statistics);
        BusyScriptMode busyMode = new BusyScriptMode(clients.transport, admission, clock);
        this.scripting = new ScriptingWiring(
                new ScriptEngine(
                        config, commands.table(), scriptClient, busyMode, admission, this::takeTurnWhileBusy, log),
                keyspace.changes());
        this.messaging = new MessagingWiring(config, keyspace.changes(), clients.registry, clients.tracking);
        PrimaryClient.Factory primaryClients =
                new PrimaryClient.Factory(clients.factory, clients.registry, clients.dispatcher);
        this.replicationContext = new ReplicationContext(
                loop, config, keyspace, primaryClients, role, statistics, persistence, this::halt, log);
        this.replication = new Replication(
                replicationContext, clients.registry, clients.propagation, clients.blocked, clients.pause);
        this.shutdown = new GracefulShutdown(config, replication, admission, clients.blocked, this::shutDown, log);
        this.listeners = new Listeners(loop, config, log, clients.acceptor::accept);
        this.pidFile = new PidFile(config, log);
        this.supervisor = new Supervisor(config, host == Host.OWN_PROCESS, log);
        this.cron = new ServerCron(config, clock, log);
        this.reset =
                new ServerReset(config, keyspace, expiry, clients, scripting, access, monitoring, replication, log);
    }

    /** Makes a server that listens. Next comes {@link #load} on the same thread, and then {@link #run} on any. */
    public static Server open(Config config, Clock clock, Disk disk, System.Logger log, Host host) throws IOException {
        if (config.get(Settings.CLUSTER_ENABLED)) {
            ClusterWiring.adjustSettings(config);
        }
        String backend = config.get(Settings.BACKEND);
        EventLoop loop = backend.equals("auto")
                ? EventLoop.create(INITIAL_SET_SIZE)
                : EventLoop.create(INITIAL_SET_SIZE, backend);
        Server server = null;
        try {
            server = new Server(config, clock, disk, log, host, loop);
            server.registerCommands();
            server.startCron();
            loop.setBeforeSleep(server::beforeSleep);
            loop.setAfterSleep(server.monitoring::beginTurn);
            loop.setExceptionHandler(failure -> log.log(Level.ERROR, "Unexpected failure", failure));
            server.listeners.open(host == Host.EMBEDDED);
            server.installCluster();
            server.clients.transport.start();
            config.started(log);
            server.reset.keepSettings();
            server.pidFile.write();
            return server;
        } catch (IOException | RuntimeException | Error e) {
            if (server == null) {
                loop.close();
            } else {
                server.release();
            }
            throw e;
        }
    }

    /** Reads the data from the disk, answering LOADING meanwhile. If that fails, it frees everything. */
    public void load() throws IOException {
        try {
            supervisor.loading();
            persistence
                    .load(() -> new LogReplayer(commands, clients.factory), clients.propagation, keepsFiles())
                    .ifPresent(replication::resumeFrom);
            starting = false;
            loop.execute(replication::start);
        } catch (IOException | RuntimeException | Error e) {
            release();
            throw e;
        }
    }

    /** Serves on the calling thread until shut down, and then frees everything. */
    public void run() {
        loop.execute(supervisor::ready);
        loop.execute(() -> log.log(
                Level.INFO,
                "Ready to accept connections on " + listeners.describe() + " (Aevum " + Version.aevum() + ", "
                        + loop.apiName() + ")"));
        try {
            boolean ended = false;
            while (!ended) {
                ended = runLoop();
            }
        } finally {
            try {
                shutDown(EnumSet.of(ShutdownOption.FORCE));
            } finally {
                release();
            }
        }
        log.log(Level.INFO, "Stopped");
    }

    /** For tests that make allocations fail, or count blocks. */
    public Allocator allocator() {
        return keyspace.store().allocator();
    }

    /** From any thread: has serverCron shut the server down when it next runs, with the options of a setting. */
    public void requestShutdown(Setting<Set<ShutdownOption>> options) {
        shutdownRequest = options;
    }

    /** From any thread: ends {@link #run} after the turn in progress, even if the data cannot be saved. */
    public void stop() {
        stopRequested = true;
        loop.stop();
    }

    /** From any thread: has the server emptied between two commands. If it stops first, the result never completes. */
    public CompletableFuture<Void> reset() {
        CompletableFuture<Void> done = new CompletableFuture<>();
        loop.execute(() -> reset.request(done));
        return done;
    }

    /** From any thread: has later resets return to the present settings and users. It completes as {@link #reset} does. */
    public CompletableFuture<Void> keepSettings() {
        return CompletableFuture.runAsync(reset::keepSettings, loop);
    }

    /**
     * Returns false if the loop must be run again. It catches the failures of its callbacks, but when the heap is
     * exhausted, reporting one can fail too.
     */
    private boolean runLoop() {
        try {
            loop.run();
            return true;
        } catch (OutOfMemoryError e) {
            return false;
        }
    }

    private void registerCommands() throws IOException {
        DataCommands.register(commands, config, keyspace, clients.blocked);

        clients.registerCommands(commands, access::hasUser);
        IntrospectionCommands.register(commands);
        new ConfigCommands(config, monitoring::resetStatistics, log).register(commands);
        new ShutdownCommand(shutdown).register(commands);
        new DebugCommand(
                        config,
                        expiry,
                        admission,
                        (save, flush) -> persistence.reload(clients.propagation, save, flush))
                .register(commands);
        monitoring.install(clients.registry, clients.memory, clients.limits, clients.pause, cron);
        clients.reportTo(monitoring);
        monitoring.addFields("Server", fields -> fields.add("process_supervised", supervisor.name()));
        memory.install(commands, clients.memory, monitoring, cron);
        persistence.install(commands, clients.transport, clients.propagation, monitoring, cron);
        persistence.recordPositionFrom(replication::position);
        clients.pause.postponeWritesWhile(persistence.snapshotter()::postponesWrites);
        scripting.install(commands, monitoring);
        messaging.install(commands, access, monitoring);
        ReplicationWiring.install(replication, replicationContext, commands, monitoring, cron);
        access.install(clients.registry, replicationContext.role(), monitoring);
        config.renamedCommands().forEach(this::rename);
    }

    private void rename(Config.Renaming renaming) {
        try {
            commands.table().rename(renaming.from(), renaming.to());
        } catch (IllegalArgumentException e) {
            throw new ConfigException("rename-command " + Config.describeName(renaming.from()) + ": " + e.getMessage());
        }
    }

    private void installCluster() throws IOException {
        if (config.get(Settings.CLUSTER_ENABLED)) {
            ClusterWiring.install(config, keepsFiles(), keyspace, commands, replication.history()::offset, cron);
        }
    }

    /** An embedded server touches no file unless its settings ask for one. */
    private boolean keepsFiles() {
        return host == Host.OWN_PROCESS
                || config.isGiven(Settings.DIR)
                || config.isGiven(Settings.DBFILENAME)
                || config.get(Settings.APPENDONLY)
                || !config.get(Settings.SAVE).isEmpty();
    }

    private void startCron() {
        cron.add("shut down on request", ServerCron.EVERY_TIME, this::shutDownIfRequested);
        cron.add("time out clients", 1000, clients.limits::closeOverdue);
        cron.add("limit clients' memory", 100, clients.limits::enforceMemoryLimits);
        cron.add("trim buffers", 1000, clients.acceptor::trimBuffers);
        cron.add("expire keys", ServerCron.EVERY_TIME, this::expireKeys);
        loop.createTimeEvent(cron.intervalMillis(), cron);
    }

    private void beforeSleep() {
        try {
            clients.registry.releaseClosed();
            if (!admission.isBusy()) { // Each of these would show or change the data in the middle of a script.
                shutdown.advance();
                reset.serveRequests();
                clients.pause.servePostponed();
                monitoring.recordLatency("expire-cycle", expiry.quickCycle());
                memory.runSlice();
                clients.blocked.serveReady();
                replication.advance();
                messaging.broadcastInvalidations();
            }
        } finally {
            logBeforeReplying(); // The loop sends what is queued even after this hook has thrown.
        }
        if (!admission.isBusy()) {
            persistence.startPendingSnapshots();
        }
        replication.send();
        clients.sendReplies();
        loop.setDontWait(memory.hasWork() || replication.hasWork());
        monitoring.endTurn();
    }

    /**
     * Writes the append-only file. If that fails under {@code always}, it closes the clients whose replies would
     * acknowledge a write that is not on the disk.
     */
    private void logBeforeReplying() {
        if (!persistence.beforeReplies()) {
            clients.registry.withdrawReplies();
        }
    }

    /**
     * Serves clients during the load at start, and returns whether loading should go on. DEBUG RELOAD is a single
     * command, so nothing is served during that.
     */
    private boolean takeTurnWhileLoading() {
        if (starting) {
            takeTurn();
            shutDownIfRequested();
        }
        return !stopped;
    }

    /**
     * Serves clients during a slow script, and returns whether the script may go on. A stop at this point does not
     * save, since the script is only partly done.
     */
    private boolean takeTurnWhileBusy() {
        takeTurn();
        if (stopRequested) {
            halt();
        }
        return !stopped && !reset.isRequested();
    }

    private void halt() {
        shutDown(EnumSet.of(ShutdownOption.NOSAVE, ShutdownOption.FORCE));
    }

    /** A turn from inside a long job: sockets and tasks, but no timers. */
    private void takeTurn() {
        loop.processEvents(
                EventLoop.FILE_EVENTS | EventLoop.DONT_WAIT | EventLoop.CALL_BEFORE_SLEEP | EventLoop.CALL_AFTER_SLEEP);
    }

    /**
     * Persistence is made before scripting, which depends on it through the clients. So it gets this method, to find
     * the function libraries later.
     */
    private LibraryStore libraries() {
        return scripting.libraries();
    }

    /** Expiry may take a quarter of the loop's time. */
    private void expireKeys() {
        monitoring.recordLatency(
                "expire-cycle", expiry.cycle(TimeUnit.MILLISECONDS.toNanos(cron.intervalMillis()) / 4));
    }

    private void shutDownIfRequested() {
        Setting<Set<ShutdownOption>> options = shutdownRequest;
        if (options != null) {
            shutdownRequest = null;
            shutdown.begin(config.get(options));
        }
    }

    /** Returns false, and goes on serving, if the data could not be put on the disk. */
    private boolean shutDown(Set<ShutdownOption> options) {
        if (stopped) {
            return true;
        }
        log.log(Level.INFO, "Shutting down");
        logBeforeReplying();
        stopped = persistence.prepareToStop(options);
        if (stopped) {
            supervisor.stopping();
            listeners.close();
            replication.close();
            replication.send();
            clients.registry.closeAll();
            loop.stop();
        }
        return stopped;
    }

    private void release() {
        try (loop;
                monitoring;
                persistence;
                replication) {
            clients.registry.closeAll();
        } finally {
            clients.transport.stop();
            pidFile.remove();
            keyspace.close();
        }
    }
}
