package io.aevum.server.internal.scripting;

import io.aevum.server.internal.bytes.Slice;
import io.aevum.server.internal.keyspace.Changes;
import io.aevum.server.internal.protocol.CommandException;
import io.aevum.server.internal.rdb.LibraryStore;
import java.util.Collection;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** The libraries of functions, which are saved and logged like data. Each change happens whole or not at all. */
public final class FunctionLibraries implements LibraryStore {
    private static final long MAX_BYTES = Runtime.getRuntime().maxMemory() / 8;

    /** What happens to the existing libraries when more are loaded. */
    public enum Policy {
        APPEND,
        REPLACE,
        FLUSH
    }

    private final ScriptEngine engine;
    private final Changes changes;
    private Map<String, FunctionLibrary> libraries = new TreeMap<>();
    private Map<String, Script> functions = new TreeMap<>();

    public FunctionLibraries(ScriptEngine engine, Changes changes) {
        this.engine = engine;
        this.changes = changes;
    }

    /** In the order of their names. */
    public Collection<FunctionLibrary> libraries() {
        return Collections.unmodifiableCollection(libraries.values());
    }

    public int functionCount() {
        return functions.size();
    }

    public long footprint() {
        return footprintOf(libraries);
    }

    public @Nullable Script find(Slice name) {
        return functions.get(name.toString());
    }

    /** Returns the names of the new libraries. */
    public List<String> load(List<Slice> sources, Policy policy) {
        return load(sources, policy, changes.isReplaying());
    }

    /** What comes from a file or a primary has been accepted before, so the limits on clients do not apply. */
    private List<String> load(List<Slice> sources, Policy policy, boolean isReplayed) {
        Map<String, FunctionLibrary> next = new TreeMap<>(policy == Policy.FLUSH ? Map.of() : libraries);
        List<LibraryLoader> loaders = sources.stream()
                .map(source -> new LibraryLoader(engine, source))
                .toList();
        for (LibraryLoader loader : loaders) {
            if (policy != Policy.REPLACE && next.containsKey(loader.name())) {
                throw new CommandException("ERR Library '" + loader.name() + "' already exists");
            }
            next.put(loader.name(), loader.load(isReplayed));
        }
        if (!isReplayed && footprintOf(next) > MAX_BYTES) {
            throw new CommandException("OOM the libraries of functions would take more than an eighth of the heap");
        }
        install(next);
        return loaders.stream().map(LibraryLoader::name).toList();
    }

    public void delete(String name) {
        Map<String, FunctionLibrary> next = new TreeMap<>(libraries);
        if (next.remove(name) == null) {
            throw new CommandException("ERR Library not found");
        }
        install(next);
    }

    @Override
    public List<Slice> sources() {
        return libraries.values().stream().map(FunctionLibrary::source).toList();
    }

    @Override
    public void restore(Slice source) {
        load(List.of(source), Policy.REPLACE, true);
    }

    @Override
    public void replace(List<Slice> sources) {
        load(sources, Policy.FLUSH, true);
    }

    public void flush() {
        install(new TreeMap<>());
    }

    private void install(Map<String, FunctionLibrary> next) {
        Map<String, Script> index = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
        for (FunctionLibrary library : next.values()) {
            for (FunctionLibrary.Function function : library.functions()) {
                if (index.put(function.script().name(), function.script()) != null) {
                    throw new CommandException(
                            "ERR Function " + function.script().name() + " already exists");
                }
            }
        }
        libraries = next;
        functions = index;
        changes.countKeylessChange();
    }

    private static long footprintOf(Map<String, FunctionLibrary> libraries) {
        return libraries.values().stream().mapToLong(FunctionLibrary::footprint).sum();
    }
}
