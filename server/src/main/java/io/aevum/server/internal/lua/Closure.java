package io.aevum.server.internal.lua;

import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** A function written in Lua, with the variables that it shares and the table of its globals. */
public final class Closure extends LuaFunction {
    static final int OVERHEAD = 48;
    static final int BYTES_PER_UPVALUE = 52;

    final Prototype prototype;
    final Upvalue[] upvalues;
    LuaTable environment;

    Closure(Prototype prototype, Upvalue[] upvalues, LuaTable environment) {
        this.prototype = prototype;
        this.upvalues = upvalues;
        this.environment = environment;
    }

    public void setEnvironment(LuaTable environment) {
        this.environment = environment;
    }

    /** A chunk is charged for all the code in it. */
    @Override
    public long footprint() {
        return OVERHEAD
                + (long) BYTES_PER_UPVALUE * upvalues.length
                + (prototype.lineDefined == 0 ? prototype.footprint : 0);
    }

    @Override
    public void forEachReference(Consumer<@Nullable Object> visitor) {
        visitor.accept(environment);
        for (Upvalue upvalue : upvalues) {
            visitor.accept(upvalue.get());
        }
    }
}
