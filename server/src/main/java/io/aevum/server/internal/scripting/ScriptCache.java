package io.aevum.server.internal.scripting;

import io.aevum.server.internal.bytes.Slice;
import io.aevum.server.internal.lua.Closure;
import io.aevum.server.internal.lua.LuaError;
import io.aevum.server.internal.protocol.CommandException;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.EnumSet;
import java.util.HexFormat;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The scripts that EVAL and SCRIPT LOAD have compiled, by SHA-1. */
public final class ScriptCache {
    /**
     * Past this size the least recently used scripts are dropped, and EVALSHA answers NOSCRIPT for them. Redis 7.0
     * keeps every script, which a fixed heap cannot.
     */
    private static final long MAX_BYTES = Runtime.getRuntime().maxMemory() / 16;

    public static final int SHA_LENGTH = 40;
    private static final String FLAGS_OPTION = "flags=";

    private final Sandbox sandbox;
    private final Map<String, Cached> bySha = new LinkedHashMap<>(16, 0.75f, true);
    private long bytes;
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
        return bySha.size();
    }

    public long footprint() {
        return bytes;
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

    public Script load(Slice source) {
        String sha = sha1(source);
        Cached cached = bySha.get(sha);
        if (cached == null) {
            cached = new Cached(compile(sha, source), source.copy());
            bySha.put(sha, cached);
            bytes += cached.footprint();
            for (Iterator<Cached> oldest = bySha.values().iterator();
                    bytes > MAX_BYTES && bySha.size() > 1;
                    oldest.remove()) {
                bytes -= oldest.next().footprint();
                evictions++;
            }
        }
        return cached.script;
    }

    public void flush() {
        bySha.clear();
        bytes = 0;
    }

    private @Nullable Cached lookUp(Slice sha) {
        return sha.length() == SHA_LENGTH ? bySha.get(sha.toString().toLowerCase(Locale.ROOT)) : null;
    }

    private Script compile(String sha, Slice source) {
        Shebang shebang = Shebang.starts(source)
                ? Shebang.parse(source, "ERR Invalid script shebang", "ERR Invalid engine in script shebang")
                : null;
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
