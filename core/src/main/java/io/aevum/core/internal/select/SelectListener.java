package io.aevum.core.internal.select;

import io.aevum.core.Listener;
import io.aevum.core.SocketOptions;
import io.aevum.core.Stream;
import io.aevum.core.internal.Addresses;
import io.aevum.core.internal.OwnedStream.Origin;
import io.aevum.core.internal.SocketFile;
import java.io.IOException;
import java.net.SocketAddress;
import java.nio.channels.ServerSocketChannel;
import java.nio.channels.SocketChannel;
import org.jspecify.annotations.Nullable;

/** A listening channel, TCP or Unix-domain. */
final class SelectListener implements Listener {
    private final DescriptorTable table;
    private final NumberedChannel numbered;
    private final ServerSocketChannel channel;
    private final SocketAddress address;
    private final @Nullable SocketFile file;
    private final SocketOptions options;

    SelectListener(
            DescriptorTable table,
            NumberedChannel numbered,
            ServerSocketChannel channel,
            SocketAddress address,
            @Nullable SocketFile file,
            SocketOptions options) {
        this.table = table;
        this.numbered = numbered;
        this.channel = channel;
        this.address = address;
        this.file = file;
        this.options = options;
    }

    @Override
    public int fd() {
        return numbered.fd();
    }

    @Override
    public @Nullable Stream accept() throws IOException {
        SocketChannel accepted = channel.accept();
        if (accepted == null) {
            return null;
        }
        NumberedChannel numberedSocket = table.add(accepted);
        try {
            SelectSockets.setBufferSizes(accepted, options);
            return new SelectSocket(numberedSocket, accepted, Origin.ACCEPTED, accepted.getRemoteAddress());
        } catch (IOException e) {
            Addresses.abandon(numberedSocket, e);
            throw e;
        }
    }

    @Override
    public SocketAddress localAddress() {
        return address;
    }

    @Override
    public void close() throws IOException {
        try (numbered) {
            if (file != null && channel.isOpen()) {
                file.remove();
            }
        }
    }
}
