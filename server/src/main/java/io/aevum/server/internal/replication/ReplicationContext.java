package io.aevum.server.internal.replication;

import io.aevum.core.EventLoop;
import io.aevum.server.internal.config.Config;
import io.aevum.server.internal.dispatch.Clients;
import io.aevum.server.internal.dispatch.Dispatcher;
import io.aevum.server.internal.dispatch.ReplicationRole;
import io.aevum.server.internal.keyspace.Keyspace;
import io.aevum.server.internal.transport.ServerStatistics;

/**
 * The parts of a server that replication works with. Its classes take the few that they use from this as they are made.
 *
 * @param halt stops the server without saving
 */
public record ReplicationContext(
        EventLoop loop,
        Config config,
        Keyspace keyspace,
        Clients clients,
        Dispatcher dispatcher,
        ReplicationRole role,
        ServerStatistics statistics,
        ReplicationStorage store,
        Runnable halt,
        System.Logger log) {}
