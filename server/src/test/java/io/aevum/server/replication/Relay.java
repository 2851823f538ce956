package io.aevum.server.replication;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;

/** A TCP relay on loopback in front of a primary, which can cut or damage what the primary sends. */
final class Relay implements AutoCloseable {
    private static final long NEVER = Long.MAX_VALUE;

    private final int target;
    private final ServerSocket listener;
    private final List<Socket> sockets = new CopyOnWriteArrayList<>();
    private final AtomicLong untilCut = new AtomicLong(NEVER);
    private final AtomicLong untilDamage = new AtomicLong(NEVER);
    private final AtomicInteger faults = new AtomicInteger();
    private volatile boolean blocked;
    private volatile boolean blocksAfterFault;

    Relay(int target) throws IOException {
        this.target = target;
        this.listener = new ServerSocket(0, 50, InetAddress.getByName("127.0.0.1"));
        inBackground(this::acceptAll);
    }

    int port() {
        return listener.getLocalPort();
    }

    /** How often it has cut or damaged the stream. */
    int faults() {
        return faults.get();
    }

    /** Cuts the link once the primary has sent this many more bytes. */
    void cutAfter(long bytes) {
        untilCut.set(bytes);
    }

    /** Inverts one byte, this far on. */
    void damageAfter(long bytes) {
        untilDamage.set(bytes);
    }

    /** After the next fault, it takes no new connection until {@link #unblock}. */
    void blockAfterFault() {
        blocksAfterFault = true;
    }

    /** Cuts the link, and takes no new connection until {@link #unblock}. */
    void block() {
        blocked = true;
        sockets.forEach(Relay::hangUp);
    }

    void unblock() {
        blocksAfterFault = false;
        blocked = false;
    }

    @Override
    public void close() throws IOException {
        listener.close();
        block();
    }

    private void acceptAll() {
        while (!listener.isClosed()) {
            try {
                Socket replica = listener.accept();
                sockets.add(replica);
                if (blocked) {
                    replica.close();
                    continue;
                }
                Socket primary = new Socket("127.0.0.1", target);
                sockets.add(primary);
                replica.setTcpNoDelay(true);
                primary.setTcpNoDelay(true);
                inBackground(() -> copy(replica, primary, false));
                inBackground(() -> copy(primary, replica, true));
            } catch (IOException listenerOrPrimaryIsGone) {
                sockets.forEach(Relay::hangUp);
            }
        }
    }

    private void copy(Socket from, Socket to, boolean mayFail) {
        byte[] buffer = new byte[16 * 1024];
        try (from;
                to) {
            for (int count = from.getInputStream().read(buffer);
                    count > 0;
                    count = from.getInputStream().read(buffer)) {
                long damageAt = mayFail ? untilDamage.getAndAdd(-count) : NEVER;
                long cutAt = mayFail ? untilCut.getAndAdd(-count) : NEVER;
                if (damageAt < count) {
                    buffer[(int) damageAt] ^= (byte) 0xff;
                    onFault(untilDamage);
                }
                to.getOutputStream().write(buffer, 0, (int) Math.min(count, cutAt));
                if (cutAt < count) {
                    onFault(untilCut);
                    return;
                }
            }
        } catch (IOException linkIsDown) {
            // The other direction ends too, since both sockets are now closed.
        }
    }

    private void onFault(AtomicLong countdown) {
        countdown.set(NEVER);
        blocked |= blocksAfterFault;
        faults.incrementAndGet();
    }

    private static void hangUp(Socket socket) {
        try {
            socket.close();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private static void inBackground(Runnable work) {
        Thread thread = new Thread(work, "relay");
        thread.setDaemon(true);
        thread.start();
    }
}
