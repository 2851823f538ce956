package io.aevum.server.internal.wiring;

import io.aevum.server.internal.client.ClientMemory;
import io.aevum.server.internal.commands.admin.MemoryCommands;
import io.aevum.server.internal.commands.admin.MemoryUsage;
import io.aevum.server.internal.config.Config;
import io.aevum.server.internal.config.Settings;
import io.aevum.server.internal.dispatch.CommandRegistry;
import io.aevum.server.internal.keyspace.Eviction;
import io.aevum.server.internal.keyspace.Keyspace;
import io.aevum.server.internal.process.HeapShrinker;
import java.util.List;

/** Connects {@code maxmemory}, the housekeeping of the pages and the MEMORY command to the rest of a server. */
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

    void install(CommandRegistry commands, ClientMemory clientMemory, MonitoringWiring monitoring, ServerCron cron) {
        MemoryUsage usage = new MemoryUsage(keyspace, clientMemory);
        new MemoryCommands(keyspace, usage).register(commands);
        monitoring.addFields("Memory", usage::addTo);
        monitoring.addFields(
                "Stats",
                fields -> fields.add(
                        "active_defrag_hits", keyspace.store().allocator().movedBlocks()));
        cron.add("note the peak of memory", 100, usage::used);
        cron.add("shrink tables and compact pages", 100, keyspace.housekeeping()::tidy);
        cron.add("give back spare pages", 1000, keyspace.housekeeping()::trim);
        HeapShrinker shrinker = HeapShrinker.ifAsked();
        if (shrinker != null) {
            cron.add(
                    "shrink the heap",
                    500,
                    () -> shrinker.observe(
                            usage.heldByAllocator(), Runtime.getRuntime().totalMemory()));
        }
        eviction.connect(clientMemory::total, nanos -> monitoring.recordLatency("eviction-cycle", nanos));
        monitoring.addFields(
                "Stats",
                fields -> fields.add("evicted_keys", keyspace.statistics().evictedKeys()));
        config.onChange(List.of(Settings.MAXMEMORY, Settings.MAXMEMORY_POLICY), () -> {
            eviction.forgetCandidates();
            limitChanged = true;
        });
    }

    /** Called from beforeSleep: goes on with an eviction that is owed, and with freeing and compacting. */
    void runSlice() {
        if (limitChanged || eviction.isBehind()) {
            limitChanged = false;
            eviction.makeRoom();
        }
        keyspace.housekeeping().runSlice();
    }

    /** Whether the loop should take another turn at once. */
    boolean hasWork() {
        return eviction.isBehind() || keyspace.housekeeping().hasWork();
    }
}
