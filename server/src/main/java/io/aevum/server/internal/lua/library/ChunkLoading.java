package io.aevum.server.internal.lua.library;

import io.aevum.server.internal.bytes.Slice;
import io.aevum.server.internal.lua.Arguments;
import io.aevum.server.internal.lua.Lua;
import io.aevum.server.internal.lua.LuaError;
import io.aevum.server.internal.lua.LuaFunction;
import io.aevum.server.internal.lua.LuaString;
import io.aevum.server.internal.lua.TextBuffer;
import io.aevum.server.internal.lua.Values;
import io.aevum.server.internal.lua.compiler.Compiler;

/** {@code load} and {@code loadstring}, which compile source while a script runs. */
final class ChunkLoading {
    /** The room for a chunk's name in an error of the running code, and in one of the compiler. */
    private static final int RUNNING_NAME_ROOM = 60;

    private static final int COMPILING_NAME_ROOM = 80;

    private ChunkLoading() {}

    static Object loadstring(Arguments arguments) {
        return compile(arguments.lua(), arguments.string(1), arguments.string(arguments.get(2) == null ? 1 : 2));
    }

    static Object load(Arguments arguments) {
        Lua lua = arguments.lua();
        Slice name = arguments.get(2) == null ? Slice.of("=(load)") : arguments.string(2);
        LuaFunction reader = arguments.function(1);
        TextBuffer source = new TextBuffer(lua);
        try {
            for (Object piece = Values.first(lua.call(reader)); piece != null; piece = Values.first(lua.call(reader))) {
                LuaString text = Values.toText(piece);
                if (text == null) {
                    throw lua.error("reader function must return a string");
                }
                if (text.isEmpty()) {
                    break;
                }
                source.append(text);
            }
        } catch (LuaError e) {
            return new Object[] {null, e.value()};
        }
        return compile(lua, source.toLuaString(), name);
    }

    private static Object compile(Lua lua, Slice source, Slice name) {
        String given = name.upToZero();
        String shown = chunkName(given, RUNNING_NAME_ROOM);
        try {
            return Compiler.compile(lua, source, shown);
        } catch (LuaError e) {
            String message = e.getMessage();
            if (message.startsWith(shown + ":")) {
                message = chunkName(given, COMPILING_NAME_ROOM) + message.substring(shown.length());
            }
            return new Object[] {null, lua.newString(Slice.of(message))};
        }
    }

    /** A name after "=" keeps its start, a file's after "@" its end, and source text some of its first line. */
    private static String chunkName(String name, int room) {
        if (name.startsWith("=")) {
            return name.substring(1, Math.min(name.length(), room));
        }
        if (name.startsWith("@")) {
            int kept = room - 8;
            return name.length() - 1 > kept ? "..." + name.substring(name.length() - kept) : name.substring(1);
        }
        String firstLine = name.lines().findFirst().orElse("");
        String shown = firstLine.substring(0, Math.min(firstLine.length(), room - 17));
        return "[string \"" + shown + (shown.length() < name.length() ? "..." : "") + "\"]";
    }
}
