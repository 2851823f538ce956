package io.aevum.server.internal.wiring;

import io.aevum.core.EventLoop;
import io.aevum.server.internal.clients.Clients;
import io.aevum.server.internal.clients.CommandTable;
import io.aevum.server.internal.config.Config;
import io.aevum.server.internal.keyspace.Eviction;
import io.aevum.server.internal.keyspace.Keyspace;

/** Joins {@code maxmemory} to the rest of a server. */
final class Memory {
    private final Eviction eviction;

    @SuppressWarnings("UnusedVariable")
    Memory(Config config, Keyspace keyspace, EventLoop loop) {
        this.eviction = new Eviction(config, keyspace);
    }

    Eviction eviction() {
        return eviction;
    }

    void install(CommandTable commands, Clients clients, Monitoring monitoring, ServerCron cron) {}
}
