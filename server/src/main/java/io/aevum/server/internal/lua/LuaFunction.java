package io.aevum.server.internal.lua;

/** Something that can be called. */
public abstract sealed class LuaFunction extends LuaObject permits Closure, Builtin {}
