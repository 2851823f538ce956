package io.aevum.core;

import java.io.IOException;
import java.lang.System.Logger.Level;
import java.net.BindException;
import java.net.InetSocketAddress;
import java.net.SocketAddress;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;

/**
 * Listens on some addresses, and hands each new connection to a callback. Only the loop's thread may use it.
 *
 * <p>When accepting fails, as it does once the process is out of descriptors, the listener stays readable and would
 * spin the loop. So the acceptor logs the cause once, and tries again every 100 ms until it works.
 */
public final class Acceptor implements AutoCloseable {
    /** Enough to drain a burst, yet few enough that those already connected are not kept waiting. */
    private static final int MAX_ACCEPTS_PER_EVENT = 1000;

    private static final long RETRY_MILLIS = 100;

    // Looked up in advance: without a free descriptor, no class can be loaded from a folder.
    private final System.Logger log = System.getLogger(Acceptor.class.getName());
    private final EventLoop loop;
    private final Connections shared;
    private final Consumer<Stream> onAccept;
    private final List<Listener> listeners = new ArrayList<>();
    private boolean failing;
    private boolean closed;

    private Acceptor(EventLoop loop, Consumer<Stream> onAccept) {
        this.loop = loop;
        this.shared = loop.connections();
        this.onAccept = onAccept;
    }

    /**
     * Listens on all of the addresses, or on none.
     *
     * @param onAccept takes charge of each stream, whose Nagle delay is off; if it throws, the stream is closed
     * @throws BindException naming the address that could not be had, and why
     */
    public static Acceptor open(
            EventLoop loop, List<? extends SocketAddress> addresses, int backlog, Consumer<Stream> onAccept)
            throws IOException {
        Acceptor acceptor = new Acceptor(loop, onAccept);
        acceptor.shared.own(acceptor);
        try {
            for (SocketAddress address : addresses) {
                acceptor.listen(address, backlog);
            }
        } catch (IOException | RuntimeException e) {
            acceptor.close();
            throw e;
        }
        return acceptor;
    }

    /** The bound addresses in the order given, with real ports in place of port 0. */
    public List<SocketAddress> addresses() {
        loop.checkThread();
        return listeners.stream().map(Listener::localAddress).toList();
    }

    /** Stops listening. Connections already accepted are not affected. */
    @Override
    public void close() {
        loop.checkThread();
        if (closed) {
            return;
        }
        closed = true;
        shared.disown(this);
        for (Listener listener : listeners) {
            loop.deleteFileEvent(listener.fd(), EventLoop.READABLE);
            loop.closeGuarded(listener);
        }
    }

    private void listen(SocketAddress address, int backlog) throws IOException {
        Listener listener;
        try {
            listener = loop.sockets().listen(address, backlog);
        } catch (IOException e) {
            BindException named = new BindException("cannot listen on " + describe(address) + ": " + e.getMessage());
            named.initCause(e);
            throw named;
        }
        listeners.add(listener);
        watch(listener);
    }

    private void watch(Listener listener) {
        loop.makeRoomFor(listener.fd());
        loop.createFileEvent(listener.fd(), EventLoop.READABLE, (ignored, fd, data, mask) -> acceptWaiting(listener));
    }

    private void acceptWaiting(Listener listener) {
        for (int i = 0; i < MAX_ACCEPTS_PER_EVENT && !closed; i++) {
            Stream stream;
            try {
                stream = listener.accept();
            } catch (IOException e) {
                // Linux reports a full descriptor table before it looks for a connection, so one may not be waiting.
                retryLater(listener, e);
                return;
            }
            if (stream == null) {
                failing = false;
                return;
            }
            handOver(stream);
        }
    }

    private void handOver(Stream stream) {
        int fd = stream.fd();
        try {
            stream.setTcpNoDelay(true);
            onAccept.accept(stream);
        } catch (IOException peerIsGone) {
            loop.closeGuarded(stream);
        } catch (Throwable failure) {
            shared.abandon(loop, fd, stream, failure);
        }
    }

    private void retryLater(Listener listener, IOException cause) {
        loop.deleteFileEvent(listener.fd(), EventLoop.READABLE);
        loop.createTimeEvent(RETRY_MILLIS, (ignored, id) -> {
            if (!closed) {
                watch(listener);
            }
            return EventLoop.NO_MORE;
        });
        if (!failing) {
            failing = true;
            String address = describe(listener.localAddress());
            log.log(Level.WARNING, "Cannot accept on " + address + ", will keep trying: " + cause.getMessage());
        }
    }

    private static String describe(SocketAddress address) {
        if (address instanceof InetSocketAddress inet) {
            String host = inet.getHostString();
            return (host.contains(":") ? "[" + host + "]" : host) + ":" + inet.getPort();
        }
        return address.toString();
    }
}
