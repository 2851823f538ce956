package io.aevum.core;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/** A connection whose handler logs what it is told. */
public abstract class ConnectionFixture extends LoopFixture {
    /** More than the kernel's buffers take. */
    static final byte[] FLOOD = noise(24 << 20);

    static final ConnectionHandler ECHO = Connection::write;

    Pair pair;
    Connection connection;
    long sent;

    @Nullable
    Throwable closeCause;

    void open(ConnectionHandler onInput) throws IOException {
        pair = pair();
        connection = Connection.open(loop, pair.near(), new Logging(onInput));
    }

    /** Queues more than can be sent, and turns until the socket takes no more. */
    void flood() {
        connection.writeShared(FLOOD, 0, FLOOD.length);
        long before;
        do {
            before = connection.pendingOutput();
            turn();
        } while (connection.pendingOutput() < before);
        assertThat(connection.pendingOutput()).isPositive();
    }

    static String take(ByteBuffer input, int count) {
        byte[] taken = new byte[count];
        input.get(taken);
        return new String(taken, US_ASCII);
    }

    class Logging implements ConnectionHandler {
        private final ConnectionHandler onInput;

        Logging(ConnectionHandler onInput) {
            this.onInput = onInput;
        }

        @Override
        public void onInput(Connection from, ByteBuffer input) throws Exception {
            onInput.onInput(from, input);
        }

        @Override
        public void onEndOfInput(Connection from) {
            log.add("end");
            ConnectionHandler.super.onEndOfInput(from);
        }

        @Override
        public void onSent(Connection from, int count) {
            sent += count;
        }

        @Override
        public void onClose(Connection from, @Nullable Throwable cause) {
            log.add("close");
            closeCause = cause;
        }
    }
}
