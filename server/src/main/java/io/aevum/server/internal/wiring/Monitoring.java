package io.aevum.server.internal.wiring;

import io.aevum.core.EventLoop;
import io.aevum.server.internal.clients.Clients;
import io.aevum.server.internal.clients.CommandObserver;
import io.aevum.server.internal.clients.CommandTable;
import io.aevum.server.internal.clients.Pause;
import io.aevum.server.internal.clients.Statistics;
import io.aevum.server.internal.commands.InfoCommand;
import io.aevum.server.internal.config.Config;
import io.aevum.server.internal.keyspace.Keyspace;
import io.aevum.server.internal.keyspace.ServerClock;

/** Joins what an operator watches a server by to the parts that it reports on. */
final class Monitoring implements AutoCloseable {
    private final Config config;
    private final EventLoop loop;
    private final Keyspace keyspace;
    private final Statistics statistics;
    private final CommandTable commands;

    Monitoring(Config config, EventLoop loop, Keyspace keyspace, Statistics statistics, CommandTable commands) {
        this.config = config;
        this.loop = loop;
        this.keyspace = keyspace;
        this.statistics = statistics;
        this.commands = commands;
    }

    CommandObserver observer() {
        return (client, command, request, nanos) -> {};
    }

    void install(Clients clients, Pause pause, ServerCron cron) {
        ServerClock clock = keyspace.clock();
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
        info.register(commands);
        cron.add("sample statistics", 100, () -> statistics.sample(clock.nanos()));
    }

    /** The loop has woken up. */
    void beginTurn() {}

    /** The loop has sent its replies, and is about to sleep. */
    void endTurn() {}

    /** CONFIG RESETSTAT. */
    void resetStatistics() {
        statistics.reset();
        keyspace.statistics().reset();
        commands.allWithSubcommands().forEach(command -> command.statistics().reset());
    }

    @Override
    public void close() {}
}
