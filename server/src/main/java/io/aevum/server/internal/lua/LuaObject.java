package io.aevum.server.internal.lua;

/** A value that is equal only to itself. */
public abstract sealed class LuaObject implements Collectable permits LuaTable, LuaFunction, Coroutine, Userdata {
    private int lastCount;

    @Override
    public final boolean mark(int count) {
        boolean isFirst = lastCount != count;
        lastCount = count;
        return isFirst;
    }
}
