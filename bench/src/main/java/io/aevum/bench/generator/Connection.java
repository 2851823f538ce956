package io.aevum.bench.generator;

import java.io.Closeable;
import java.io.EOFException;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.StandardSocketOptions;
import java.nio.ByteBuffer;
import java.nio.channels.SocketChannel;

/** A blocking RESP2 connection that sends batches and skips their replies. An error reply is thrown. */
public final class Connection implements Closeable {
    private static final int INPUT_BYTES = 64 * 1024;

    private final SocketChannel channel;
    private final ByteBuffer input = ByteBuffer.allocateDirect(INPUT_BYTES).limit(0);
    private int unanswered;
    private long nulls;

    public Connection(int port) throws IOException {
        channel = SocketChannel.open(new InetSocketAddress(InetAddress.getLoopbackAddress(), port));
        channel.setOption(StandardSocketOptions.TCP_NODELAY, true);
    }

    /** Sends the batch, and leaves it empty. */
    public void send(Batch batch) throws IOException {
        unanswered += batch.commands();
        ByteBuffer bytes = batch.take();
        while (bytes.hasRemaining()) {
            channel.write(bytes);
        }
    }

    /** Waits for the next reply, and says whether it was other than null. */
    public boolean skipReply() throws IOException {
        unanswered--;
        return skipValue();
    }

    /** Waits for the replies to all that has been sent. */
    public void skipReplies() throws IOException {
        while (unanswered > 0) {
            skipReply();
        }
    }

    /** How many nulls the replies so far have held, those inside arrays included. */
    long nulls() {
        return nulls;
    }

    @Override
    public void close() throws IOException {
        channel.close();
    }

    private boolean skipValue() throws IOException {
        byte type = next();
        if (type == '+' || type == ':') {
            skipLine();
            return true;
        }
        if (type != '$' && type != '*') {
            throw new IOException("the server answered " + (char) type + restOfLine());
        }
        int length = readLength();
        if (length < 0) {
            nulls++;
        } else if (type == '$') {
            skip(length);
            skipLine();
        } else {
            for (int i = 0; i < length; i++) {
                skipValue();
            }
        }
        return length >= 0;
    }

    /** The length of a string or an array, which is negative for a null. */
    private int readLength() throws IOException {
        int length = 0;
        int sign = 1;
        for (byte digit = next(); digit != '\r'; digit = next()) {
            if (digit == '-') {
                sign = -1;
            } else {
                length = 10 * length + digit - '0';
            }
        }
        next();
        return sign * length;
    }

    private void skipLine() throws IOException {
        byte last;
        do {
            last = next();
        } while (last != '\n');
    }

    private String restOfLine() throws IOException {
        StringBuilder line = new StringBuilder();
        for (byte letter = next(); letter != '\r'; letter = next()) {
            line.append((char) letter);
        }
        return line.toString();
    }

    private void skip(int length) throws IOException {
        int left = length;
        while (left > input.remaining()) {
            left -= input.remaining();
            refill();
        }
        input.position(input.position() + left);
    }

    private byte next() throws IOException {
        if (!input.hasRemaining()) {
            refill();
        }
        return input.get();
    }

    private void refill() throws IOException {
        if (channel.read(input.clear()) < 0) {
            throw new EOFException("the server closed the connection");
        }
        input.flip();
    }
}
