package io.aevum.server.internal.wiring;

import io.aevum.server.internal.commands.scripts.FunctionCommands;
import io.aevum.server.internal.commands.scripts.ScriptCommands;
import io.aevum.server.internal.dispatch.CommandRegistry;
import io.aevum.server.internal.keyspace.Changes;
import io.aevum.server.internal.rdb.LibraryStore;
import io.aevum.server.internal.scripting.FunctionLibraries;
import io.aevum.server.internal.scripting.ScriptCache;
import io.aevum.server.internal.scripting.ScriptEngine;

/** Connects scripts and functions to the rest of a server. */
final class ScriptingWiring {
    private final ScriptEngine engine;
    private final ScriptCache cache;
    private final FunctionLibraries functions;

    ScriptingWiring(ScriptEngine engine, Changes changes) {
        this.engine = engine;
        this.cache = new ScriptCache(engine.sandbox());
        this.functions = new FunctionLibraries(engine, changes);
    }

    LibraryStore libraries() {
        return functions;
    }

    /** Forgets every script and function. */
    void flush() {
        cache.flush();
        functions.flush();
    }

    void install(CommandRegistry commands, MonitoringWiring monitoring) {
        new ScriptCommands(engine, cache).register(commands);
        new FunctionCommands(engine, functions).register(commands);
        monitoring.addFields("Memory", fields -> {
            fields.add("used_memory_scripts_eval", cache.footprint());
            fields.add("number_of_cached_scripts", cache.size());
            fields.add("number_of_functions", functions.functionCount());
            fields.add("number_of_libraries", functions.libraries().size());
            fields.add("used_memory_functions", functions.footprint());
            fields.addBytes("used_memory_scripts", cache.footprint() + functions.footprint());
        });
        monitoring.addFields("Stats", fields -> fields.add("evicted_scripts", cache.evictions()));
        monitoring.onReset(cache::resetEvictions);
    }
}
