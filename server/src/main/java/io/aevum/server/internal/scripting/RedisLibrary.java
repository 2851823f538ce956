package io.aevum.server.internal.scripting;

import io.aevum.server.internal.bytes.Doubles;
import io.aevum.server.internal.bytes.Slice;
import io.aevum.server.internal.bytes.Text;
import io.aevum.server.internal.config.Version;
import io.aevum.server.internal.lua.Arguments;
import io.aevum.server.internal.lua.Lua;
import io.aevum.server.internal.lua.LuaError;
import io.aevum.server.internal.lua.LuaString;
import io.aevum.server.internal.lua.LuaTable;
import io.aevum.server.internal.lua.Values;
import io.aevum.server.internal.protocol.CommandException;
import io.aevum.server.internal.protocol.Reply;
import io.aevum.server.internal.protocol.Request;
import java.lang.System.Logger.Level;
import java.util.List;
import java.util.StringJoiner;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The table {@code redis}, which Valkey also calls {@code server}. */
final class RedisLibrary {
    private static final List<String> LEVEL_NAMES = List.of("DEBUG", "VERBOSE", "NOTICE", "WARNING");
    private static final List<Level> LEVELS = List.of(Level.TRACE, Level.DEBUG, Level.INFO, Level.WARNING);
    private static final int MAX_LOGGED = 1024;
    private static final int TO_AOF = 1;
    private static final int TO_REPLICAS = 2;

    private final Supplier<ScriptRun> current;
    private final System.Logger log;

    RedisLibrary(Supplier<ScriptRun> current, System.Logger log) {
        this.current = current;
        this.log = log;
    }

    /** What a library may use while it is being loaded, when there is no caller to act for. */
    LuaTable basics(Lua lua) {
        LuaTable redis = lua.newTable()
                .define("log", this::log)
                .with("REDIS_VERSION", LuaString.of(Version.REDIS))
                .with("REDIS_VERSION_NUM", (double) Version.redisNumber());
        LEVEL_NAMES.forEach(name -> redis.with("LOG_" + name, (double) LEVEL_NAMES.indexOf(name)));
        return redis;
    }

    void install(Lua lua) {
        LuaTable redis = basics(lua)
                .define("call", arguments -> call(arguments, true))
                .define("pcall", arguments -> call(arguments, false))
                .define("error_reply", RedisLibrary::errorReply)
                .define("status_reply", RedisLibrary::statusReply)
                .define("sha1hex", RedisLibrary::sha1hex)
                .define("setresp", this::setresp)
                .define("set_repl", this::setRepl)
                .define("acl_check_cmd", this::aclCheck)
                // A script is always logged as its effects, and no debugger is ever attached.
                .define("replicate_commands", arguments -> true)
                .define("breakpoint", arguments -> false)
                .define("debug", arguments -> Values.NONE)
                .with("REPL_NONE", 0.0)
                .with("REPL_AOF", (double) TO_AOF)
                .with("REPL_SLAVE", (double) TO_REPLICAS)
                .with("REPL_REPLICA", (double) TO_REPLICAS)
                .with("REPL_ALL", (double) (TO_AOF | TO_REPLICAS));
        lua.globals().with("redis", redis).with("server", redis);
    }

    private @Nullable Object call(Arguments arguments, boolean raises) {
        Lua lua = arguments.lua();
        Object result;
        try {
            Slice reply = current.get().execute(request(arguments));
            lua.tick(ScriptRun.TICKS_PER_COMMAND);
            result = new ReplyReader(lua, reply).read();
        } catch (CommandException e) {
            result = ScriptErrors.table(lua, e.reply());
        }
        if (raises && ScriptErrors.textOf(result) != null) {
            throw LuaError.of(result);
        }
        return result;
    }

    private static Request request(Arguments arguments) {
        if (arguments.count() == 0) {
            throw new CommandException("ERR Please specify at least one argument for this redis lib call");
        }
        Slice[] words = new Slice[arguments.count()];
        for (int i = 0; i < words.length; i++) {
            Object argument = arguments.get(i + 1);
            if (argument instanceof LuaString text) {
                words[i] = text;
            } else if (argument instanceof Double number) {
                words[i] = Doubles.printsAsInteger(number)
                        ? Slice.of(number.longValue())
                        : Slice.of(Doubles.format(number));
            } else {
                throw new CommandException("ERR Lua redis lib command arguments must be strings or integers");
            }
        }
        return Request.adopting(words);
    }

    private static Object errorReply(Arguments arguments) {
        if (arguments.count() != 1 || !(arguments.get(1) instanceof LuaString text)) {
            return ScriptErrors.table(arguments.lua(), "ERR wrong number or type of arguments");
        }
        return ScriptErrors.table(arguments.lua(), text.upToZero().replaceFirst("^-", ""));
    }

    private static Object statusReply(Arguments arguments) {
        if (arguments.count() != 1 || !(arguments.get(1) instanceof LuaString text)) {
            return ScriptErrors.table(arguments.lua(), "ERR wrong number or type of arguments");
        }
        LuaTable status = arguments.lua().newTable();
        status.set(ReplyTableFields.STATUS, text);
        return status;
    }

    private static Object sha1hex(Arguments arguments) {
        if (arguments.count() != 1) {
            throw ScriptErrors.misuse(arguments.lua(), "wrong number of arguments");
        }
        LuaString text = Values.toText(arguments.get(1));
        return LuaString.of(ScriptCache.sha1(text == null ? new Slice() : text));
    }

    private Object setresp(Arguments arguments) {
        if (arguments.count() != 1) {
            throw ScriptErrors.misuse(arguments.lua(), "redis.setresp() requires one argument.");
        }
        int version = numberOrZero(arguments.get(1));
        if (version != Reply.RESP2 && version != Reply.RESP3) {
            throw ScriptErrors.misuse(arguments.lua(), "RESP version must be 2 or 3.");
        }
        current.get().setProtocol(version);
        return Values.NONE;
    }

    private Object setRepl(Arguments arguments) {
        if (arguments.count() != 1) {
            throw ScriptErrors.misuse(arguments.lua(), "redis.set_repl() requires two arguments.");
        }
        int targets = numberOrZero(arguments.get(1));
        if ((targets & ~(TO_AOF | TO_REPLICAS)) != 0) {
            throw ScriptErrors.misuse(
                    arguments.lua(), "Invalid replication flags. Use REPL_AOF, REPL_REPLICA, REPL_ALL or REPL_NONE.");
        }
        current.get().setTargets((targets & TO_AOF) != 0, (targets & TO_REPLICAS) != 0);
        return Values.NONE;
    }

    private Object aclCheck(Arguments arguments) {
        try {
            return current.get().mayExecute(request(arguments));
        } catch (CommandException e) {
            throw LuaError.of(ScriptErrors.table(arguments.lua(), e.reply()));
        }
    }

    private Object log(Arguments arguments) {
        if (arguments.count() < 2) {
            throw ScriptErrors.misuse(arguments.lua(), "redis.log() requires two arguments or more.");
        }
        if (Values.toNumber(arguments.get(1)) == null) {
            throw ScriptErrors.misuse(arguments.lua(), "First argument must be a number (log level).");
        }
        int level = numberOrZero(arguments.get(1));
        if (level < 0 || level >= LEVELS.size()) {
            throw ScriptErrors.misuse(arguments.lua(), "Invalid debug level.");
        }
        StringJoiner line = new StringJoiner(" ");
        for (Object argument : arguments.from(2)) {
            LuaString text = Values.toText(argument);
            if (text != null) {
                line.add(text.excerpt(MAX_LOGGED));
            }
        }
        log.log(LEVELS.get(level), Text.oneLine(Text.decode(line.toString())));
        return Values.NONE;
    }

    private static int numberOrZero(@Nullable Object value) {
        Double number = Values.toNumber(value);
        return number == null ? 0 : number.intValue();
    }
}
