package io.aevum.server.internal.clients;

import io.aevum.core.Connection;
import io.aevum.core.EventLoop;
import io.aevum.core.Stream;
import io.aevum.server.internal.clients.Statistics.Counter;
import io.aevum.server.internal.config.Config;
import io.aevum.server.internal.config.Settings;
import io.aevum.server.internal.keyspace.Database;
import io.aevum.server.internal.keyspace.ServerClock;
import io.aevum.server.internal.protocol.ReplyBuffer;
import io.aevum.server.internal.protocol.Request;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.TimeUnit;

/** The connected clients, and what they share. */
public final class Clients {
    final Config config;
    final ServerClock clock;
    final Statistics statistics;
    final Dispatcher dispatcher;
    final Database firstDatabase;
    final ReplyBuffer replies = new ReplyBuffer();
    final Request scratch = new Request();

    private final EventLoop loop;
    private final Set<Link> links = new LinkedHashSet<>();
    private long lastId;

    public Clients(
            EventLoop loop,
            Config config,
            ServerClock clock,
            Statistics statistics,
            Dispatcher dispatcher,
            Database firstDatabase) {
        this.loop = loop;
        this.config = config;
        this.clock = clock;
        this.statistics = statistics;
        this.dispatcher = dispatcher;
        this.firstDatabase = firstDatabase;
    }

    public int count() {
        return links.size();
    }

    /** Makes a client of a new connection, or turns it away. */
    public void accept(Stream stream) {
        if (count() >= config.get(Settings.MAXCLIENTS)) {
            refuse(stream, "ERR max number of clients reached");
            return;
        }
        links.add(new Link(this, loop, stream, ++lastId));
        statistics.add(Counter.CONNECTIONS_RECEIVED, 1);
    }

    /** Closes those that have been idle for longer than {@code timeout}. */
    public void closeIdle() {
        long timeoutNanos = TimeUnit.SECONDS.toNanos(config.get(Settings.TIMEOUT));
        if (timeoutNanos > 0) {
            links.stream()
                    .filter(link -> clock.nanos() - link.lastActiveNanos() > timeoutNanos)
                    .toList()
                    .forEach(Link::close);
        }
    }

    /** Lets go of the room that an unusually long request left behind. */
    public void trimBuffers() {
        scratch.trim();
    }

    public void closeAll() {
        List.copyOf(links).forEach(Link::close);
    }

    void forget(Link link) {
        links.remove(link);
    }

    private void refuse(Stream stream, String error) {
        statistics.add(Counter.CONNECTIONS_REJECTED, 1);
        Connection connection = Connection.open(loop, stream, (ignored, input) -> {});
        connection.write(ByteBuffer.wrap(("-" + error + "\r\n").getBytes(StandardCharsets.ISO_8859_1)));
        connection.flush();
        connection.close();
    }
}
