package io.aevum.server.internal.lua;

import org.jspecify.annotations.Nullable;

/** An error that {@code pcall} can catch. It may be any value. */
public final class LuaError extends RuntimeException {
    private static final long serialVersionUID = 1;

    private final transient @Nullable Object value;
    private @Nullable String chunkName;
    private int line;

    /** An error with exactly this text. {@link Lua#error} makes one that starts with its place. */
    public LuaError(String message) {
        this((Object) LuaString.of(message));
    }

    private LuaError(@Nullable Object value) {
        super(null, null, false, false);
        this.value = value;
    }

    public static LuaError of(@Nullable Object value) {
        return new LuaError(value);
    }

    public @Nullable Object value() {
        return value;
    }

    @Override
    public String getMessage() {
        LuaString text = Values.toText(value);
        return text == null ? "(a " + Values.typeName(value) + " value)" : text.toString();
    }

    /** The chunk of the innermost Lua function that was running, if any was. */
    public @Nullable String chunkName() {
        return chunkName;
    }

    public int line() {
        return line;
    }

    void noteOrigin(Frame frame) {
        if (chunkName == null) {
            chunkName = frame.prototype().chunkName;
            line = frame.line();
        }
    }
}
