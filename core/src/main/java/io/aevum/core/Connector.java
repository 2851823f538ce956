package io.aevum.core;

import io.aevum.core.internal.UnconnectedStream;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.SocketAddress;
import java.net.UnixDomainSocketAddress;
import java.net.UnknownHostException;
import java.time.Duration;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Makes connections to servers without blocking the loop. A name is looked up on another thread, and its addresses are
 * tried in turn. A connector never changes, but only the loop's thread may connect with it.
 */
public final class Connector {
    private static final long DEFAULT_TIMEOUT_MILLIS = 30_000;

    /** Finds a name's addresses, and may block. */
    interface Resolver {
        InetAddress[] resolve(String host) throws UnknownHostException;
    }

    /** What a dial goes by. A timeout of 0 means none. */
    record Settings(
            long timeoutMillis,
            SocketOptions options,
            @Nullable Tls tls,
            Resolver resolver) {
        static final Settings DEFAULT =
                new Settings(DEFAULT_TIMEOUT_MILLIS, SocketOptions.DEFAULT, null, InetAddress::getAllByName);
    }

    private final EventLoop loop;
    private final Settings settings;

    private Connector(EventLoop loop, Settings settings) {
        this.loop = loop;
        this.settings = settings;
    }

    /** A connector for plain connections on a loop, with a timeout of 30 seconds. */
    public static Connector on(EventLoop loop) {
        return new Connector(Objects.requireNonNull(loop, "loop"), Settings.DEFAULT);
    }

    /**
     * With the time that looking up, connecting and the TLS handshake may take together. The addresses of a name share
     * it, so that a silent one leaves time for the next. Zero means no limit.
     */
    public Connector withTimeout(Duration timeout) {
        return new Connector(
                loop, new Settings(Deadlines.millis(timeout), settings.options, settings.tls, settings.resolver));
    }

    /** With options for each socket. */
    public Connector withOptions(SocketOptions options) {
        Objects.requireNonNull(options, "options");
        return new Connector(loop, new Settings(settings.timeoutMillis, options, settings.tls, settings.resolver));
    }

    /** With TLS on each connection. The server's certificate must be for the host that is connected to. */
    public Connector withTls(Tls tls) {
        Objects.requireNonNull(tls, "tls");
        return new Connector(loop, new Settings(settings.timeoutMillis, settings.options, tls, settings.resolver));
    }

    Connector withResolver(Resolver resolver) {
        return new Connector(loop, new Settings(settings.timeoutMillis, settings.options, settings.tls, resolver));
    }

    /** Like {@link #connect(SocketAddress, ConnectionHandler)}, to a host's name or IP address. */
    public Connection connect(String host, int port, ConnectionHandler handler) {
        return connect(InetSocketAddress.createUnresolved(host, port), handler);
    }

    /**
     * Starts to connect, with Nagle's delay off. The handler later gets {@code onOpen}, or {@code onClose} with the cause,
     * but is never called from here. What is written meanwhile waits, and closing the connection gives the attempt up.
     *
     * @param address an IP address, which is looked up if it is unresolved, or a Unix-domain one
     * @throws IllegalStateException if the loop is shutting down
     */
    public Connection connect(SocketAddress address, ConnectionHandler handler) {
        boolean isPath = address instanceof UnixDomainSocketAddress;
        if (!isPath && !(address instanceof InetSocketAddress)) {
            throw new IllegalArgumentException("not an IP or Unix-domain address: " + address);
        }
        if (isPath && settings.tls != null) {
            throw new IllegalArgumentException("TLS needs a host name to check, so use Tls.client for " + address);
        }
        Connection connection = new Connection(loop, new UnconnectedStream(address), handler);
        connection.shared.admit(connection.stream());
        connection.dialWith(Dial.to(connection, address, settings));
        return connection;
    }
}
