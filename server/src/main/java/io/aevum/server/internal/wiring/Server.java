package io.aevum.server.internal.wiring;

import io.aevum.core.EventLoop;
import io.aevum.server.internal.clients.Clients;
import io.aevum.server.internal.clients.CommandTable;
import io.aevum.server.internal.clients.Dispatcher;
import io.aevum.server.internal.clients.Statistics;
import io.aevum.server.internal.commands.ClientCommands;
import io.aevum.server.internal.commands.ConfigCommands;
import io.aevum.server.internal.commands.ConnectionCommands;
import io.aevum.server.internal.commands.CounterCommands;
import io.aevum.server.internal.commands.DatabaseCommands;
import io.aevum.server.internal.commands.ExpiryCommands;
import io.aevum.server.internal.commands.InfoCommand;
import io.aevum.server.internal.commands.IntrospectionCommands;
import io.aevum.server.internal.commands.KeyCommands;
import io.aevum.server.internal.commands.LcsCommand;
import io.aevum.server.internal.commands.ShutdownCommand;
import io.aevum.server.internal.commands.StringCommands;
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
    private final ServerClock clock;
    private final Keyspace keyspace;
    private final ActiveExpiry expiry;
    private final Statistics statistics = new Statistics();
    private final CommandTable commands = new CommandTable();
    private final Clients clients;
    private final Listeners listeners;
    private volatile boolean shutdownRequested;

    private Server(Config config, Clock wallClock, System.Logger log, EventLoop loop) {
        this.config = config;
        this.log = log;
        this.loop = loop;
        this.clock = new ServerClock(wallClock);
        this.keyspace = new Keyspace(config.get(Settings.DATABASES), clock);
        this.expiry = new ActiveExpiry(keyspace, clock);
        Dispatcher dispatcher = new Dispatcher(commands, clock, statistics);
        this.clients = new Clients(loop, config, clock, statistics, dispatcher, keyspace.database(0));
        this.listeners = new Listeners(loop, config, log, clients::accept);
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
        try {
            Server server = new Server(config, clock, log, loop);
            server.registerCommands();
            server.startCron();
            loop.setBeforeSleep(server::beforeSleep);
            loop.setExceptionHandler(failure -> log.log(Level.ERROR, "Unexpected failure", failure));
            server.listeners.open(pickPort);
            return server;
        } catch (IOException | RuntimeException | Error e) {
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
        try (loop) {
            loop.run();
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

    private void registerCommands() {
        new StringCommands(config).register(commands);
        new CounterCommands().register(commands);
        new LcsCommand(config).register(commands);
        KeyCommands.register(commands);
        ExpiryCommands.register(commands);
        new DatabaseCommands(keyspace).register(commands);
        ConnectionCommands.register(commands);
        ClientCommands.register(commands);
        IntrospectionCommands.register(commands);
        new ConfigCommands(config).register(commands);
        new ShutdownCommand(this::shutDown).register(commands);
        info().register(commands);
    }

    private InfoCommand info() {
        long startNanos = clock.nanos();
        InfoCommand info = new InfoCommand();
        info.addSection("Server", fields -> InfoSections.server(fields, config, loop.apiName(), clock, startNanos));
        info.addSection("Clients", fields -> InfoSections.clients(fields, config, clients));
        info.addSection("Memory", fields -> InfoSections.memory(fields, keyspace));
        info.addSection("Persistence", fields -> InfoSections.persistence(fields, keyspace));
        info.addSection("Stats", fields -> InfoSections.stats(fields, statistics, keyspace));
        info.addSection("Replication", InfoSections::replication);
        info.addLongSection("Commandstats", fields -> InfoSections.commands(fields, commands));
        info.addSection("Errorstats", fields -> InfoSections.errors(fields, statistics));
        info.addSection("Cluster", fields -> fields.add("cluster_enabled", 0));
        info.addSection("Keyspace", fields -> InfoSections.keyspace(fields, keyspace));
        return info;
    }

    private void startCron() {
        ServerCron cron = new ServerCron(config, clock, log);
        cron.add("shut down on request", ServerCron.EVERY_TIME, this::shutDownIfRequested);
        cron.add("time out clients", 1000, clients::closeIdle);
        cron.add("trim buffers", 1000, clients::trimBuffers);
        // Expiry may take a quarter of the loop's time.
        cron.add(
                "expire keys",
                ServerCron.EVERY_TIME,
                () -> expiry.cycle(TimeUnit.MILLISECONDS.toNanos(cron.intervalMillis()) / 4));
        cron.add("shrink tables", 100, keyspace::shrinkTables);
        cron.add("sample statistics", 100, () -> statistics.sample(clock.nanos()));
        loop.createTimeEvent(cron.intervalMillis(), cron);
    }

    /** The loop follows this by writing the pending replies straight to their sockets. */
    private void beforeSleep() {
        expiry.quickCycle();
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
