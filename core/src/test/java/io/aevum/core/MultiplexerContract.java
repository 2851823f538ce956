package io.aevum.core;

import static io.aevum.core.EventLoop.NONE;
import static io.aevum.core.EventLoop.READABLE;
import static io.aevum.core.EventLoop.WRITABLE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.aevum.core.spi.AeApi;
import java.io.IOException;
import java.net.StandardSocketOptions;
import java.nio.ByteBuffer;
import java.nio.channels.SocketChannel;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What {@link AeApi} promises. A back end runs it by extending {@link SocketsContract}. */
public abstract class MultiplexerContract extends BackendFixture {
    private static final int BOTH = READABLE | WRITABLE;

    @Test
    void aMultiplexerBearsTheNameOfItsBackEnd() throws IOException {
        assertThat(multiplexer().name()).isEqualTo(backend().name());
    }

    @ParameterizedTest
    @EnumSource
    void aDescriptorFiresForAsLongAsItIsReady(Kind kind) throws IOException {
        AeApi api = multiplexer();
        Ends ends = open(kind);
        api.addEvent(ends.far().fd(), NONE, READABLE);
        assertThat(poll(api, 0)).isEmpty();

        Stream far = makeReadable(ends);
        assertThat(poll(api, AeApi.FOREVER)).isEqualTo(Map.of(far.fd(), READABLE));
        assertThat(poll(api, 0)).isEqualTo(Map.of(far.fd(), READABLE));
        assertThat(poll(api, Long.MAX_VALUE)).isEqualTo(Map.of(far.fd(), READABLE));

        far.read(ByteBuffer.allocate(1));
        assertThat(poll(api, 0)).isEmpty();
    }

    @Test
    void whatIsWatchedWidensAndNarrowsWithinOneEntry() throws IOException {
        AeApi api = multiplexer();
        int fd = makeReadable(open(Kind.IPV4)).fd();
        api.addEvent(fd, NONE, READABLE);
        api.addEvent(fd, READABLE, BOTH);
        assertThat(poll(api, 0)).isEqualTo(Map.of(fd, BOTH));
        api.deleteEvent(fd, BOTH, WRITABLE);
        assertThat(poll(api, 0)).isEqualTo(Map.of(fd, WRITABLE));
        api.deleteEvent(fd, WRITABLE, NONE);
        api.addEvent(fd, NONE, READABLE);
        assertThat(poll(api, 0)).isEqualTo(Map.of(fd, READABLE));
        api.deleteEvent(fd, READABLE, NONE);
        assertThat(poll(api, 0)).isEmpty();
    }

    @Test
    void aDescriptorThatIsNotOpenCannotBeWatched() throws IOException {
        AeApi api = multiplexer();
        int fd = makeReadable(open(Kind.PIPE)).fd();
        api.addEvent(fd, NONE, READABLE);
        assertThatThrownBy(() -> api.addEvent(SET_SIZE - 1, NONE, BOTH))
                .isInstanceOf(IOException.class)
                .hasMessageContaining("Bad file descriptor");
        assertThat(poll(api, 0)).isEqualTo(Map.of(fd, READABLE));
    }

    @Test
    void theEventsOfAClosedDescriptorCanStillBeDeleted() throws IOException {
        AeApi api = multiplexer();
        Stream far = open(Kind.IPV4).far();
        api.addEvent(far.fd(), NONE, BOTH);
        far.close();
        api.deleteEvent(far.fd(), BOTH, READABLE);
        api.deleteEvent(far.fd(), READABLE, NONE);
        assertThat(poll(api, 0)).isEmpty();
    }

    @Test
    void resizingMakesRoomAndKeepsWhatIsWatched() throws IOException {
        AeApi api = closeLater(backend().create(1));
        int fd = makeReadable(open(Kind.IPV4)).fd();
        api.resize(SET_SIZE);
        api.addEvent(fd, NONE, READABLE);
        api.resize(fd + 1);
        assertThat(poll(api, 0)).isEqualTo(Map.of(fd, READABLE));
    }

    @Test
    void aResetFiresAsReadableAndWritableAndFailsTheRead() throws IOException {
        AeApi api = multiplexer();
        Listener listener = listen(ANY_PORT);
        Stream accepted;
        try (SocketChannel peer = SocketChannel.open(listener.localAddress())) {
            awaitReady(listener, READABLE);
            accepted = closeLater(listener.accept());
            peer.setOption(StandardSocketOptions.SO_LINGER, 0);
        }
        awaitReady(accepted, READABLE);
        api.addEvent(accepted.fd(), NONE, BOTH);
        assertThat(poll(api, 0)).isEqualTo(Map.of(accepted.fd(), BOTH));
        assertThatThrownBy(() -> accepted.read(ByteBuffer.allocate(1)))
                .isInstanceOf(IOException.class)
                .hasMessageStartingWith("Connection reset");
    }

    @Test
    void descriptorsThatDoNotFitGetTheirTurnInLaterPolls() throws IOException {
        AeApi api = multiplexer();
        Set<Integer> waiting = new HashSet<>();
        for (int i = 0; i < 9; i++) {
            int fd = makeReadable(open(Kind.PIPE)).fd();
            api.addEvent(fd, NONE, READABLE);
            waiting.add(fd);
        }
        int[] fds = new int[2];
        for (int i = 0; i < 5; i++) {
            assertThat(api.poll(0, fds, new int[2])).isEqualTo(2);
            waiting.removeAll(List.of(fds[0], fds[1]));
        }
        assertThat(waiting).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(longs = {1, 400_000, 1_900_000, 20_500_000})
    void aTimeoutIsNeverRoundedDown(long nanos) throws IOException {
        assertWaitsAtLeast(multiplexer(), nanos);
    }

    @Test
    void anInterruptedThreadStillWaitsAndStaysInterrupted() throws IOException {
        AeApi api = multiplexer();
        Thread.currentThread().interrupt();
        try {
            assertWaitsAtLeast(api, 5_000_000);
        } finally {
            assertThat(Thread.interrupted()).isTrue();
        }
    }

    @Test
    void wakeUpsBeforeAPollEndThatPollOnly() throws IOException {
        AeApi api = multiplexer();
        for (int i = 0; i < 2; i++) {
            api.wakeUp();
            api.wakeUp();
            assertThat(poll(api, AeApi.FOREVER)).isEmpty();
            assertWaitsAtLeast(api, 5_000_000);
        }
    }

    @Test
    void anotherThreadWakesAPoll() throws IOException {
        AeApi api = multiplexer();
        for (int i = 0; i < 20; i++) {
            CompletableFuture<Void> waker = CompletableFuture.runAsync(api::wakeUp);
            assertThat(poll(api, AeApi.FOREVER)).isEmpty();
            waker.join();
            poll(api, 0);
        }
    }

    @Test
    void closingAStreamDoesNotSwallowAWakeUp() throws IOException {
        AeApi api = multiplexer();
        Stream far = open(Kind.IPV4).far();
        api.addEvent(far.fd(), NONE, READABLE);
        api.wakeUp();
        api.deleteEvent(far.fd(), READABLE, NONE);
        far.close();
        assertThat(poll(api, AeApi.FOREVER)).isEmpty();
    }

    @Test
    void twoMultiplexersWatchOneDescriptor() throws IOException {
        int fd = makeReadable(open(Kind.IPV4)).fd();
        AeApi first = multiplexer();
        AeApi second = multiplexer();
        first.addEvent(fd, NONE, READABLE);
        second.addEvent(fd, NONE, WRITABLE);
        assertThat(poll(first, 0)).isEqualTo(Map.of(fd, READABLE));
        first.close();
        assertThat(poll(second, 0)).isEqualTo(Map.of(fd, WRITABLE));
    }

    @Test
    void aListenerThatWasWatchedFreesItsPortWithoutAnotherPoll() throws IOException {
        AeApi api = multiplexer();
        Listener listener = listen(ANY_PORT);
        api.addEvent(listener.fd(), NONE, READABLE);
        poll(api, 0);
        api.deleteEvent(listener.fd(), READABLE, NONE);
        listener.close();
        assertThat(port(listen(listener.localAddress()))).isEqualTo(port(listener));
    }

    @Test
    void aStreamThatMovedOnClosesWhileItsOldMultiplexerSleeps() throws IOException {
        AeApi old = multiplexer();
        Ends ends = open(Kind.IPV4);
        old.addEvent(ends.far().fd(), NONE, READABLE);
        poll(old, 0);
        old.deleteEvent(ends.far().fd(), READABLE, NONE);
        FutureTask<Map<Integer, Integer>> sleeper = new FutureTask<>(() -> poll(old, AeApi.FOREVER));
        new Thread(sleeper).start();
        try {
            makeReadable(ends).read(ByteBuffer.allocate(1));
            ends.far().close();
            awaitReady(ends.near(), READABLE);
            assertThat(ends.near().read(ByteBuffer.allocate(1))).isEqualTo(Stream.END_OF_STREAM);
        } finally {
            old.wakeUp();
            assertThat(sleeper).succeedsWithin(PATIENCE_NANOS, TimeUnit.NANOSECONDS);
        }
    }

    protected static void assertWaitsAtLeast(AeApi api, long nanos) throws IOException {
        int[] fired = new int[1];
        long start = System.nanoTime();
        int count = api.poll(nanos, fired, fired);
        long waited = System.nanoTime() - start;
        assertThat(count).isZero();
        // Windows ends a wait on a tick of its own clock, which may come early.
        assertThat(waited).isGreaterThanOrEqualTo(OS.WINDOWS.isCurrentOs() ? nanos - 16_000_000 : nanos);
    }
}
