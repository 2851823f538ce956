package io.aevum.server.internal.wiring;

import io.aevum.core.EventLoop;
import io.aevum.server.internal.client.ClientLimits;
import io.aevum.server.internal.client.ClientMemory;
import io.aevum.server.internal.client.ClientRegistry;
import io.aevum.server.internal.commands.admin.HotKeyCommands;
import io.aevum.server.internal.commands.admin.InfoCommand;
import io.aevum.server.internal.commands.admin.InfoCommand.Fields;
import io.aevum.server.internal.commands.admin.LatencyCommands;
import io.aevum.server.internal.commands.admin.LolwutCommand;
import io.aevum.server.internal.commands.admin.ModuleCommands;
import io.aevum.server.internal.commands.admin.MonitorCommands;
import io.aevum.server.internal.commands.cluster.ClusterCommands;
import io.aevum.server.internal.config.Config;
import io.aevum.server.internal.config.Settings;
import io.aevum.server.internal.dispatch.ClientPause;
import io.aevum.server.internal.dispatch.CommandObserver;
import io.aevum.server.internal.dispatch.CommandRegistry;
import io.aevum.server.internal.info.InfoSections;
import io.aevum.server.internal.keyspace.Keyspace;
import io.aevum.server.internal.keyspace.ServerClock;
import io.aevum.server.internal.monitoring.CommandRecorder;
import io.aevum.server.internal.monitoring.GcPauses;
import io.aevum.server.internal.monitoring.LatencyEvents;
import io.aevum.server.internal.monitoring.LoopStatistics;
import io.aevum.server.internal.monitoring.Monitors;
import io.aevum.server.internal.monitoring.SlowLog;
import io.aevum.server.internal.transport.ServerStatistics;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.IntSupplier;

/** Connects INFO, MONITOR, the slow log and the latency monitor to the parts that they report on. */
final class MonitoringWiring implements AutoCloseable {
    /** How far back INFO's "recent" buffer sizes reach, at most. */
    private static final long RECENT_MILLIS = 8_000;

    private final Config config;
    private final Keyspace keyspace;
    private final ServerClock clock;
    private final ServerStatistics statistics;
    private final CommandRegistry commands;

    private final Monitors monitors;
    private final SlowLog slowLog;
    private final LatencyEvents latency;
    private final GcPauses gcPauses;
    private final CommandRecorder observer;
    private final LoopStatistics turns;

    private final InfoCommand info = new InfoCommand();
    private final InfoSections sections;
    private final List<IntSupplier> blockedCounts = new ArrayList<>();
    private final List<Runnable> resets = new ArrayList<>();

    MonitoringWiring(
            Config config, EventLoop loop, Keyspace keyspace, ServerStatistics statistics, CommandRegistry commands) {
        this.config = config;
        this.keyspace = keyspace;
        this.clock = keyspace.clock();
        this.statistics = statistics;
        this.commands = commands;
        this.turns = new LoopStatistics(statistics);
        this.monitors = new Monitors(clock);
        this.slowLog = new SlowLog(config, clock);
        this.latency = new LatencyEvents(config, clock);
        this.gcPauses = new GcPauses(latency);
        this.observer = new CommandRecorder(config, slowLog, latency, monitors);
        this.sections = new InfoSections(config, loop.apiName(), keyspace, statistics, commands.table());
    }

    CommandObserver observer() {
        return observer;
    }

    void install(
            ClientRegistry clients,
            ClientMemory clientMemory,
            ClientLimits limits,
            ClientPause pause,
            ServerCron cron) {
        info.register(commands);
        new MonitorCommands(monitors, slowLog, clock).register(commands);
        new LatencyCommands(latency, clock, commands.table()).register(commands);

        ClusterCommands.register(commands);
        ModuleCommands.register(commands);

        LolwutCommand.register(commands);
        HotKeyCommands hotKeys = new HotKeyCommands(observer, clients, clock, config.get(Settings.CLUSTER_ENABLED));
        hotKeys.register(commands);
        addFields("Hotkeys", hotKeys::writeInfo);
        addSections(clients, clientMemory);
        addBlockedClients(pause::postponedCount);
        clients.onRelease(monitors::remove);
        watchGcIfWanted();
        config.onChange(List.of(Settings.LATENCY_MONITOR_THRESHOLD), this::watchGcIfWanted);
        cron.add("sample statistics", 100, this::sample);
        cron.add("forget buffer peaks", RECENT_MILLIS, limits::resetPeaks);
    }

    /** Adds a feature's figures to a section of INFO, such as "Stats". */
    void addFields(String section, Consumer<Fields> writer) {
        info.addFields(section, writer);
    }

    /** Adds the clients that a feature keeps waiting to INFO's {@code blocked_clients}. */
    void addBlockedClients(IntSupplier count) {
        blockedCounts.add(count);
    }

    /** Tells the latency monitor of an event that has just ended. It is kept only if it reaches the threshold. */
    void recordLatency(String event, long nanos) {
        latency.offer(event, nanos);
    }

    /** The loop has woken up. */
    void beginTurn() {
        turns.begin(System.nanoTime());
    }

    /** The loop has sent its replies, and is about to sleep. */
    void endTurn() {
        turns.end(System.nanoTime());
    }

    /** Has CONFIG RESETSTAT zero a feature's own counters too. */
    void onReset(Runnable reset) {
        resets.add(reset);
    }

    /** CONFIG RESETSTAT. */
    void resetStatistics() {
        statistics.reset();
        keyspace.statistics().reset();
        commands.table()
                .allWithSubcommands()
                .forEach(command -> command.statistics().reset());
        turns.reset();
        slowLog.resetDurations();
        resets.forEach(Runnable::run);
        gcPauses.reset();
    }

    /** Forgets the statistics, the slow log, the latency events and the hot keys. */
    void reset() {
        resetStatistics();
        slowLog.clear();
        observer.setHotKeys(null);
        List.copyOf(latency.byEvent().keySet()).forEach(latency::forget);
    }

    @Override
    public void close() {
        gcPauses.close();
    }

    private void addSections(ClientRegistry clients, ClientMemory clientMemory) {
        addFields("Server", sections::server);
        addFields(
                "Clients",
                fields -> sections.clients(
                        fields,
                        clients,
                        clientMemory,
                        blockedCounts.stream().mapToInt(IntSupplier::getAsInt).sum()));
        addFields("Memory", fields -> sections.memory(fields, clients, clientMemory));
        addFields("Persistence", fields -> {}); // This fixes its place among the sections.
        addFields("Stats", sections::stats);
        addFields("Stats", fields -> sections.turns(fields, turns));
        addFields("Stats", fields -> InfoSections.slowCommands(fields, slowLog.durations()));
        addFields("Replication", fields -> {}); // So does this.
        addFields("CPU", InfoSections::cpu);
        addFields("JVM", fields -> InfoSections.jvm(fields, gcPauses));
        addFields("Commandstats", sections::commands);
        addFields("Errorstats", sections::errors);
        addFields("Latencystats", sections::latencies);
        addFields("Cluster", fields -> fields.add("cluster_enabled", config.get(Settings.CLUSTER_ENABLED) ? 1 : 0));
        addFields("Keyspace", sections::keyspace);
    }

    private void watchGcIfWanted() {
        if (latency.isEnabled()) {
            gcPauses.watch();
        }
    }

    private void sample() {
        statistics.sample(clock.nanos());
        gcPauses.collect();
    }
}
