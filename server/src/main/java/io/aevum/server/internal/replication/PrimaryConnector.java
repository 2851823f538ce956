package io.aevum.server.internal.replication;

import io.aevum.core.EventLoop;
import io.aevum.core.Stream;
import io.aevum.server.internal.config.Config;
import io.aevum.server.internal.config.FileErrors;
import io.aevum.server.internal.config.HostAndPort;
import io.aevum.server.internal.config.Settings;
import io.aevum.server.internal.tls.TlsContext;
import java.io.IOException;
import java.lang.System.Logger.Level;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.UnknownHostException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.RejectedExecutionException;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Connects to a primary without blocking the loop: a thread looks the name up, and each address is tried in turn. */
final class PrimaryConnector {
    /** A look-up cannot be interrupted, and one that hangs must not keep the server from stopping. */
    private static final long JOIN_MILLIS = 1000;

    private final EventLoop loop;
    private final Config config;
    private final System.Logger log;
    private final List<Thread> lookups = new ArrayList<>();
    private @Nullable TlsContext tls;

    PrimaryConnector(EventLoop loop, Config config, System.Logger log) {
        this.loop = loop;
        this.config = config;
        this.log = log;
    }

    /** Reads the TLS files, if {@code tls-replication} is on. A link that is open keeps what it began with. */
    void loadTls() throws IOException {
        tls = config.get(Settings.TLS_REPLICATION) ? TlsContext.loadForDialling(config, log) : null;
    }

    /** Starts to connect. One of the two is called later, on the loop, unless the attempt is cancelled first. */
    Attempt connect(HostAndPort primary, Consumer<Stream> onConnected, Consumer<String> onFailure) {
        Attempt attempt = new Attempt(primary, onConnected, onFailure);
        Thread lookup = new Thread(attempt::lookUp, "aevum-lookup");
        lookup.setDaemon(true);
        lookups.removeIf(old -> !old.isAlive());
        lookups.add(lookup);
        lookup.start();
        return attempt;
    }

    void close() {
        try {
            for (Thread lookup : lookups) {
                lookup.join(JOIN_MILLIS);
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }

    final class Attempt {
        private final HostAndPort primary;
        private final Consumer<Stream> onConnected;
        private final Consumer<String> onFailure;
        private final Queue<InetAddress> untried = new ArrayDeque<>();
        private @Nullable Stream socket;
        private boolean cancelled;

        private Attempt(HostAndPort primary, Consumer<Stream> onConnected, Consumer<String> onFailure) {
            this.primary = primary;
            this.onConnected = onConnected;
            this.onFailure = onFailure;
        }

        void cancel() {
            cancelled = true;
            closeSocket();
        }

        private void lookUp() {
            List<InetAddress> found = addresses();
            try {
                loop.execute(() -> {
                    untried.addAll(found);
                    tryNext("its name has no address");
                });
            } catch (RejectedExecutionException loopIsClosed) {
                // Nobody is left to tell.
            }
        }

        private List<InetAddress> addresses() {
            try {
                return List.of(InetAddress.getAllByName(primary.host()));
            } catch (UnknownHostException e) {
                return List.of();
            }
        }

        private void tryNext(String lastFailure) {
            closeSocket();
            if (cancelled) {
                return;
            }
            if (untried.isEmpty()) {
                onFailure.accept(lastFailure);
                return;
            }
            try {
                Stream connecting = loop.sockets().connect(new InetSocketAddress(untried.remove(), primary.port()));
                socket = connecting;
                loop.resize(Math.max(loop.setSize(), connecting.fd() + 1));
                loop.createFileEvent(
                        connecting.fd(), EventLoop.WRITABLE, (ignored, fd, data, mask) -> finish(connecting));
            } catch (IOException e) {
                tryNext(FileErrors.cause(e));
            }
        }

        private void finish(Stream connecting) {
            try {
                if (!connecting.finishConnect()) {
                    return;
                }
                connecting.setTcpNoDelay(true);
                connecting.setKeepAlive(config.get(Settings.TCP_KEEPALIVE));
            } catch (IOException e) {
                tryNext(FileErrors.cause(e));
                return;
            }
            loop.deleteFileEvent(connecting.fd(), EventLoop.WRITABLE);
            socket = null;
            onConnected.accept(tls == null ? connecting : tls.wrap(connecting));
        }

        private void closeSocket() {
            Stream open = socket;
            socket = null;
            if (open != null) {
                loop.deleteFileEvent(open.fd(), EventLoop.WRITABLE);
                try {
                    open.close();
                } catch (IOException e) {
                    log.log(Level.DEBUG, () -> "Cannot close a socket: " + e.getMessage());
                }
            }
        }
    }
}
