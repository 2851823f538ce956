package io.aevum.core;

import static io.aevum.core.EventLoop.NONE;
import static org.assertj.core.api.Assertions.assertThat;

import io.aevum.core.spi.AeApi;
import io.aevum.core.spi.Backend;
import java.io.IOException;
import java.net.SocketAddress;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** A real back end whose calls a test can watch, and make fail. */
final class SpyBackend implements Backend {
    final List<String> changes = new ArrayList<>();
    final AtomicInteger wakeUps = new AtomicInteger();
    volatile long lastTimeout;
    volatile boolean polling;
    volatile boolean outOfTime;
    int polls;
    int accepts;
    int connects;
    int lastFiredCount;
    int pollsToFail;
    boolean failChanges;
    boolean failAccepts;
    boolean sortByFd;
    boolean neverSleep;

    private final Backend real;

    SpyBackend(Backend real) {
        this.real = real;
    }

    @Override
    public String name() {
        return real.name();
    }

    @Override
    public int rank() {
        return real.rank();
    }

    @Override
    public boolean suitsPlatform() {
        return real.suitsPlatform();
    }

    @Override
    public @Nullable Throwable unavailabilityCause() {
        return real.unavailabilityCause();
    }

    @Override
    public AeApi create(int setSize) throws IOException {
        return new SpyApi(real.create(setSize));
    }

    @Override
    public Sockets sockets() {
        return new Sockets() {
            @Override
            public Listener listen(SocketAddress address, int backlog) throws IOException {
                return listen(address, backlog, SocketOptions.DEFAULT);
            }

            @Override
            public Listener listen(SocketAddress address, int backlog, SocketOptions options) throws IOException {
                return new SpyListener(real.sockets().listen(address, backlog, options));
            }

            @Override
            public Stream connect(SocketAddress address) throws IOException {
                return connect(address, SocketOptions.DEFAULT);
            }

            @Override
            public Stream connect(SocketAddress address, SocketOptions options) throws IOException {
                connects++;
                return real.sockets().connect(address, options);
            }

            @Override
            public Pipe pipe() throws IOException {
                return real.sockets().pipe();
            }
        };
    }

    private final class SpyApi implements AeApi {
        private final AeApi api;

        SpyApi(AeApi api) {
            this.api = api;
        }

        @Override
        public void resize(int setSize) {
            api.resize(setSize);
        }

        @Override
        public void addEvent(int fd, int oldMask, int newMask) throws IOException {
            change(oldMask, newMask);
            api.addEvent(fd, oldMask, newMask);
        }

        @Override
        public void deleteEvent(int fd, int oldMask, int newMask) throws IOException {
            change(oldMask, newMask);
            api.deleteEvent(fd, oldMask, newMask);
        }

        @Override
        public int poll(long timeoutNanos, int[] firedFds, int[] firedMasks) throws IOException {
            if (outOfTime) {
                throw new IOException("the test ran out of time");
            }
            if (pollsToFail > 0) {
                pollsToFail--;
                throw new IOException("out of order");
            }
            polls++;
            lastTimeout = timeoutNanos;
            polling = true;
            int count = api.poll(neverSleep ? 0 : timeoutNanos, firedFds, firedMasks);
            polling = false;
            lastFiredCount = count;
            if (sortByFd) {
                Map<Integer, Integer> sorted = new TreeMap<>();
                IntStream.range(0, count).forEach(i -> sorted.put(firedFds[i], firedMasks[i]));
                assertThat(sorted).as("one entry for each fd").hasSize(count);
                int next = 0;
                for (Map.Entry<Integer, Integer> entry : sorted.entrySet()) {
                    firedFds[next] = entry.getKey();
                    firedMasks[next++] = entry.getValue();
                }
            }
            return count;
        }

        @Override
        public void wakeUp() {
            wakeUps.incrementAndGet();
            api.wakeUp();
        }

        @Override
        public String name() {
            return api.name();
        }

        @Override
        public void close() throws IOException {
            api.close();
        }

        private void change(int oldMask, int newMask) throws IOException {
            if (failChanges) {
                throw new IOException("out of order");
            }
            changes.add(oldMask == NONE ? "ADD" : newMask == NONE ? "DEL" : "MOD");
        }
    }

    private final class SpyListener implements Listener {
        private final Listener listener;

        SpyListener(Listener listener) {
            this.listener = listener;
        }

        @Override
        public @Nullable Stream accept() throws IOException {
            accepts++;
            if (failAccepts) {
                throw new IOException("Too many open files");
            }
            return listener.accept();
        }

        @Override
        public SocketAddress localAddress() {
            return listener.localAddress();
        }

        @Override
        public int fd() {
            return listener.fd();
        }

        @Override
        public void close() throws IOException {
            listener.close();
        }
    }
}
