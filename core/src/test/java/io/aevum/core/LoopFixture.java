package io.aevum.core;

import static io.aevum.core.EventLoop.ALL_EVENTS;
import static io.aevum.core.EventLoop.CALL_AFTER_SLEEP;
import static io.aevum.core.EventLoop.CALL_BEFORE_SLEEP;
import static io.aevum.core.EventLoop.DONT_WAIT;
import static io.aevum.core.EventLoop.NO_MORE;
import static io.aevum.core.EventLoop.READABLE;
import static io.aevum.core.EventLoop.WRITABLE;
import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.sun.management.ThreadMXBean;
import io.aevum.core.spi.Backend;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.net.SocketAddress;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import java.util.Random;
import java.util.concurrent.Callable;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.FutureTask;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;

/**
 * A loop on a spied back end with a clock that only the test moves, and sockets that are closed afterwards. A test
 * fails if a callback throws something that the test does not take, or if it outlasts its patience.
 */
public abstract class LoopFixture {
    static final int SET_SIZE = 4096;
    static final int BOTH = READABLE | WRITABLE;
    static final int HOOKS = CALL_BEFORE_SLEEP | CALL_AFTER_SLEEP;
    static final long PATIENCE_MILLIS = 60_000;
    static final InetSocketAddress ANY_PORT = new InetSocketAddress(InetAddress.getLoopbackAddress(), 0);
    static final FileHandler IGNORE = (loop, fd, data, mask) -> {};

    final List<String> log = new ArrayList<>();
    final List<Throwable> failures = new ArrayList<>();
    /** Starts just short of overflow, as {@link System#nanoTime} may. */
    final AtomicLong clock = new AtomicLong(Long.MAX_VALUE - 5_000_000);

    SpyBackend spy;
    EventLoop loop;

    private final Deque<AutoCloseable> opened = new ArrayDeque<>();

    /** The back end under test. */
    protected abstract Backend backend();

    /** One that is made for this platform must work here; any other is tested only if it does. */
    static boolean isForeign(Backend backend) {
        return !backend.suitsPlatform() && backend.unavailabilityCause() != null;
    }

    @BeforeEach
    protected final void openLoop() {
        assumeTrue(!isForeign(backend()), "the back end is for another platform");
        assertThat(backend().unavailabilityCause()).isNull();
        spy = new SpyBackend(backend());
        loop = EventLoop.create(SET_SIZE, spy, clock::get);
        loop.setExceptionHandler(failures::add);
        ScheduledExecutorService watchdog = Executors.newSingleThreadScheduledExecutor();
        opened.push(watchdog::shutdownNow);
        watchdog.schedule(this::giveUp, PATIENCE_MILLIS, TimeUnit.MILLISECONDS);
    }

    @AfterEach
    protected final void closeLoop() throws Exception {
        if (loop == null) {
            return;
        }
        loop.close();
        while (!opened.isEmpty()) {
            opened.pop().close();
        }
        assertThat(spy.outOfTime).as("out of time").isFalse();
        assertThat(failures).as("what callbacks threw").isEmpty();
    }

    private void giveUp() {
        spy.outOfTime = true;
        loop.stop();
    }

    <T extends AutoCloseable> T closeLater(T resource) {
        opened.push(resource);
        return resource;
    }

    /** Two ends of a TCP connection. Tests register the near one and play the peer on the far one. */
    record Pair(Stream near, Stream far) {
        int fd() {
            return near.fd();
        }
    }

    Pair pair() throws IOException {
        try (Listener listener = backend().sockets().listen(ANY_PORT, 1)) {
            Stream far = connect(listener.localAddress());
            return new Pair(accept(listener), far);
        }
    }

    /** A pair whose near end is both readable and writable. */
    Pair readyPair() throws IOException {
        Pair pair = pair();
        deliver(pair, "x");
        return pair;
    }

    Stream connect(SocketAddress address) throws IOException {
        Stream stream = closeLater(backend().sockets().connect(address));
        awaitReady(stream, WRITABLE);
        assertThat(stream.finishConnect()).isTrue();
        stream.setTcpNoDelay(true);
        return stream;
    }

    Stream accept(Listener listener) throws IOException {
        awaitReady(listener, READABLE);
        Stream stream = closeLater(listener.accept());
        stream.setTcpNoDelay(true);
        return stream;
    }

    /** A stream, and a peer that resets the connection when it is closed. */
    record Doomed(Stream near, Socket peer) {}

    Doomed doomedPair() throws IOException {
        try (Listener listener = backend().sockets().listen(ANY_PORT, 1)) {
            Socket peer = closeLater(new Socket());
            peer.connect(listener.localAddress());
            peer.setSoLinger(true, 0);
            return new Doomed(accept(listener), peer);
        }
    }

    Pipe pipe() throws IOException {
        Pipe pipe = backend().sockets().pipe();
        return new Pipe(closeLater(pipe.source()), closeLater(pipe.sink()));
    }

    void awaitReady(Descriptor descriptor, int direction) {
        assertThat(loop.await(descriptor.fd(), direction, PATIENCE_MILLIS)).isEqualTo(direction);
    }

    /** Sends a short text from the far end, and waits until it has arrived. */
    void deliver(Pair pair, String text) throws IOException {
        assertThat(pair.far().write(bytes(text))).isEqualTo(text.length());
        awaitReady(pair.near(), READABLE);
    }

    /** Runs turns until a stream has given {@code count} bytes or has ended. */
    byte[] receive(Stream stream, int count) throws Exception {
        ByteBuffer received = ByteBuffer.allocate(count);
        turnUntil(() -> {
            int read;
            do {
                read = stream.read(received);
            } while (read > 0);
            return read == Stream.END_OF_STREAM || !received.hasRemaining();
        });
        return Arrays.copyOf(received.array(), received.position());
    }

    String receiveText(Stream stream, int count) throws Exception {
        return new String(receive(stream, count), US_ASCII);
    }

    int turn() {
        return loop.processEvents(ALL_EVENTS | HOOKS | DONT_WAIT);
    }

    void turns(int count) {
        for (int i = 0; i < count; i++) {
            turn();
        }
    }

    void turnUntil(Callable<Boolean> condition) throws Exception {
        while (!condition.call()) {
            if (turn() == 0) {
                LockSupport.parkNanos(50_000);
            }
        }
    }

    /** The timeout that a turn hands to the poll. It leaves the turn a wake-up, so that it does not really wait. */
    long timeoutOfTurn(int flags) throws IOException {
        Pair pair = pair();
        loop.createFileEvent(pair.fd(), WRITABLE, IGNORE);
        loop.processEvents(flags);
        loop.deleteFileEvent(pair.fd(), WRITABLE);
        return spy.lastTimeout;
    }

    /** Runs a turn, and returns whether it asked to sleep and found nothing to do. It does not really wait. */
    boolean wouldSleep() {
        spy.neverSleep = true;
        int handled = loop.processEvents(ALL_EVENTS | HOOKS);
        spy.neverSleep = false;
        return handled == 0 && spy.lastFiredCount == 0 && spy.lastTimeout != 0;
    }

    void assertSleeps() {
        assertThat(wouldSleep() || wouldSleep()).as("the loop sleeps").isTrue();
    }

    /** A port that this test holds, and does not listen on. */
    SocketAddress deafAddress() throws IOException {
        return pair().far().localAddress();
    }

    void advanceMillis(long millis) {
        clock.addAndGet(TimeUnit.MILLISECONDS.toNanos(millis));
    }

    FileHandler logging(String name) {
        return (ignored, fd, data, mask) -> log.add(name);
    }

    TimeHandler once(String name) {
        return once(() -> log.add(name));
    }

    static TimeHandler once(Runnable action) {
        return (ignored, id) -> {
            action.run();
            return NO_MORE;
        };
    }

    static Runnable throwing(String message) {
        return () -> {
            throw new IllegalStateException(message);
        };
    }

    List<String> takeFailures() {
        List<String> messages = failures.stream().map(Throwable::getMessage).toList();
        failures.clear();
        return messages;
    }

    static <T> Future<T> onOtherThread(Callable<T> work) {
        FutureTask<T> task = new FutureTask<>(work);
        Thread thread = new Thread(task, "other");
        thread.setDaemon(true);
        thread.start();
        return task;
    }

    static <T> T resultOf(Future<T> future) throws Exception {
        return future.get(PATIENCE_MILLIS, TimeUnit.MILLISECONDS);
    }

    static ByteBuffer bytes(String text) {
        return ByteBuffer.wrap(text.getBytes(US_ASCII));
    }

    static byte[] noise(int length) {
        byte[] bytes = new byte[length];
        new Random(length).nextBytes(bytes);
        return bytes;
    }

    static long allocatedBytes() {
        return Threads.BEAN.getCurrentThreadAllocatedBytes();
    }

    private static final class Threads {
        static final ThreadMXBean BEAN = (ThreadMXBean) ManagementFactory.getThreadMXBean();
    }
}
