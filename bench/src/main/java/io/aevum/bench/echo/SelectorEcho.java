package io.aevum.bench.echo;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetSocketAddress;
import java.net.StandardSocketOptions;
import java.nio.ByteBuffer;
import java.nio.channels.SelectionKey;
import java.nio.channels.Selector;
import java.nio.channels.ServerSocketChannel;
import java.nio.channels.SocketChannel;
import java.util.function.Consumer;

/** Echo on the JDK's selector at its leanest: no selected-key set, one direct buffer, a write straight after a read. */
final class SelectorEcho {
    private final Selector selector = Selector.open();
    private final ServerSocketChannel listener = ServerSocketChannel.open();
    private final ByteBuffer buffer = ByteBuffer.allocateDirect(64 * 1024);

    private SelectorEcho(InetSocketAddress address) throws IOException {
        listener.bind(address, EchoServer.BACKLOG).configureBlocking(false).register(selector, SelectionKey.OP_ACCEPT);
    }

    static Thread start(InetSocketAddress address) throws IOException {
        Thread serving = new Thread(new SelectorEcho(address)::serve, "echo");
        serving.start();
        return serving;
    }

    private void serve() {
        Consumer<SelectionKey> onReady = this::onReady;
        try {
            while (selector.isOpen()) {
                selector.select(onReady);
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private void onReady(SelectionKey key) {
        try {
            if (key.channel() instanceof SocketChannel channel) {
                echo(key, channel);
            } else {
                acceptWaiting();
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private void acceptWaiting() throws IOException {
        for (SocketChannel channel = listener.accept(); channel != null; channel = listener.accept()) {
            channel.setOption(StandardSocketOptions.TCP_NODELAY, true);
            channel.configureBlocking(false).register(selector, SelectionKey.OP_READ);
        }
    }

    /** What the socket does not take is attached to the key, and reading waits until it has gone. */
    private void echo(SelectionKey key, SocketChannel channel) throws IOException {
        if (key.attachment() instanceof ByteBuffer unsent) {
            channel.write(unsent);
            if (!unsent.hasRemaining()) {
                key.interestOps(SelectionKey.OP_READ).attach(null);
            }
        } else if (channel.read(buffer.clear()) < 0) {
            channel.close();
        } else {
            channel.write(buffer.flip());
            if (buffer.hasRemaining()) {
                key.interestOps(SelectionKey.OP_WRITE)
                        .attach(ByteBuffer.allocate(buffer.remaining())
                                .put(buffer)
                                .flip());
            }
        }
    }
}
