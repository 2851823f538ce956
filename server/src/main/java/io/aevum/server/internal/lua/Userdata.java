package io.aevum.server.internal.lua;

/** A value with nothing to it but its identity, such as {@code cjson.null}. */
public final class Userdata extends LuaObject {
    @Override
    public long footprint() {
        return 0;
    }
}
