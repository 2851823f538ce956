package io.aevum.server.internal.lua.compiler;

import io.aevum.server.internal.bytes.Slice;
import io.aevum.server.internal.lua.Closure;
import io.aevum.server.internal.lua.Lua;
import io.aevum.server.internal.lua.LuaError;
import io.aevum.server.internal.lua.library.Libraries;

/** A target for {@code bin/fuzz}: any bytes are refused with a line number, or run with no error but Lua's own. */
public final class CompilerFuzzer {
    private static final long MEMORY_LIMIT = 4 << 20;

    private CompilerFuzzer() {}

    public static void fuzzerTestOneInput(byte[] data) {
        Lua lua = new Lua(MEMORY_LIMIT, () -> {
            throw new RanLongEnough();
        });
        Closure chunk;
        try {
            chunk = Compiler.compile(lua, Slice.of(data), "chunk");
        } catch (LuaError refused) {
            if (!refused.getMessage().matches("(?s)chunk:\\d+: .+")) {
                throw new AssertionError("refused without a place", refused);
            }
            return;
        }
        Libraries.install(lua);
        try {
            lua.call(chunk);
        } catch (LuaError | RanLongEnough expected) {
            // A chunk may fail, or never end.
        }
    }

    private static final class RanLongEnough extends RuntimeException {
        private static final long serialVersionUID = 1;
    }
}
