package io.aevum.server.internal.lua;

import io.aevum.server.internal.bytes.Slice;

/** A string that a library is building, whose growth is charged to the script. */
public final class TextBuffer {
    private final Lua lua;
    private byte[] bytes = new byte[32];
    private int length;

    public TextBuffer(Lua lua) {
        this.lua = lua;
    }

    public int length() {
        return length;
    }

    public TextBuffer append(int oneByte) {
        reserve(1);
        bytes[length++] = (byte) oneByte;
        return this;
    }

    public TextBuffer append(Slice text) {
        return append(text, 0, text.length());
    }

    public TextBuffer append(Slice text, int start, int end) {
        reserve(end - start);
        System.arraycopy(text.array(), text.offset() + start, bytes, length, end - start);
        length += end - start;
        return this;
    }

    /** From text with one byte in each char. */
    public TextBuffer append(String text) {
        return append(Slice.of(text));
    }

    public LuaString toLuaString() {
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
