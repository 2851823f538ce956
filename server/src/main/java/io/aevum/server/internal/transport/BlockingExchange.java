package io.aevum.server.internal.transport;

import io.aevum.core.EventLoop;
import io.aevum.core.Stream;
import io.aevum.server.internal.bytes.Decimals;
import io.aevum.server.internal.bytes.Slice;
import java.io.Closeable;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A conversation with another server during which the loop stands still, for commands whose replies are one line. No
 * single wait lasts longer than the timeout. The messages of its failures are Redis's.
 */
public final class BlockingExchange implements Closeable {
    private static final int BUFFER_SIZE = 16 * 1024;
    private static final int MAX_LINE = 1024;
    private static final int MAX_PORT = 65_535;

    private final EventLoop loop;
    private final Stream stream;
    private final long timeoutMillis;
    private final ByteBuffer input = ByteBuffer.allocate(BUFFER_SIZE).flip();
    private final ByteBuffer output = ByteBuffer.allocate(BUFFER_SIZE);

    private BlockingExchange(EventLoop loop, Stream stream, long timeoutMillis) {
        this.loop = loop;
        this.stream = stream;
        this.timeoutMillis = timeoutMillis;
    }

    public static BlockingExchange open(EventLoop loop, Slice host, Slice port, long timeoutMillis) throws IOException {
        BlockingExchange exchange = null;
        try {
            long number = Decimals.parse(port);
            if (number <= 0 || number > MAX_PORT || host.isEmpty()) {
                throw new IOException("no such address");
            }
            InetSocketAddress address = new InetSocketAddress(InetAddress.getByName(host.toString()), (int) number);
            exchange = new BlockingExchange(loop, loop.sockets().connect(address), timeoutMillis);
            do {
                exchange.await(EventLoop.WRITABLE);
            } while (!exchange.stream.finishConnect());
            exchange.stream.setTcpNoDelay(true);
            return exchange;
        } catch (IOException e) {
            if (exchange != null) {
                exchange.close();
            }
            throw new IOException("error or timeout connecting to the client", e);
        }
    }

    /** Sends a command, and returns the error that it is answered with, if any. */
    public @Nullable String call(List<Slice> words) throws IOException {
        send(words);
        return receiveError();
    }

    public void send(List<Slice> words) throws IOException {
        write(Slice.of("*" + words.size() + "\r\n"));
        for (Slice word : words) {
            write(Slice.of("$" + word.length() + "\r\n"));
            write(word);
            write(Slice.of("\r\n"));
        }
    }

    /** Reads the next reply. Returns null for a simple string, and the text of anything else. */
    public @Nullable String receiveError() throws IOException {
        flush();
        StringBuilder line = new StringBuilder();
        try {
            for (int next = readByte(); next != '\n'; next = readByte()) {
                if (line.append((char) next).length() > MAX_LINE) {
                    throw new IOException("the reply is too long");
                }
            }
        } catch (IOException e) {
            throw new IOException("error or timeout reading to target instance", e);
        }
        String reply = line.toString().strip();
        return reply.startsWith("+") ? null : reply.substring(reply.startsWith("-") ? 1 : 0);
    }

    @Override
    public void close() throws IOException {
        stream.close();
    }

    private void write(Slice bytes) throws IOException {
        for (int done = 0; done < bytes.length(); ) {
            if (!output.hasRemaining()) {
                flush();
            }
            int step = Math.min(bytes.length() - done, output.remaining());
            output.put(bytes.array(), bytes.offset() + done, step);
            done += step;
        }
    }

    private void flush() throws IOException {
        try {
            output.flip();
            while (output.hasRemaining()) {
                if (stream.write(output) == 0) {
                    await(EventLoop.WRITABLE);
                }
            }
            output.clear();
        } catch (IOException e) {
            throw new IOException("error or timeout writing to target instance", e);
        }
    }

    private int readByte() throws IOException {
        while (!input.hasRemaining()) {
            await(EventLoop.READABLE);
            if (stream.read(input.clear()) == Stream.END_OF_STREAM) {
                throw new IOException("the connection was closed");
            }
            input.flip();
        }
        return input.get() & 0xff;
    }

    private void await(int direction) throws IOException {
        if (loop.await(stream.fd(), direction, timeoutMillis) == EventLoop.NONE) {
            throw new IOException("timed out");
        }
    }
}
