package io.aevum.server.internal.lua.library;

import io.aevum.server.internal.lua.Arguments;
import io.aevum.server.internal.lua.Builtin;
import io.aevum.server.internal.lua.Closure;
import io.aevum.server.internal.lua.Coroutine;
import io.aevum.server.internal.lua.Lua;
import io.aevum.server.internal.lua.LuaError;
import io.aevum.server.internal.lua.LuaString;
import io.aevum.server.internal.lua.Values;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** The table {@code coroutine}. */
public final class CoroutineLibrary {
    private CoroutineLibrary() {}

    public static void install(Lua lua) {
        lua.globals()
                .with(
                        "coroutine",
                        lua.newTable()
                                .define("create", CoroutineLibrary::create)
                                .define("wrap", CoroutineLibrary::wrap)
                                .define("resume", CoroutineLibrary::resume)
                                .define("status", arguments -> LuaString.of(status(coroutine(arguments))))
                                .define("running", arguments -> lua.runningCoroutine())
                                .define("yield", arguments -> {
                                    lua.suspend(arguments.from(1));
                                    return Values.NONE;
                                }));
    }

    private static Coroutine create(Arguments arguments) {
        if (!(arguments.get(1) instanceof Closure body)) {
            throw arguments.bad(1, "Lua function expected");
        }
        return arguments.lua().newCoroutine(body);
    }

    private static Object wrap(Arguments arguments) {
        Coroutine coroutine = create(arguments);
        Builtin.Body resumer = call -> {
            try {
                return resume(call.lua(), coroutine, call.from(1));
            } catch (LuaError e) {
                LuaString text = Values.toText(e.value());
                throw text == null ? e : call.lua().error(text.toString());
            }
        };
        return new Builtin(resumer, coroutine);
    }

    private static Object resume(Arguments arguments) {
        Coroutine coroutine = coroutine(arguments);
        try {
            return Values.prepend(true, resume(arguments.lua(), coroutine, arguments.from(2)));
        } catch (LuaError e) {
            return new Object[] {false, e.value()};
        }
    }

    private static @Nullable Object[] resume(Lua lua, Coroutine coroutine, @Nullable Object[] values) {
        if (coroutine.status() != Coroutine.Status.SUSPENDED) {
            throw new LuaError("cannot resume " + status(coroutine) + " coroutine");
        }
        return lua.resume(coroutine, values);
    }

    private static Coroutine coroutine(Arguments arguments) {
        if (!(arguments.get(1) instanceof Coroutine coroutine)) {
            throw arguments.bad(1, "coroutine expected");
        }
        return coroutine;
    }

    private static String status(Coroutine coroutine) {
        return coroutine.status().name().toLowerCase(Locale.ROOT);
    }
}
