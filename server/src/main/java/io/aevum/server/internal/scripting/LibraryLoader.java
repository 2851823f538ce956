package io.aevum.server.internal.scripting;

import io.aevum.server.internal.bytes.Slice;
import io.aevum.server.internal.lua.Arguments;
import io.aevum.server.internal.lua.Closure;
import io.aevum.server.internal.lua.Lua;
import io.aevum.server.internal.lua.LuaError;
import io.aevum.server.internal.lua.LuaFunction;
import io.aevum.server.internal.lua.LuaString;
import io.aevum.server.internal.lua.LuaTable;
import io.aevum.server.internal.lua.Values;
import io.aevum.server.internal.protocol.CommandException;
import java.util.EnumSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Compiles one library and runs its code, which can do nothing but register functions. */
final class LibraryLoader {
    private static final Pattern NAME = Pattern.compile("\\w+");
    private static final String NAME_RULE =
            " names can only contain letters, numbers, or underscores(_) and must be at least one character long";
    private static final String NAME_OPTION = "name=";

    private final ScriptEngine engine;
    private final Slice source;
    private final Shebang shebang;
    private final String name;
    private final Map<String, FunctionLibrary.Function> functions = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
    private boolean loading = true;

    /** Reads the first line. */
    LibraryLoader(ScriptEngine engine, Slice source) {
        if (!Shebang.starts(source)) {
            throw new CommandException("ERR Missing library metadata");
        }
        this.engine = engine;
        this.source = source.copy();
        this.shebang = Shebang.parse(this.source, "ERR Invalid library metadata", "ERR Invalid library metadata");
        this.name = nameIn(shebang);
        if (!shebang.engine().equalsIgnoreCase("lua")) {
            throw new CommandException("ERR Engine '" + shebang.engine() + "' not found");
        }
    }

    String name() {
        return name;
    }

    FunctionLibrary load(boolean isReplayed) {
        Lua lua = engine.sandbox().lua();
        Closure chunk;
        try {
            chunk = engine.sandbox().compile(shebang.code(), Script.Kind.FUNCTION);
        } catch (LuaError e) {
            throw new CommandException("ERR Error compiling function: " + e.getMessage());
        }
        // The functions share the chunk's globals. So the globals forward to one table while the library loads, and to
        // another once it has loaded.
        LuaTable redirect = lua.newTable().with("__index", globalsWhileLoading(lua));
        LuaTable globals = lua.newTable();
        globals.setMetatable(redirect);
        Sandbox.protect(globals);
        chunk.setEnvironment(globals);
        try {
            engine.load(chunk, isReplayed);
        } catch (LuaError e) {
            throw new CommandException("ERR Error registering functions: " + ScriptErrors.reply(e));
        } finally {
            loading = false;
        }
        redirect.setReadOnly(false);
        redirect.with("__index", lua.globals()).setReadOnly(true);
        if (functions.isEmpty()) {
            throw new CommandException("ERR No functions registered");
        }
        return new FunctionLibrary(name, source, List.copyOf(functions.values()), source.length() + chunk.footprint());
    }

    private static String nameIn(Shebang shebang) {
        String name = null;
        for (String option : shebang.options()) {
            if (!option.toLowerCase(Locale.ROOT).startsWith(NAME_OPTION)) {
                throw new CommandException("ERR Invalid metadata value given: " + option);
            }
            if (name != null) {
                throw new CommandException("ERR Invalid metadata value, name argument was given multiple times");
            }
            name = option.substring(NAME_OPTION.length());
        }
        if (name == null) {
            throw new CommandException("ERR Library name was not given");
        }
        if (!NAME.matcher(name).matches()) {
            throw new CommandException("ERR Library" + NAME_RULE);
        }
        return name;
    }

    private LuaTable globalsWhileLoading(Lua lua) {
        LuaTable redis = engine.redis().basics(lua).define("register_function", this::register);
        LuaTable globals = lua.newTable().with("redis", redis).with("server", redis);
        redis.setMetatable(Sandbox.strictMetatable(lua));
        globals.setMetatable(Sandbox.strictMetatable(lua));
        return globals;
    }

    private Object register(Arguments arguments) {
        Lua lua = arguments.lua();
        if (!loading) {
            throw ScriptErrors.misuse(lua, "redis.register_function can only be called on FUNCTION LOAD command");
        }
        if (arguments.count() == 1) {
            registerNamed(lua, arguments.get(1));
        } else if (arguments.count() != 2) {
            throw ScriptErrors.misuse(lua, "wrong number of arguments to redis.register_function");
        } else {
            add(
                    lua,
                    text(lua, arguments.get(1), "first argument to redis.register_function must be a string"),
                    function(lua, arguments.get(2), "second argument to redis.register_function must be a function"),
                    Set.of(),
                    null);
        }
        return Values.NONE;
    }

    private void registerNamed(Lua lua, @Nullable Object argument) {
        if (!(argument instanceof LuaTable named)) {
            throw ScriptErrors.misuse(
                    lua,
                    "calling redis.register_function with a single argument is only applicable to Lua table (representing named arguments).");
        }
        String given = " argument given to redis.register_function must be a ";
        LuaString function = null;
        LuaString description = null;
        LuaFunction callback = null;
        Set<ScriptFlag> flags = Set.of();
        for (Object[] pair = named.next(null); pair != null; pair = named.next(pair[0])) {
            String key = text(lua, pair[0], "named argument key given to redis.register_function is not a string")
                    .toString();
            switch (key.toLowerCase(Locale.ROOT)) {
                case "function_name" -> function = text(lua, pair[1], "function_name" + given + "string");
                case "description" -> description = text(lua, pair[1], "description" + given + "string");
                case "callback" -> callback = function(lua, pair[1], "callback" + given + "function");
                case "flags" -> flags = flags(lua, pair[1]);
                default -> throw ScriptErrors.misuse(lua, "unknown argument given to redis.register_function");
            }
        }
        if (function == null || callback == null) {
            throw ScriptErrors.misuse(
                    lua,
                    "redis.register_function must get a " + (function == null ? "function name" : "callback")
                            + " argument");
        }
        add(lua, function, callback, flags, description);
    }

    private void add(Lua lua, Slice function, LuaFunction body, Set<ScriptFlag> flags, @Nullable Slice description) {
        if (!NAME.matcher(function.toString()).matches()) {
            throw ScriptErrors.misuse(lua, "Library" + NAME_RULE);
        }
        Script script = new Script(Script.Kind.FUNCTION, function.toString(), body, true, flags);
        if (functions.putIfAbsent(script.name(), new FunctionLibrary.Function(script, description)) != null) {
            throw ScriptErrors.misuse(lua, "Function already exists in the library");
        }
    }

    private static Set<ScriptFlag> flags(Lua lua, Object value) {
        if (!(value instanceof LuaTable labels)) {
            throw ScriptErrors.misuse(
                    lua, "flags argument to redis.register_function must be a table representing function flags");
        }
        Set<ScriptFlag> flags = EnumSet.noneOf(ScriptFlag.class);
        for (int i = 1; labels.get(i) != null; i++) {
            String label =
                    text(lua, labels.get(i), "unknown flag given").toString().toLowerCase(Locale.ROOT);
            flags.add(ScriptFlag.named(label).orElseThrow(() -> ScriptErrors.misuse(lua, "unknown flag given")));
        }
        return flags;
    }

    private static LuaString text(Lua lua, @Nullable Object value, String problem) {
        LuaString text = Values.toText(value);
        if (text == null) {
            throw ScriptErrors.misuse(lua, problem);
        }
        return text;
    }

    private static LuaFunction function(Lua lua, @Nullable Object value, String problem) {
        if (!(value instanceof LuaFunction function)) {
            throw ScriptErrors.misuse(lua, problem);
        }
        return function;
    }
}
