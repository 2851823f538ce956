package io.aevum.core.internal.select;

import io.aevum.core.internal.Addresses;
import java.io.IOException;
import java.nio.channels.SelectableChannel;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Numbers channels as a kernel numbers files: each gets the lowest number that is free. Any thread may call it. */
final class DescriptorTable {
    private final BitSet taken = new BitSet();
    private final List<@Nullable NumberedChannel> channels = new ArrayList<>();

    /** Makes a channel non-blocking and numbers it. If that fails, the channel is closed. */
    NumberedChannel add(SelectableChannel channel) throws IOException {
        try {
            channel.configureBlocking(false);
        } catch (IOException e) {
            Addresses.abandon(channel, e);
            throw e;
        }
        return number(channel);
    }

    synchronized NumberedChannel get(int fd) throws IOException {
        NumberedChannel channel = fd < channels.size() ? channels.get(fd) : null;
        if (channel == null) {
            throw new IOException("Bad file descriptor");
        }
        return channel;
    }

    synchronized void free(int fd) {
        taken.clear(fd);
        channels.set(fd, null);
    }

    private synchronized NumberedChannel number(SelectableChannel channel) {
        int fd = taken.nextClearBit(0);
        NumberedChannel numbered = new NumberedChannel(this, fd, channel);
        if (fd == channels.size()) {
            channels.add(numbered);
        } else {
            channels.set(fd, numbered);
        }
        taken.set(fd);
        return numbered;
    }
}
