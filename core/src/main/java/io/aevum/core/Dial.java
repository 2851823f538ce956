package io.aevum.core;

import static io.aevum.core.Deadlines.NO_TIMER;
import static io.aevum.core.EventLoop.WRITABLE;

import io.aevum.core.Connector.Settings;
import io.aevum.core.internal.Addresses;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.SocketAddress;
import java.net.SocketTimeoutException;
import java.net.UnknownHostException;
import java.nio.channels.ClosedChannelException;
import java.util.ArrayDeque;
import java.util.Queue;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** A connection's way to being open: the look-up, an attempt for each address, and the timeout over all of it. */
final class Dial {
    private final Connection connection;
    private final EventLoop loop;
    private final Settings settings;

    /** Null if the connection came with a stream, which is then the only attempt and is the connection's to close. */
    private final @Nullable SocketAddress target;

    private final Queue<SocketAddress> untried = new ArrayDeque<>();
    private @Nullable Stream attempt;
    private @Nullable IOException lastFailure;
    private long startNanos;
    private long timer = NO_TIMER;
    private long attemptTimer = NO_TIMER;
    private volatile boolean cancelled;

    private Dial(Connection connection, @Nullable SocketAddress target, Settings settings) {
        this.connection = connection;
        this.loop = connection.loop;
        this.target = target;
        this.settings = settings;
    }

    static Dial to(Connection connection, SocketAddress target, Settings settings) {
        return new Dial(connection, target, settings);
    }

    /** For a connection whose stream is still connecting, or has failed to. */
    static Dial awaiting(Connection connection) {
        return new Dial(connection, null, Settings.DEFAULT);
    }

    /** A stream whose attempt has failed is not connected, and says why when it is asked again. */
    static boolean isConnected(Stream stream) {
        try {
            return stream.finishConnect();
        } catch (ClosedChannelException e) {
            throw new UncheckedIOException("the stream is closed", e);
        } catch (IOException refused) {
            return false;
        }
    }

    /** Whatever comes of it comes in a later task or event. */
    void begin() {
        if (target == null) {
            later(() -> check(connection.stream()));
            return;
        }
        startNanos = loop.nanoTime();
        if (settings.timeoutMillis() > 0) {
            timer = after(settings.timeoutMillis(), () -> giveUp(timeout(target, settings.timeoutMillis())));
        }
        if (target instanceof InetSocketAddress name && name.isUnresolved()) {
            connection.shared.lookups().execute(() -> lookUp(name));
        } else {
            untried.add(target);
            later(this::tryNext);
        }
    }

    void cancel() {
        cancelled = true;
        loop.deleteTimeEvent(timer);
        dropAttempt();
    }

    /** Runs on a thread for look-ups. */
    private void lookUp(InetSocketAddress name) {
        if (cancelled) {
            return;
        }
        try {
            InetAddress[] found = settings.resolver().resolve(name.getHostString());
            later(() -> {
                for (InetAddress address : found) {
                    untried.add(new InetSocketAddress(address, name.getPort()));
                }
                tryNext();
            });
        } catch (UnknownHostException | RuntimeException e) {
            later(() -> connection.close(e));
        }
    }

    private void tryNext() {
        SocketAddress address = untried.remove();
        try {
            Stream socket = loop.sockets().connect(address, settings.options());
            attempt = socket;
            connection.shared.clearDescriptor(socket.fd());
            if (!untried.isEmpty() && settings.timeoutMillis() > 0) {
                long left = settings.timeoutMillis() - TimeUnit.NANOSECONDS.toMillis(loop.nanoTime() - startNanos);
                long share = Math.max(left, 0) / (untried.size() + 1);
                attemptTimer = after(share, () -> onFailure(timeout(address, share)));
            }
            check(socket);
        } catch (IOException e) {
            onFailure(e);
        }
    }

    private void check(Stream socket) {
        attempt = socket;
        try {
            if (!socket.finishConnect()) {
                FileHandler onWritable = (ignored, fd, data, mask) -> connection.guard(() -> check(socket));
                loop.watch(socket.fd(), WRITABLE, true, onWritable, null);
                return;
            }
            if (target != null) {
                socket.setTcpNoDelay(true);
            }
        } catch (IOException e) {
            onFailure(e);
            return;
        }
        Stream ready = settings.tls() != null && target instanceof InetSocketAddress server
                ? settings.tls().client(socket, server.getHostString(), server.getPort())
                : socket;
        endAttempt();
        connection.start(ready);
    }

    private void onFailure(IOException failure) {
        dropAttempt();
        if (untried.isEmpty()) {
            giveUp(failure);
        } else {
            lastFailure = withEarlier(failure);
            later(this::tryNext);
        }
    }

    private void giveUp(IOException failure) {
        connection.close(withEarlier(failure));
    }

    private IOException withEarlier(IOException failure) {
        if (lastFailure != null) {
            failure.addSuppressed(lastFailure);
        }
        return failure;
    }

    private void dropAttempt() {
        Stream socket = attempt;
        endAttempt();
        if (socket != null && target != null) {
            loop.closeGuarded(socket);
        }
    }

    private void endAttempt() {
        Stream socket = attempt;
        attempt = null;
        loop.deleteTimeEvent(attemptTimer);
        if (socket != null) {
            loop.runGuarded(() -> loop.unwatch(socket.fd(), WRITABLE));
        }
    }

    /** For any thread. */
    private void later(Runnable step) {
        loop.executeUnlessClosing(() -> {
            if (!cancelled) {
                connection.guard(step);
            }
        });
    }

    private long after(long millis, Runnable step) {
        return loop.createTimeEvent(millis, (ignored, id) -> {
            connection.guard(step);
            return EventLoop.NO_MORE;
        });
    }

    private static IOException timeout(SocketAddress address, long millis) {
        return new SocketTimeoutException(
                "connecting to " + Addresses.describe(address) + " took more than " + millis + " ms");
    }
}
