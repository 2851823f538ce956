package io.aevum.server.internal.scripting;

import io.aevum.server.internal.bytes.Slice;
import io.aevum.server.internal.catalog.CommandFlag;
import io.aevum.server.internal.lua.Closure;
import io.aevum.server.internal.lua.LuaError;
import io.aevum.server.internal.protocol.CommandException;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The scripts that EVAL and SCRIPT LOAD have compiled, by SHA-1. */
public final class ScriptCache {
    /** Past this size the least recently used of EVAL's scripts are dropped, and EVALSHA answers NOSCRIPT for them. */
    private static final long MAX_EVALUATED_BYTES = Runtime.getRuntime().maxMemory() / 16;

    /** Clients rely on what SCRIPT LOAD has taken, so none of that is dropped. Past this size one more is refused. */
    private static final long MAX_LOADED_BYTES = Runtime.getRuntime().maxMemory() / 8;

    public static final int SHA_LENGTH = 40;
    private static final String FLAGS_OPTION = "flags=";

    private final Sandbox sandbox;
    private final Map<String, Cached> loaded = new HashMap<>();
    private final Map<String, Cached> evaluated = new LinkedHashMap<>(16, 0.75f, true);
    private long loadedBytes;
    private long evaluatedBytes;
    private long evictions;

    private record Cached(Script script, Slice source) {
        long footprint() {
            return script.body().footprint() + source.length();
        }
    }

    public ScriptCache(Sandbox sandbox) {
        this.sandbox = sandbox;
    }

    static String sha1(Slice bytes) {
        try {
            MessageDigest digest = MessageDigest.getInstance("SHA-1");
            digest.update(bytes.array(), bytes.offset(), bytes.length());
            return HexFormat.of().formatHex(digest.digest());
        } catch (NoSuchAlgorithmException e) {
            throw new IllegalStateException("every JDK has SHA-1", e);
        }
    }

    public int size() {
        return loaded.size() + evaluated.size();
    }

    public long footprint() {
        return loadedBytes + evaluatedBytes;
    }

    /** How many scripts have been forgotten to make room. */
    public long evictions() {
        return evictions;
    }

    public void resetEvictions() {
        evictions = 0;
    }

    public @Nullable Script find(Slice sha) {
        Cached cached = lookUp(sha);
        return cached == null ? null : cached.script;
    }

    public @Nullable Slice sourceOf(Slice sha) {
        Cached cached = lookUp(sha);
        return cached == null ? null : cached.source;
    }

    /** For EVAL. */
    public Script load(Slice source) {
        String sha = sha1(source);
        Cached cached = lookUp(sha);
        if (cached == null) {
            cached = new Cached(compile(sha, source), source.copy());
            evaluated.put(sha, cached);
            evaluatedBytes += cached.footprint();
            for (Iterator<Cached> oldest = evaluated.values().iterator();
                    evaluatedBytes > MAX_EVALUATED_BYTES && evaluated.size() > 1;
                    oldest.remove()) {
                evaluatedBytes -= oldest.next().footprint();
                evictions++;
            }
        }
        return cached.script;
    }

    /** For SCRIPT LOAD. The script stays until SCRIPT FLUSH. */
    public Script loadForGood(Slice source) {
        String sha = sha1(source);
        Cached known = lookUp(sha);
        Cached cached = known != null ? known : new Cached(compile(sha, source), source.copy());
        if (!loaded.containsKey(sha)) {
            if (loadedBytes + cached.footprint() > MAX_LOADED_BYTES) {
                throw new CommandException("OOM the loaded scripts would take more than an eighth of the heap");
            }
            loaded.put(sha, cached);
            loadedBytes += cached.footprint();
            evaluatedBytes -= evaluated.remove(sha) == null ? 0 : cached.footprint();
        }
        return cached.script;
    }

    public void flush() {
        loaded.clear();
        evaluated.clear();
        loadedBytes = 0;
        evaluatedBytes = 0;
    }

    /** Like {@link Script#commandFlagsOf}, for a source. A first line that is wrong is left for EVAL to refuse. */
    public static Set<CommandFlag> commandFlagsOf(Slice source) {
        try {
            Shebang shebang = shebangOf(source);
            return shebang == null ? Set.of() : ScriptFlag.asCommandFlags(flagsOf(shebang));
        } catch (CommandException malformed) {
            return Set.of();
        }
    }

    private static @Nullable Shebang shebangOf(Slice source) {
        return Shebang.starts(source)
                ? Shebang.parse(source, "ERR Invalid script shebang", "ERR Invalid engine in script shebang")
                : null;
    }

    private @Nullable Cached lookUp(String sha) {
        Cached cached = loaded.get(sha);
        return cached != null ? cached : evaluated.get(sha);
    }

    private @Nullable Cached lookUp(Slice sha) {
        if (sha.length() != SHA_LENGTH) {
            return null;
        }
        String text = sha.toString();
        Cached cached = lookUp(text);
        return cached != null ? cached : lookUp(text.toLowerCase(Locale.ROOT));
    }

    private Script compile(String sha, Slice source) {
        Shebang shebang = shebangOf(source);
        Set<ScriptFlag> flags = shebang == null ? Set.of() : flagsOf(shebang);
        try {
            Closure body = sandbox.compile(shebang == null ? source : shebang.code(), Script.Kind.SCRIPT);
            return new Script(Script.Kind.SCRIPT, sha, body, shebang != null, flags);
        } catch (LuaError e) {
            throw new CommandException("ERR Error compiling script (new function): " + e.getMessage());
        }
    }

    private static Set<ScriptFlag> flagsOf(Shebang shebang) {
        if (!shebang.engine().equals("lua")) {
            throw new CommandException("ERR Unexpected engine in script shebang: #!" + shebang.engine());
        }
        Set<ScriptFlag> flags = EnumSet.noneOf(ScriptFlag.class);
        for (String option : shebang.options()) {
            if (!option.startsWith(FLAGS_OPTION)) {
                throw new CommandException("ERR Unknown lua shebang option: " + option);
            }
            String list = option.substring(FLAGS_OPTION.length());
            for (String label : list.isEmpty() ? new String[0] : list.split(",", -1)) {
                flags.add(ScriptFlag.named(label)
                        .orElseThrow(() -> new CommandException("ERR Unexpected flag in script shebang: " + label)));
            }
        }
        return flags;
    }
}
