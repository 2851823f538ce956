package io.aevum.server.internal.wiring;

import io.aevum.server.internal.client.ClientMemory;
import io.aevum.server.internal.config.Config;
import io.aevum.server.internal.config.Settings;
import io.aevum.server.internal.keyspace.Eviction;
import io.aevum.server.internal.keyspace.Keyspace;
import java.util.List;

/** Connects {@code maxmemory} to the rest of a server. */
final class MemoryWiring {
    private final Config config;
    private final Keyspace keyspace;
    private final Eviction eviction;
    private boolean limitChanged;

    MemoryWiring(Config config, Keyspace keyspace) {
        this.config = config;
        this.keyspace = keyspace;
        this.eviction = new Eviction(config, keyspace);
    }

    Eviction eviction() {
        return eviction;
    }

    void install(ClientMemory clientMemory, MonitoringWiring monitoring) {
        eviction.connect(clientMemory::total, nanos -> monitoring.recordLatency("eviction-cycle", nanos));
        monitoring.addFields(
                "Stats",
                fields -> fields.add("evicted_keys", keyspace.statistics().evictedKeys()));
        config.onChange(List.of(Settings.MAXMEMORY, Settings.MAXMEMORY_POLICY), () -> {
            eviction.forgetCandidates();
            limitChanged = true;
        });
    }

    /** Called from beforeSleep: goes on with an eviction that is owed. */
    void continueEvicting() {
        if (limitChanged || eviction.isBehind()) {
            limitChanged = false;
            eviction.makeRoom();
        }
    }
}
