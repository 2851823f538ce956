package io.aevum.server.internal.transport;

import static org.assertj.core.api.Assertions.assertThat;

import io.aevum.core.EventLoop;
import io.aevum.core.Listener;
import io.aevum.server.internal.config.Config;
import io.aevum.server.internal.config.Settings;
import io.aevum.server.internal.memory.Allocator;
import io.aevum.server.internal.protocol.ProtocolException;
import io.aevum.server.internal.protocol.Request;
import io.aevum.server.internal.structures.TestStores;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.function.BooleanSupplier;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Links on a real socket, with no client or dispatcher behind them. Each test runs without and with I/O threads. */
@Timeout(60)
class TransportTest {
    private final RecordingListener listener = new RecordingListener();

    @ParameterizedTest
    @ValueSource(ints = {1, 2})
    void aProtocolErrorIsReportedAfterTheRequestsBeforeIt(int ioThreads) throws IOException {
        serve(ioThreads, "first\r\n*1\r\n$6\r\nsecond\r\n*1\r\nwrong\r\n", (loop, link) -> {
            runUntil(loop, () -> listener.events.contains("malformed"));
            assertThat(listener.events).containsExactly("first", "second", "malformed");
        });
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 2})
    void requestsBehindAHeldOneWaitUntilTheLinkIsResumed(int ioThreads) throws IOException {
        String input = "hold\r\nsecond\r\nthird\r\n";
        serve(ioThreads, input, (loop, link) -> {
            runUntil(loop, () -> listener.bytesRead == input.length());
            assertThat(listener.events).containsExactly("hold");
            assertThat(listener.heldBytes).isPositive();

            listener.held = false;
            link.resume();
            runUntil(loop, () -> listener.events.contains("third"));
            assertThat(listener.events).containsExactly("hold", "second", "third");
            assertThat(listener.heldBytes).isZero();
        });
    }

    private void serve(int ioThreads, String input, BiConsumer<EventLoop, Link> test) throws IOException {
        Config config = new Config();
        config.set(Settings.IO_THREADS, ioThreads);
        EventLoop loop = EventLoop.create(64);
        Transport transport = new Transport(
                loop,
                config,
                new Allocator(TestStores.TINY).spares(),
                new ServerStatistics(),
                System.getLogger("test"));
        try (loop;
                Listener port = loop.sockets().listen(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 1);
                Socket peer = new Socket()) {
            transport.start();
            loop.setBeforeSleep(transport::sendReplies);
            peer.connect(port.localAddress());
            peer.getOutputStream().write(input.getBytes(StandardCharsets.US_ASCII));
            loop.await(port.fd(), EventLoop.READABLE, 30_000);
            test.accept(loop, transport.open(port.accept(), listener, listener));
        } finally {
            transport.stop();
        }
    }

    private static void runUntil(EventLoop loop, BooleanSupplier condition) {
        while (!condition.getAsBoolean()) {
            assertThat(Thread.interrupted()).as("timed out").isFalse();
            loop.processEvents(EventLoop.FILE_EVENTS | EventLoop.DONT_WAIT | EventLoop.CALL_BEFORE_SLEEP);
            Thread.yield();
        }
    }

    /** Notes each request's first word. The request "hold" makes it stop taking more. */
    private static final class RecordingListener implements LinkListener, RequestHandler {
        final List<String> events = new ArrayList<>();
        boolean held;
        boolean open = true;
        long bytesRead;
        long heldBytes;

        @Override
        public void execute(Request request) {
            events.add(request.get(0).toString());
            held = request.get(0).is("hold");
        }

        @Override
        public void executeBatches(ByteBuffer input) {}

        @Override
        public boolean isOpen() {
            return open;
        }

        @Override
        public boolean isReady() {
            return open && !held;
        }

        @Override
        public boolean isUnauthenticated() {
            return false;
        }

        @Override
        public long maxArgumentLength() {
            return 1024;
        }

        @Override
        public void beginInput(int newBytes) {
            bytesRead += newBytes;
        }

        @Override
        public void endInput(long bytes) {
            heldBytes = bytes;
        }

        @Override
        public boolean holdInput(long bytes) {
            return true;
        }

        @Override
        public void reserve(long bytes) {}

        @Override
        public void resume() {}

        @Override
        public void onMalformed(ProtocolException failure) {
            events.add("malformed");
            open = false;
        }

        @Override
        public void onOutOfMemory() {
            events.add("out of memory");
        }

        @Override
        public void onEndOfInput() {}

        @Override
        public void onSent(int count) {}

        @Override
        public void onClosed() {
            open = false;
        }

        @Override
        public void close() {
            events.add("closed by the link");
        }
    }
}
