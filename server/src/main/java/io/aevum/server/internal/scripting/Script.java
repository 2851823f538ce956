package io.aevum.server.internal.scripting;

import io.aevum.server.internal.lua.LuaFunction;
import java.util.Set;

/**
 * A compiled script or function.
 *
 * @param name a script's SHA-1, or a function's name
 * @param declaresFlags false for a script without a shebang, whose writes are checked only as it makes them
 */
public record Script(Kind kind, String name, LuaFunction body, boolean declaresFlags, Set<ScriptFlag> flags) {
    /** Named for the command that manages it. */
    public enum Kind {
        SCRIPT,
        FUNCTION
    }

    boolean has(ScriptFlag flag) {
        return flags.contains(flag);
    }
}
