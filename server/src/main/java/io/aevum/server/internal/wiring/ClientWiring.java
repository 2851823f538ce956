package io.aevum.server.internal.wiring;

import io.aevum.core.EventLoop;
import io.aevum.server.internal.client.ClientFactory;
import io.aevum.server.internal.client.ClientLimits;
import io.aevum.server.internal.client.ClientMemory;
import io.aevum.server.internal.client.ClientRegistry;
import io.aevum.server.internal.client.Propagation;
import io.aevum.server.internal.client.User;
import io.aevum.server.internal.commands.connection.ClientCommands;
import io.aevum.server.internal.commands.connection.ClientControlCommands;
import io.aevum.server.internal.commands.connection.ConnectionCommands;
import io.aevum.server.internal.commands.connection.TransactionCommands;
import io.aevum.server.internal.config.Config;
import io.aevum.server.internal.coordination.BlockedClients;
import io.aevum.server.internal.coordination.Tracking;
import io.aevum.server.internal.coordination.WatchedKeys;
import io.aevum.server.internal.dispatch.Admission;
import io.aevum.server.internal.dispatch.ClientAcceptor;
import io.aevum.server.internal.dispatch.ClientPause;
import io.aevum.server.internal.dispatch.CommandObserver;
import io.aevum.server.internal.dispatch.CommandRegistry;
import io.aevum.server.internal.dispatch.CommandRunner;
import io.aevum.server.internal.dispatch.Dispatcher;
import io.aevum.server.internal.keyspace.Changes;
import io.aevum.server.internal.keyspace.Keyspace;
import io.aevum.server.internal.keyspace.ServerClock;
import io.aevum.server.internal.protocol.ReplyBuffer;
import io.aevum.server.internal.transport.ServerStatistics;
import io.aevum.server.internal.transport.Transport;
import java.util.function.Predicate;

/**
 * Makes the parts that a request passes through, from the transport to the runner, in the order in which they depend on
 * one another. Only {@link Server} reads the fields, and it hands each feature the few that the feature uses.
 */
final class ClientWiring {
    final Transport transport;
    final ClientRegistry registry;
    final ClientMemory memory;
    final ClientLimits limits;
    final Propagation propagation;
    final ClientFactory factory;
    final BlockedClients blocked;
    final WatchedKeys watchedKeys;
    final Tracking tracking;
    final ClientPause pause;
    final CommandRunner runner;
    final Dispatcher dispatcher;
    final ClientAcceptor acceptor;

    ClientWiring(
            EventLoop loop,
            Config config,
            Keyspace keyspace,
            CommandRegistry commands,
            Admission admission,
            User defaultUser,
            ServerStatistics statistics,
            CommandObserver observer,
            System.Logger log) {
        ServerClock clock = keyspace.clock();
        Changes changes = keyspace.changes();
        ReplyBuffer replies = new ReplyBuffer();
        transport = new Transport(loop, config, keyspace.store().allocator().spares(), statistics, log);

        registry = new ClientRegistry(replies);
        memory = new ClientMemory(config, keyspace::footprint);
        limits = new ClientLimits(config, clock, registry, memory, statistics, log);
        propagation = new Propagation(changes);
        factory = new ClientFactory(config, keyspace, defaultUser, propagation, replies, registry, limits, statistics);

        blocked = new BlockedClients(loop, changes, propagation);
        watchedKeys = new WatchedKeys(changes);
        tracking = new Tracking(config, changes, registry);

        pause = new ClientPause(loop, changes);
        runner = new CommandRunner(
                commands, registry, keyspace.store(), clock, statistics, propagation, tracking, observer, log);
        dispatcher = new Dispatcher(commands.table(), admission, pause, runner, blocked, watchedKeys, clock, log);
        acceptor = new ClientAcceptor(config, clock, transport, factory, registry, dispatcher, statistics, log);
        registry.onRelease(dispatcher::release);
    }

    /** Registers the commands that work on connections and transactions. */
    void registerCommands(CommandRegistry commands, Predicate<String> userExists) {
        new TransactionCommands(runner, watchedKeys).register(commands);
        ConnectionCommands.register(commands, registry);
        ClientCommands.register(commands);
        new ClientControlCommands(registry, pause, blocked, userExists).register(commands);
    }

    void reportTo(MonitoringWiring monitoring) {
        monitoring.addBlockedClients(blocked::count);
        monitoring.addFields("Clients", fields -> {
            fields.add("clients_in_timeout_table", blocked.countWithTimeout());
            fields.add("total_blocking_keys", blocked.keyCount());
            fields.add("watching_clients", watchedKeys.clientCount());
            fields.add("total_watched_keys", watchedKeys.keyCount());
        });
    }

    /** Ends a turn of the loop. Call it only when the append-only file has all that the replies depend on. */
    void sendReplies() {
        registry.commitReplies();
        transport.sendReplies();
    }
}
