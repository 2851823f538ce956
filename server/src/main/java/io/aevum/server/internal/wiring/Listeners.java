package io.aevum.server.internal.wiring;

import io.aevum.core.Acceptor;
import io.aevum.core.EventLoop;
import io.aevum.core.Stream;
import io.aevum.server.internal.clients.Addresses;
import io.aevum.server.internal.config.Config;
import io.aevum.server.internal.config.Settings;
import java.io.IOException;
import java.lang.System.Logger.Level;
import java.net.BindException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.UnknownHostException;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;

/** The sockets that a server listens on, opened from its settings all together or not at all. */
final class Listeners {
    private final EventLoop loop;
    private final Config config;
    private final System.Logger log;
    private final Consumer<Stream> onAccept;
    private final List<Acceptor> acceptors = new ArrayList<>();
    private final List<String> descriptions = new ArrayList<>();

    Listeners(EventLoop loop, Config config, System.Logger log, Consumer<Stream> onAccept) {
        this.loop = loop;
        this.config = config;
        this.log = log;
        this.onAccept = onAccept;
    }

    /**
     * Listens on each {@code bind} address.
     *
     * @param pickPort whether port 0 means any free port, rather than none as it does in Redis
     */
    void open(boolean pickPort) throws IOException {
        if (pickPort || config.get(Settings.PORT) != 0) {
            for (String address : config.get(Settings.BIND)) {
                listen(address);
            }
        }
        if (acceptors.isEmpty()) {
            throw new BindException("there is nothing to listen on: give a port other than 0, and an address to bind");
        }
    }

    /** The addresses, for the log. */
    String describe() {
        return String.join(", ", descriptions);
    }

    void close() {
        acceptors.forEach(Acceptor::close);
    }

    /** An address that starts with a dash is skipped if this host lacks it, but not if its port is taken. */
    private void listen(String entry) throws IOException {
        boolean optional = entry.startsWith("-");
        InetAddress host = resolve(optional ? entry.substring(1) : entry);
        if (optional && !isAvailable(host)) {
            log.log(Level.INFO, "Not listening on " + entry.substring(1) + ", which this host does not have");
            return;
        }
        InetSocketAddress address = new InetSocketAddress(host, config.get(Settings.PORT));
        Acceptor acceptor = Acceptor.open(loop, List.of(address), config.get(Settings.TCP_BACKLOG), onAccept);
        acceptors.add(acceptor);
        int port = ((InetSocketAddress) acceptor.addresses().get(0)).getPort();
        config.set(Settings.PORT, port);
        descriptions.add(Addresses.format(new InetSocketAddress(host, port)));
    }

    private boolean isAvailable(InetAddress host) {
        try {
            loop.sockets().listen(new InetSocketAddress(host, 0), 1).close();
            return true;
        } catch (IOException e) {
            return false;
        }
    }

    private static InetAddress resolve(String host) throws BindException {
        try {
            return InetAddress.getByName(
                    switch (host) {
                        case "*" -> "0.0.0.0";
                        case "::*" -> "::";
                        default -> host;
                    });
        } catch (UnknownHostException e) {
            throw new BindException("cannot listen on " + host + ": no such host or address");
        }
    }
}
