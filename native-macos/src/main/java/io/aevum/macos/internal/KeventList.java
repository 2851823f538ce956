package io.aevum.macos.internal;

import io.aevum.core.internal.NativeBuffer;
import io.aevum.internal.io.netty.channel.unix.Buffer;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;

/** Native memory for {@code struct kevent}s, with the layout and numbers that macOS has on both of its processors. */
final class KeventList implements AutoCloseable {
    static final int EVFILT_READ = -1;
    static final int EVFILT_WRITE = -2;
    static final int EVFILT_USER = -10;

    static final int EV_ADD = 0x1;
    static final int EV_DELETE = 0x2;
    static final int EV_CLEAR = 0x20;
    static final int EV_RECEIPT = 0x40;
    static final int EV_ERROR = 0x4000;
    static final int EV_EOF = 0x8000;

    static final int NOTE_TRIGGER = 0x0100_0000;

    static final int ENTRY_SIZE = 32;
    static final int IDENT_OFFSET = 0;
    static final int FILTER_OFFSET = 8;
    static final int FLAGS_OFFSET = 10;
    static final int FILTER_FLAGS_OFFSET = 12;
    static final int DATA_OFFSET = 16;
    static final int USER_DATA_OFFSET = 24;

    private final NativeBuffer memory;
    private final ByteBuffer entries;
    private final long address;
    private final int capacity;

    KeventList(int capacity) {
        this.capacity = capacity;
        memory = new NativeBuffer(Math.multiplyExact(capacity, ENTRY_SIZE));
        entries = memory.buffer().order(ByteOrder.nativeOrder());
        address = Buffer.memoryAddress(entries);
    }

    int capacity() {
        return capacity;
    }

    long address() {
        return address;
    }

    /** {@code EV_SET}, with no user data. */
    void set(int index, int ident, int filter, int flags, int filterFlags, long data) {
        int entry = index * ENTRY_SIZE;
        entries.putLong(entry + IDENT_OFFSET, ident);
        entries.putShort(entry + FILTER_OFFSET, (short) filter);
        entries.putShort(entry + FLAGS_OFFSET, (short) flags);
        entries.putInt(entry + FILTER_FLAGS_OFFSET, filterFlags);
        entries.putLong(entry + DATA_OFFSET, data);
        entries.putLong(entry + USER_DATA_OFFSET, 0);
    }

    int ident(int index) {
        return (int) entries.getLong(index * ENTRY_SIZE + IDENT_OFFSET);
    }

    int filter(int index) {
        return entries.getShort(index * ENTRY_SIZE + FILTER_OFFSET);
    }

    int flags(int index) {
        return Short.toUnsignedInt(entries.getShort(index * ENTRY_SIZE + FLAGS_OFFSET));
    }

    int filterFlags(int index) {
        return entries.getInt(index * ENTRY_SIZE + FILTER_FLAGS_OFFSET);
    }

    long data(int index) {
        return entries.getLong(index * ENTRY_SIZE + DATA_OFFSET);
    }

    @Override
    public void close() {
        memory.close();
    }
}
