package io.aevum.bench.echo;

import java.io.Closeable;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.StandardSocketOptions;
import java.nio.ByteBuffer;
import java.nio.channels.SelectionKey;
import java.nio.channels.Selector;
import java.nio.channels.SocketChannel;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.HdrHistogram.Histogram;

/**
 * Connections that each keep one message in flight, driven by the calling thread. Every message carries a serial number
 * and every byte is checked, so an echo that is stale, damaged or another connection's fails the run.
 */
public final class EchoClients implements Closeable {
    /** A message must fit an empty socket buffer, since it is sent in one write. */
    private static final int MAX_BYTES = 8192;

    private static final long STALL_MILLIS = 10_000;

    private final Selector selector = Selector.open();
    private final List<Client> clients = new ArrayList<>();
    private final Histogram roundTrips = new Histogram(3);
    private final ByteBuffer buffer = ByteBuffer.allocateDirect(2 * MAX_BYTES);
    private final int messageBytes;
    private long nextSerial;
    private long deadline;
    private int inFlight;

    public EchoClients(int port, int connections, int messageBytes) throws IOException {
        if (messageBytes < Long.BYTES || messageBytes > MAX_BYTES) {
            throw new IllegalArgumentException(
                    "a message has " + Long.BYTES + " to " + MAX_BYTES + " bytes, not " + messageBytes);
        }
        this.messageBytes = messageBytes;
        for (int i = 0; i < connections; i++) {
            SocketChannel channel = SocketChannel.open(new InetSocketAddress(InetAddress.getLoopbackAddress(), port));
            Client client = new Client(channel);
            clients.add(client);
            channel.setOption(StandardSocketOptions.TCP_NODELAY, true);
            channel.configureBlocking(false).register(selector, SelectionKey.OP_READ, client);
        }
    }

    /** Sends for a while and waits for the last echo. Returns the nanoseconds of each round trip. */
    public Histogram run(int millis) throws IOException {
        roundTrips.reset();
        deadline = System.nanoTime() + TimeUnit.MILLISECONDS.toNanos(millis);
        for (Client client : clients) {
            client.send();
        }
        Consumer<SelectionKey> onReadable = key -> {
            try {
                ((Client) key.attachment()).receive();
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            }
        };
        while (inFlight > 0) {
            if (selector.select(onReadable, STALL_MILLIS) == 0) {
                throw new IOException(inFlight + " messages were not echoed");
            }
        }
        return roundTrips.copy();
    }

    @Override
    public void close() throws IOException {
        selector.close();
        for (Client client : clients) {
            client.channel.close();
        }
    }

    private final class Client {
        final SocketChannel channel;
        private long serial;
        private long sentAt;
        private int received;

        Client(SocketChannel channel) {
            this.channel = channel;
        }

        void send() throws IOException {
            serial = nextSerial++;
            received = 0;
            buffer.clear().limit(messageBytes);
            for (int i = 0; i < messageBytes; i++) {
                buffer.put(i, byteAt(i));
            }
            inFlight++;
            sentAt = System.nanoTime();
            if (channel.write(buffer) != messageBytes) {
                throw new IOException("the socket did not take a whole message");
            }
        }

        void receive() throws IOException {
            int count = channel.read(buffer.clear());
            if (count < 0) {
                throw new IOException("the server closed a connection");
            }
            for (int i = 0; i < count; i++, received++) {
                if (received == messageBytes || buffer.get(i) != byteAt(received)) {
                    throw new IOException("the echo of message " + serial + " is wrong at byte " + received);
                }
            }
            if (count > 0 && received == messageBytes) {
                long now = System.nanoTime();
                roundTrips.recordValue(now - sentAt);
                inFlight--;
                if (now - deadline < 0) {
                    send();
                }
            }
        }

        private byte byteAt(int index) {
            return (byte) ((serial >>> (index % Long.BYTES * Byte.SIZE)) + index);
        }
    }
}
