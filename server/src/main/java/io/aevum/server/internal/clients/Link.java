package io.aevum.server.internal.clients;

import io.aevum.core.Connection;
import io.aevum.core.ConnectionHandler;
import io.aevum.core.EventLoop;
import io.aevum.core.Stream;
import io.aevum.server.internal.clients.Statistics.Counter;
import io.aevum.server.internal.config.Settings;
import io.aevum.server.internal.protocol.ProtocolException;
import io.aevum.server.internal.protocol.Reply;
import io.aevum.server.internal.protocol.ReplySink;
import io.aevum.server.internal.protocol.Request;
import io.aevum.server.internal.protocol.RequestLimits;
import io.aevum.server.internal.protocol.RequestParser;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/** Joins a client to its connection: requests come in through it, and replies go out. */
final class Link implements ConnectionHandler, ReplySink, RequestLimits {
    private final Clients clients;
    private final Connection connection;
    private final RequestParser parser = new RequestParser(this);
    private final Client client;
    private long lastActiveNanos;
    private int unparsedBytes;

    Link(Clients clients, EventLoop loop, Stream stream, long id) {
        this.clients = clients;
        this.client = new Client(id, this, new Reply(clients.replies, this), clients.firstDatabase);
        this.lastActiveNanos = System.nanoTime();
        this.connection = Connection.open(loop, stream, this);
        // A client may send a whole pipeline before it reads one reply, so holding it back could deadlock.
        connection.setWaterMarks(Long.MAX_VALUE, Long.MAX_VALUE);
    }

    long lastActiveNanos() {
        return lastActiveNanos;
    }

    @Override
    public void onInput(Connection ignored, ByteBuffer input) {
        clients.clock.refresh();
        lastActiveNanos = clients.clock.nanos();
        clients.statistics.add(Counter.READS, 1);
        clients.statistics.add(Counter.INPUT_BYTES, input.remaining() - unparsedBytes);
        try {
            while (connection.isOpen()) {
                Request request = parser.next(input, clients.scratch);
                if (request == null) {
                    break;
                }
                clients.dispatcher.dispatch(client, request);
            }
        } catch (ProtocolException e) {
            client.reply().error("ERR " + e.getMessage());
            closeAfterReply();
        }
        unparsedBytes = input.remaining();
        clients.replies.commit();
    }

    @Override
    public void onSent(Connection ignored, int count) {
        lastActiveNanos = clients.clock.nanos();
        clients.statistics.add(Counter.WRITES, 1);
        clients.statistics.add(Counter.OUTPUT_BYTES, count);
    }

    @Override
    public void onClose(Connection ignored, @Nullable Throwable cause) {
        parser.release();
        clients.forget(this);
    }

    @Override
    public void write(byte[] bytes, int offset, int length) {
        connection.write(bytes, offset, length);
    }

    @Override
    public void writeShared(byte[] bytes, int offset, int length) {
        connection.writeShared(bytes, offset, length);
    }

    @Override
    public void onError(String message) {
        clients.statistics.countError(message);
    }

    @Override
    public long maxArgumentLength() {
        return clients.config.maxStringLength();
    }

    @Override
    public boolean isUnauthenticated() {
        return false;
    }

    @Override
    public boolean mayHold(long bytes) {
        if (bytes > clients.config.get(Settings.CLIENT_QUERY_BUFFER_LIMIT)) {
            closeAfterReply();
        }
        return connection.isOpen();
    }

    void closeAfterReply() {
        clients.replies.commit();
        connection.closeAfterFlush();
    }

    /** Sends what the socket will take of the replies owed, and closes. */
    void close() {
        clients.replies.commit();
        connection.flush();
        connection.close();
    }
}
