package io.aevum.core;

import static io.aevum.core.EventLoop.NONE;
import static io.aevum.core.EventLoop.READABLE;
import static io.aevum.core.EventLoop.WRITABLE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.sun.management.ThreadMXBean;
import io.aevum.core.spi.AeApi;
import io.aevum.core.spi.Backend;
import java.io.Closeable;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.NetworkInterface;
import java.net.SocketAddress;
import java.net.UnixDomainSocketAddress;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** Opens descriptors of one back end on loopback, waits for them, and closes them after each test. */
@Timeout(value = 60, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
public abstract class BackendFixture {
    protected static final long PATIENCE_NANOS = TimeUnit.SECONDS.toNanos(20);
    protected static final int SET_SIZE = 4096;
    protected static final InetSocketAddress ANY_PORT = new InetSocketAddress("127.0.0.1", 0);

    private final List<Closeable> opened = new ArrayList<>();

    @TempDir
    protected Path folder;

    /** The kinds of stream. */
    public enum Kind {
        IPV4,
        IPV6,
        UNIX,
        PIPE
    }

    /** Two ends: what is written to {@code near} is read from {@code far}. */
    public record Ends(Stream near, Stream far) {}

    /** A call whose cost is measured. */
    public interface Call {
        void run() throws IOException;
    }

    protected abstract Backend backend();

    @AfterEach
    void closeWhatWasOpened() throws IOException {
        for (Closeable closeable : opened) {
            closeable.close();
        }
    }

    protected <T extends Closeable> T closeLater(T closeable) {
        opened.add(closeable);
        return closeable;
    }

    protected AeApi multiplexer() throws IOException {
        return closeLater(backend().create(SET_SIZE));
    }

    protected Listener listen(SocketAddress address) throws IOException {
        return closeLater(backend().sockets().listen(address, 16));
    }

    protected UnixDomainSocketAddress socketPath() {
        return UnixDomainSocketAddress.of(folder.resolve("s"));
    }

    protected SocketAddress address(Kind kind) throws IOException {
        if (kind == Kind.IPV6) {
            assumeTrue(NetworkInterface.getByInetAddress(InetAddress.getByName("::1")) != null, "no IPv6 loopback");
            return new InetSocketAddress("::1", 0);
        }
        return kind == Kind.UNIX ? socketPath() : ANY_PORT;
    }

    protected Ends open(Kind kind) throws IOException {
        if (kind == Kind.PIPE) {
            Pipe pipe = backend().sockets().pipe();
            return new Ends(closeLater(pipe.sink()), closeLater(pipe.source()));
        }
        Listener listener = listen(address(kind));
        return connect(listener.localAddress(), listener);
    }

    protected Ends connect(SocketAddress address, Listener listener) throws IOException {
        Stream near = closeLater(backend().sockets().connect(address));
        awaitReady(near, WRITABLE);
        assertThat(near.finishConnect()).isTrue();
        awaitReady(listener, READABLE);
        return new Ends(near, closeLater(listener.accept()));
    }

    protected void awaitReady(Descriptor descriptor, int mask) throws IOException {
        try (AeApi api = backend().create(descriptor.fd() + 1)) {
            api.addEvent(descriptor.fd(), NONE, mask);
            assertThat(poll(api, PATIENCE_NANOS).getOrDefault(descriptor.fd(), NONE) & mask)
                    .isEqualTo(mask);
        }
    }

    /** The masks that one poll fires, by descriptor. */
    protected static Map<Integer, Integer> poll(AeApi api, long timeoutNanos) throws IOException {
        int[] fds = new int[16];
        int[] masks = new int[16];
        int count = api.poll(timeoutNanos, fds, masks);
        Map<Integer, Integer> fired = new HashMap<>();
        for (int i = 0; i < count; i++) {
            assertThat(fired.put(fds[i], masks[i])).as("an earlier entry").isNull();
        }
        return fired;
    }

    /** Sends one byte, and waits until it can be read. */
    protected Stream makeReadable(Ends ends) throws IOException {
        assertThat(ends.near().write(ByteBuffer.allocate(1))).isOne();
        awaitReady(ends.far(), READABLE);
        return ends.far();
    }

    protected static int port(Listener listener) {
        return ((InetSocketAddress) listener.localAddress()).getPort();
    }

    /** The bytes that this thread allocates in the quietest of a few rounds of a thousand calls. */
    protected static long allocatedByAThousand(Call call) throws IOException {
        ThreadMXBean threads = (ThreadMXBean) ManagementFactory.getThreadMXBean();
        long least = Long.MAX_VALUE;
        for (int round = 0; round < 5; round++) {
            long before = threads.getCurrentThreadAllocatedBytes();
            for (int i = 0; i < 1000; i++) {
                call.run();
            }
            least = Math.min(least, threads.getCurrentThreadAllocatedBytes() - before);
        }
        return least;
    }
}
