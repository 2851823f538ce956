package io.aevum.server.internal.lua;

import io.aevum.server.internal.bytes.Lease;
import io.aevum.server.internal.bytes.Slice;
import java.nio.charset.StandardCharsets;

/** Bytes that never change. Being a slice, it goes to a command or into a reply as it is. */
public final class LuaString extends Slice implements Collectable {
    /** The slice, and its array's header. */
    static final int OVERHEAD = 56;

    private int lastCount;

    private LuaString(byte[] bytes) {
        point(bytes, 0, bytes.length);
    }

    /** Takes over an array. A script's own strings are made by {@link Lua#newString}, which counts them. */
    public static LuaString of(byte[] bytes) {
        return new LuaString(bytes);
    }

    /** From text with one byte in each char. */
    public static LuaString of(String text) {
        return new LuaString(text.getBytes(StandardCharsets.ISO_8859_1));
    }

    @Override
    public Lease lease() {
        return Lease.PERMANENT;
    }

    @Override
    public boolean mark(int count) {
        boolean isFirst = lastCount != count;
        lastCount = count;
        return isFirst;
    }

    @Override
    public long footprint() {
        return OVERHEAD + (long) length();
    }
}
