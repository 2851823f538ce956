package io.aevum.server.internal.scripting;

import io.aevum.server.internal.bytes.Slice;
import io.aevum.server.internal.lua.Closure;
import io.aevum.server.internal.lua.Lua;
import io.aevum.server.internal.lua.LuaString;
import io.aevum.server.internal.lua.LuaTable;
import io.aevum.server.internal.lua.Values;
import io.aevum.server.internal.lua.compiler.Compiler;
import io.aevum.server.internal.lua.library.BaseLibrary;
import io.aevum.server.internal.lua.library.Libraries;
import io.aevum.server.internal.monitoring.ProcessUsage;
import java.util.List;
import java.util.Objects;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** An interpreter with the libraries that Redis offers, all of them read-only. It is made when it is first needed. */
public final class Sandbox {
    private static final long MEMORY_LIMIT = Runtime.getRuntime().maxMemory() / 4;
    private static final LuaString KEYS = LuaString.of("KEYS");
    private static final LuaString ARGV = LuaString.of("ARGV");

    private final Runnable watchdog;
    private final Consumer<Lua> redisLibrary;
    private @Nullable Lua lua;

    Sandbox(Runnable watchdog, Consumer<Lua> redisLibrary) {
        this.watchdog = watchdog;
        this.redisLibrary = redisLibrary;
    }

    Lua lua() {
        if (lua == null) {
            lua = create();
        }
        return lua;
    }

    Closure compile(Slice code, Script.Kind kind) {
        return Compiler.compile(lua(), code, kind == Script.Kind.SCRIPT ? "user_script" : "user_function");
    }

    /** A script finds its keys and arguments in two globals, and a function gets them as its parameters. */
    @Nullable
    Object call(Script script, List<Slice> keys, List<Slice> arguments) {
        if (script.kind() == Script.Kind.FUNCTION) {
            return Values.first(lua().call(script.body(), listOf(keys), listOf(arguments)));
        }
        setGlobals(listOf(keys), listOf(arguments));
        try {
            return Values.first(lua().call(script.body()));
        } finally {
            setGlobals(null, null);
        }
    }

    /** Makes a table, and all that can be reached from it, read-only. */
    static void protect(LuaTable table) {
        if (table.isReadOnly()) {
            return;
        }
        table.setReadOnly(true);
        for (Object[] pair = table.next(null); pair != null; pair = table.next(pair[0])) {
            if (pair[1] instanceof LuaTable inner) {
                protect(inner);
            }
        }
        LuaTable metatable = table.metatable();
        if (metatable != null) {
            protect(metatable);
        }
    }

    /** A metatable under which reading what is not there is an error, since it is nearly always a misspelling. */
    static LuaTable strictMetatable(Lua lua) {
        return lua.newTable().define("__index", arguments -> {
            LuaString name = Values.toText(arguments.get(2));
            throw lua.error(
                    name == null
                            ? "Second argument to luaProtectedTableError must be a string or number"
                            : "Script attempted to access nonexistent global variable '" + name + "'");
        });
    }

    private Lua create() {
        Lua created = new Lua(MEMORY_LIMIT, watchdog);
        Libraries.install(created);
        redisLibrary.accept(created);
        created.globals().with("os", created.newTable().define("clock", arguments -> ProcessUsage.threadSeconds()));
        // Commands fail with tables, but scripts from before Redis 7 expect pcall to give them a string.
        created.globals()
                .define(
                        "pcall",
                        arguments -> BaseLibrary.pcall(
                                arguments,
                                error -> ScriptErrors.textOf(error) == null ? error : ScriptErrors.textOf(error)));
        created.globals().setMetatable(strictMetatable(created));
        protect(created.globals());
        protect(Objects.requireNonNull(created.metatableOf(KEYS)));
        return created;
    }

    private void setGlobals(@Nullable LuaTable keys, @Nullable LuaTable arguments) {
        LuaTable globals = lua().globals();
        globals.setReadOnly(false);
        globals.set(KEYS, keys);
        globals.set(ARGV, arguments);
        globals.setReadOnly(true);
    }

    private LuaTable listOf(List<Slice> words) {
        LuaTable list = lua().newTable(words.size());
        for (int i = 0; i < words.size(); i++) {
            list.set(i + 1, LuaString.of(words.get(i).toBytes()));
        }
        return list;
    }
}
