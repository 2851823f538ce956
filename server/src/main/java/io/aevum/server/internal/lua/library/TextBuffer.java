package io.aevum.server.internal.lua.library;

import io.aevum.server.internal.bytes.Slice;
import io.aevum.server.internal.lua.Lua;
import io.aevum.server.internal.lua.LuaString;

/** A string that a library is building, whose growth is charged to the script. */
final class TextBuffer {
    private final Lua lua;
    private byte[] bytes = new byte[32];
    private int length;

    TextBuffer(Lua lua) {
        this.lua = lua;
    }

    int length() {
        return length;
    }

    TextBuffer append(int oneByte) {
        reserve(1);
        bytes[length++] = (byte) oneByte;
        return this;
    }

    TextBuffer append(Slice text) {
        return append(text, 0, text.length());
    }

    TextBuffer append(Slice text, int start, int end) {
        reserve(end - start);
        System.arraycopy(text.array(), text.offset() + start, bytes, length, end - start);
        length += end - start;
        return this;
    }

    /** From text with one byte in each char. */
    TextBuffer append(String text) {
        return append(Slice.of(text));
    }

    LuaString toLuaString() {
        return lua.newString(Slice.of(bytes, 0, length));
    }

    private void reserve(int more) {
        if (more > bytes.length - length) {
            byte[] larger = lua.newBytes(Math.max((long) length + more, length * 3L / 2));
            System.arraycopy(bytes, 0, larger, 0, length);
            bytes = larger;
        }
    }
}
