package io.aevum.server.internal.scripting;

import io.aevum.server.internal.catalog.CommandFlag;
import io.aevum.server.internal.lua.LuaFunction;
import java.util.Set;
import org.jspecify.annotations.Nullable;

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

    /** What a script declares, for {@code Command.withDeclaredFlags}. One that is not known declares nothing. */
    public static Set<CommandFlag> commandFlagsOf(@Nullable Script script) {
        return script == null || !script.declaresFlags ? Set.of() : ScriptFlag.asCommandFlags(script.flags);
    }

    boolean has(ScriptFlag flag) {
        return flags.contains(flag);
    }
}
