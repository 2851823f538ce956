package io.aevum.server.internal.listeners;

import io.aevum.core.Acceptor;
import io.aevum.core.EventLoop;
import io.aevum.core.Stream;
import io.aevum.server.internal.config.Config;
import io.aevum.server.internal.config.ConfigException;
import io.aevum.server.internal.config.Setting;
import io.aevum.server.internal.config.Settings;
import io.aevum.server.internal.tls.TlsContext;
import io.aevum.server.internal.transport.Addresses;
import java.io.IOException;
import java.lang.System.Logger.Level;
import java.net.BindException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** The sockets that a server listens on. They follow its settings, and change all together or not at all. */
public final class Listeners {
    private static final String PORT_REFUSED = "Unable to listen on this port. Check server logs.";
    private static final String BIND_REFUSED = "Failed to bind to specified addresses.";
    public static final String TLS_REFUSED = "Unable to update TLS configuration. Check server logs.";

    private final EventLoop loop;
    private final Config config;
    private final System.Logger log;
    private final Consumer<Stream> onAccept;
    private final Map<Endpoint, Acceptor> tcp = new LinkedHashMap<>();
    private @Nullable Acceptor unix;
    private @Nullable TlsContext tls;

    private record Endpoint(InetAddress host, int port, boolean isTls) {
        String describe() {
            return Addresses.format(new InetSocketAddress(host, port)) + (isTls ? " (TLS)" : "");
        }

        /** Written out, like hashCode, since linking a record's own adds 25 ms to the start of the server. */
        @Override
        public boolean equals(@Nullable Object other) {
            return other instanceof Endpoint that && host.equals(that.host) && port == that.port && isTls == that.isTls;
        }

        @Override
        public int hashCode() {
            return Objects.hash(host, port, isTls);
        }
    }

    private interface Change {
        void apply() throws IOException;
    }

    public Listeners(EventLoop loop, Config config, System.Logger log, Consumer<Stream> onAccept) {
        this.loop = loop;
        this.config = config;
        this.log = log;
        this.onAccept = onAccept;
    }

    /**
     * Listens on the Unix socket, and on the plain and the TLS port of each {@code bind} address. After a failure,
     * closing the loop closes what was opened.
     *
     * @param pickPort whether port 0 means any free port, rather than none as it does in Redis
     */
    public void open(boolean pickPort) throws IOException {
        DescriptorLimit.enforce(loop, config, log);
        loadTls();
        Path path = config.path(Settings.UNIXSOCKET);
        if (path != null) {
            unix = UnixSocket.open(
                    loop,
                    path,
                    config.get(Settings.UNIXSOCKETPERM),
                    config.get(Settings.UNIXSOCKETGROUP),
                    backlog(),
                    onAccept);
        }
        List<InetAddress> hosts = hosts();
        if (pickPort && config.get(Settings.PORT) == 0 && !hosts.isEmpty()) {
            listenOnFreePort(hosts.get(0));
        }
        listenOn(hosts);
        if (tcp.isEmpty() && unix == null) {
            throw new BindException(
                    "there is nothing to listen on: give a unixsocket, or a port or tls-port and an address to bind");
        }
        followSettings();
    }

    /** The addresses, for the log. */
    public String describe() {
        List<String> descriptions = new ArrayList<>();
        tcp.keySet().forEach(endpoint -> descriptions.add(endpoint.describe()));
        if (unix != null) {
            descriptions.add(unix.addresses().get(0).toString());
        }
        return descriptions.isEmpty() ? "nothing" : String.join(", ", descriptions);
    }

    public void close() {
        closeIf(endpoint -> true);
        if (unix != null) {
            unix.close();
        }
    }

    private void followSettings() {
        follow(TlsContext.SETTINGS, TLS_REFUSED, this::loadTls);
        follow(List.of(Settings.TLS_PORT), TLS_REFUSED, this::loadTlsIfMissing);
        follow(List.of(Settings.PORT, Settings.TLS_PORT), PORT_REFUSED, this::rebind);
        follow(List.of(Settings.BIND), BIND_REFUSED, this::rebind);
    }

    private void follow(List<Setting<?>> settings, String refusal, Change change) {
        config.onChange(settings, () -> {
            try {
                change.apply();
            } catch (IOException e) {
                log.log(Level.WARNING, "CONFIG SET failed: " + e.getMessage());
                throw new ConfigException(refusal);
            }
        });
    }

    /** Connections that are already open keep the context that they began with. */
    private void loadTls() throws IOException {
        tls = config.get(Settings.TLS_PORT) == 0 ? null : TlsContext.load(config, log);
    }

    private void loadTlsIfMissing() throws IOException {
        if (tls == null) {
            loadTls();
        }
    }

    private void rebind() throws IOException {
        loadTlsIfMissing();
        String before = describe();
        listenOn(hosts());
        if (!describe().equals(before)) {
            log.log(Level.INFO, "Now listening on " + describe());
        }
    }

    /**
     * Opens what is missing and closes the rest. An old listener is closed early only if its port is needed; should the
     * change then fail, it is opened again when the old settings are put back.
     */
    private void listenOn(List<InetAddress> hosts) throws IOException {
        List<Endpoint> wanted = new ArrayList<>();
        for (InetAddress host : hosts) {
            wanted.add(new Endpoint(host, config.get(Settings.PORT), false));
            wanted.add(new Endpoint(host, config.get(Settings.TLS_PORT), true));
        }
        wanted.removeIf(endpoint -> endpoint.port() == 0);
        for (Endpoint endpoint : wanted) {
            if (!tcp.containsKey(endpoint)) {
                closeIf(old -> !wanted.contains(old) && mayCollide(old, endpoint));
                tcp.put(endpoint, listen(endpoint));
            }
        }
        closeIf(old -> !wanted.contains(old));
    }

    private void listenOnFreePort(InetAddress host) throws IOException {
        Acceptor acceptor = listen(new Endpoint(host, 0, false));
        int port = ((InetSocketAddress) acceptor.addresses().get(0)).getPort();
        tcp.put(new Endpoint(host, port, false), acceptor);
        config.set(Settings.PORT, port);
    }

    private Acceptor listen(Endpoint endpoint) throws IOException {
        InetSocketAddress address = new InetSocketAddress(endpoint.host(), endpoint.port());
        return Acceptor.open(loop, List.of(address), backlog(), socket -> accept(socket, endpoint.isTls()));
    }

    private void accept(Stream socket, boolean isTls) {
        try {
            socket.setKeepAlive(config.get(Settings.TCP_KEEPALIVE));
        } catch (IOException e) {
            // macOS refuses options once the peer has reset. The first read will find that out, too.
            log.log(Level.DEBUG, () -> "Cannot set tcp-keepalive: " + e.getMessage());
        }
        onAccept.accept(isTls ? Objects.requireNonNull(tls).wrap(socket) : socket);
    }

    private void closeIf(Predicate<Endpoint> unwanted) {
        for (Endpoint endpoint : List.copyOf(tcp.keySet())) {
            if (unwanted.test(endpoint)) {
                Objects.requireNonNull(tcp.remove(endpoint)).close();
            }
        }
    }

    private List<InetAddress> hosts() throws IOException {
        return BindAddresses.resolve(config.get(Settings.BIND), loop, log);
    }

    private int backlog() {
        return config.get(Settings.TCP_BACKLOG);
    }

    private static boolean mayCollide(Endpoint one, Endpoint other) {
        return one.port() == other.port()
                && (one.host().equals(other.host())
                        || one.host().isAnyLocalAddress()
                        || other.host().isAnyLocalAddress());
    }
}
