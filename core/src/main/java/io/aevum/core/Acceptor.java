package io.aevum.core;

import io.aevum.core.internal.Addresses;
import java.io.IOException;
import java.lang.System.Logger.Level;
import java.net.BindException;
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
    private boolean paused;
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
        return open(loop, addresses, backlog, SocketOptions.DEFAULT, onAccept);
    }

    /** Like {@link #open(EventLoop, List, int, Consumer)}, with options for the listeners. */
    public static Acceptor open(
            EventLoop loop,
            List<? extends SocketAddress> addresses,
            int backlog,
            SocketOptions options,
            Consumer<Stream> onAccept)
            throws IOException {
        Acceptor acceptor = new Acceptor(loop, onAccept);
        acceptor.shared.shutdown.refuseIfBegun(acceptor::close);
        acceptor.shared.own(acceptor);
        try {
            for (SocketAddress address : addresses) {
                acceptor.listen(address, backlog, options);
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

    /** Stops accepting until {@link #resume}. New connections wait in the backlog meanwhile. */
    public void pause() {
        setPaused(true);
    }

    /** Accepts again after {@link #pause}. */
    public void resume() {
        setPaused(false);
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

    private void listen(SocketAddress address, int backlog, SocketOptions options) throws IOException {
        Listener listener;
        try {
            listener = loop.sockets().listen(address, backlog, options);
        } catch (IOException e) {
            BindException named =
                    new BindException("cannot listen on " + Addresses.describe(address) + ": " + e.getMessage());
            named.initCause(e);
            throw named;
        }
        listeners.add(listener);
        shared.clearDescriptor(listener.fd());
        watch(listener);
    }

    private void setPaused(boolean isPaused) {
        loop.checkThread();
        paused = isPaused;
        listeners.forEach(this::watch);
    }

    private void watch(Listener listener) {
        if (!closed) {
            FileHandler onReadable = (ignored, fd, data, mask) -> acceptWaiting(listener);
            loop.watch(listener.fd(), EventLoop.READABLE, !paused, onReadable, null);
        }
    }

    private void acceptWaiting(Listener listener) {
        for (int i = 0; i < MAX_ACCEPTS_PER_EVENT && !closed && !paused; i++) {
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
            shared.abandon(fd, stream, failure);
        }
    }

    private void retryLater(Listener listener, IOException cause) {
        loop.deleteFileEvent(listener.fd(), EventLoop.READABLE);
        loop.createTimeEvent(RETRY_MILLIS, (ignored, id) -> {
            watch(listener);
            return EventLoop.NO_MORE;
        });
        if (!failing) {
            failing = true;
            String address = Addresses.describe(listener.localAddress());
            log.log(Level.WARNING, "Cannot accept on " + address + ", will keep trying: " + cause.getMessage());
        }
    }
}
