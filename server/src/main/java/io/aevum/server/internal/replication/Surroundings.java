package io.aevum.server.internal.replication;

import io.aevum.core.EventLoop;
import io.aevum.server.internal.config.Config;
import io.aevum.server.internal.dispatch.Clients;
import io.aevum.server.internal.dispatch.Dispatcher;
import io.aevum.server.internal.dispatch.Standing;
import io.aevum.server.internal.keyspace.Keyspace;
import io.aevum.server.internal.transport.Statistics;

/**
 * The parts of a server that replication works with. Its classes take the few that they use from this as they are made.
 *
 * @param halt stops the server without saving
 */
public record Surroundings(
        EventLoop loop,
        Config config,
        Keyspace keyspace,
        Clients clients,
        Dispatcher dispatcher,
        Standing standing,
        Statistics statistics,
        Store store,
        Runnable halt,
        System.Logger log) {}
