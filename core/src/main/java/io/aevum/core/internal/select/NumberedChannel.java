package io.aevum.core.internal.select;

import io.aevum.core.Descriptor;
import java.io.IOException;
import java.nio.channels.ClosedChannelException;
import java.nio.channels.SelectableChannel;
import java.util.concurrent.CopyOnWriteArrayList;

/** A channel with its number, and the multiplexers that must let go of it before the JDK will really close it. */
final class NumberedChannel implements Descriptor {
    private final DescriptorTable table;
    private final int fd;
    private final SelectableChannel channel;
    private final CopyOnWriteArrayList<SelectApi> holders = new CopyOnWriteArrayList<>();
    private boolean closed;

    NumberedChannel(DescriptorTable table, int fd, SelectableChannel channel) {
        this.table = table;
        this.fd = fd;
        this.channel = channel;
    }

    @Override
    public int fd() {
        return fd;
    }

    SelectableChannel channel() {
        return channel;
    }

    void heldBy(SelectApi holder) {
        holders.removeIf(earlier -> !earlier.holds(channel));
        holders.addIfAbsent(holder);
    }

    void checkOpen() throws ClosedChannelException {
        if (closed) {
            throw new ClosedChannelException();
        }
    }

    @Override
    public void close() throws IOException {
        if (closed) {
            return;
        }
        closed = true;
        try {
            channel.close();
            for (SelectApi holder : holders) {
                holder.letGoOf(channel);
            }
        } finally {
            holders.clear();
            table.free(fd);
        }
    }
}
