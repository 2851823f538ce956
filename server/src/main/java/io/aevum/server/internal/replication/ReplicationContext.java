package io.aevum.server.internal.replication;

import io.aevum.core.EventLoop;
import io.aevum.server.internal.config.Config;
import io.aevum.server.internal.dispatch.PrimaryClient;
import io.aevum.server.internal.dispatch.ReplicationRole;
import io.aevum.server.internal.keyspace.Keyspace;
import io.aevum.server.internal.transport.ServerStatistics;

/**
 * The parts of a server that the replication classes share. It gives no access to other clients or to the dispatcher.
 *
 * @param halt stops the server without saving
 */
public record ReplicationContext(
        EventLoop loop,
        Config config,
        Keyspace keyspace,
        PrimaryClient.Factory primaryClients,
        ReplicationRole role,
        ServerStatistics statistics,
        ReplicationStorage storage,
        Runnable halt,
        System.Logger log) {}
