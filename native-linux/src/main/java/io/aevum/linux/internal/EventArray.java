package io.aevum.linux.internal;

import io.aevum.core.internal.NativeBuffer;
import io.aevum.internal.io.netty.channel.epoll.Native;
import io.aevum.internal.io.netty.channel.unix.Buffer;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;

/** Native memory for {@code struct epoll_event}s, whose layout differs between processors. */
final class EventArray implements AutoCloseable {
    private static final int EVENT_SIZE = Native.sizeofEpollEvent();
    private static final int DATA_OFFSET = Native.offsetofEpollData();

    private final NativeBuffer memory;
    private final ByteBuffer events;
    private final long address;
    private final int capacity;

    EventArray(int capacity) {
        this.capacity = capacity;
        memory = new NativeBuffer(Math.multiplyExact(capacity, EVENT_SIZE));
        events = memory.buffer().order(ByteOrder.nativeOrder());
        address = Buffer.memoryAddress(events);
    }

    int capacity() {
        return capacity;
    }

    long address() {
        return address;
    }

    int flags(int index) {
        return events.getInt(index * EVENT_SIZE);
    }

    int fd(int index) {
        return events.getInt(index * EVENT_SIZE + DATA_OFFSET);
    }

    @Override
    public void close() {
        memory.close();
    }
}
