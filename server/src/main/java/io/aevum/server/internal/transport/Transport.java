package io.aevum.server.internal.transport;

import io.aevum.core.Connection;
import io.aevum.core.EventLoop;
import io.aevum.core.Stream;
import io.aevum.server.internal.config.Config;
import io.aevum.server.internal.config.Settings;
import io.aevum.server.internal.memory.SpareArrays;
import io.aevum.server.internal.protocol.Request;
import io.aevum.server.internal.transport.ServerStatistics.Counter;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Opens a server's links, on the main loop or on I/O threads as {@code io-threads} says, and holds what they share.
 * Only the main thread may use it.
 */
public final class Transport {
    private final EventLoop loop;
    private final Config config;
    private final ServerStatistics statistics;
    private final System.Logger log;
    private final Request scratch = new Request();
    private final SpareArrays spares;
    private @Nullable IoThreads ioThreads;
    private BooleanSupplier repliesHeld = () -> false;

    public Transport(
            EventLoop loop, Config config, SpareArrays spares, ServerStatistics statistics, System.Logger log) {
        this.spares = spares;
        this.loop = loop;
        this.config = config;
        this.statistics = statistics;
        this.log = log;
    }

    /** Starts the I/O threads, if the settings ask for any. */
    public void start() {
        if (config.get(Settings.IO_THREADS) > 1) {
            ioThreads = new IoThreads(loop, config, statistics, scratch, () -> repliesHeld.getAsBoolean(), log);
        }
    }

    /** Ends the I/O threads. Call it once the main loop has closed. */
    public void stop() {
        if (ioThreads != null) {
            ioThreads.stop();
        }
    }

    /** Starts to read requests from a new connection. */
    public Link open(Stream stream, LinkListener listener, RequestHandler handler) {
        return ioThreads == null
                ? new DirectLink(loop, stream, listener, handler, scratch, spares)
                : ioThreads.open(stream, listener, handler);
    }

    /** Sends an error to a new connection and closes it, without reading from it. */
    public void refuse(Stream stream, String error) {
        statistics.add(Counter.CONNECTIONS_REJECTED, 1);
        Connection connection = Connection.open(loop, stream, (ignored, input) -> {});
        connection.write(ByteBuffer.wrap(("-" + error + "\r\n").getBytes(StandardCharsets.ISO_8859_1)));
        connection.flush();
        connection.close();
    }

    /**
     * The one object into which the main thread parses every client's requests, so that a request allocates nothing.
     */
    public Request scratchRequest() {
        return scratch;
    }

    /**
     * Says when replies may depend on writes that are not on the disk yet, and so must wait for {@link #sendReplies}.
     */
    public void holdRepliesWhile(BooleanSupplier condition) {
        repliesHeld = condition;
    }

    /** Ends a turn of the loop: writes the pending replies to their sockets, or passes them to the I/O threads. */
    public void sendReplies() {
        if (ioThreads == null) {
            loop.flush();
        } else {
            ioThreads.send();
        }
    }

    /**
     * Delivers the requests that an I/O thread sent together with the running one. Call it before the loop takes turns
     * from inside a command, or requests that arrived later would overtake them.
     */
    public void deliverInterruptedBatch() {
        if (ioThreads != null) {
            ioThreads.deliverInterruptedBatch();
        }
    }

    /** Frees the memory that unusually long requests have left behind. */
    public void trimBuffers() {
        scratch.trim();
    }
}
