package io.aevum.core.internal.select;

import io.aevum.core.Descriptor;
import java.io.IOException;
import java.nio.channels.ClosedChannelException;
import java.nio.channels.SelectableChannel;
import java.nio.channels.SocketChannel;
import java.util.concurrent.CopyOnWriteArrayList;
import org.jspecify.annotations.Nullable;

/** A channel with its number, and the multiplexers that must let go of it before the JDK will really close it. */
final class NumberedChannel implements Descriptor {
    private final DescriptorTable table;
    private final int fd;
    private final SelectableChannel channel;
    private final CopyOnWriteArrayList<SelectApi> holders = new CopyOnWriteArrayList<>();
    private boolean closed;

    /** The JDK closes the channel when an attempt to connect fails, and after that would only say that it is closed. */
    private @Nullable IOException connectFailure;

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

    boolean isClosed() {
        return closed;
    }

    boolean isConnecting() {
        return channel instanceof SocketChannel socket && socket.isConnectionPending();
    }

    /** As {@link SocketChannel#finishConnect}, but a failure is the same each time. */
    boolean finishConnect() throws IOException {
        if (connectFailure != null) {
            throw connectFailure;
        }
        try {
            return ((SocketChannel) channel).finishConnect();
        } catch (IOException e) {
            connectFailure = e;
            throw e;
        }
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
