package io.aevum.macos.internal;

import static io.aevum.core.EventLoop.BARRIER;
import static io.aevum.core.EventLoop.NONE;
import static io.aevum.core.EventLoop.READABLE;
import static io.aevum.core.EventLoop.WRITABLE;
import static io.aevum.macos.internal.KeventList.EVFILT_READ;
import static io.aevum.macos.internal.KeventList.EVFILT_WRITE;
import static io.aevum.macos.internal.KeventList.EV_ADD;
import static io.aevum.macos.internal.KeventList.EV_DELETE;
import static io.aevum.macos.internal.KeventList.EV_ERROR;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.aevum.core.BackendFixture;
import io.aevum.core.EventLoop;
import io.aevum.core.spi.AeApi;
import io.aevum.core.spi.Backend;
import io.aevum.internal.io.netty.channel.unix.Socket;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;

@EnabledOnOs({OS.LINUX, OS.MAC})
class KqueueHabitsTest extends BackendFixture {
    private static final int BOTH = READABLE | WRITABLE;
    private static final int ENOMEM = 12;

    @Override
    protected Backend backend() {
        return StandInBackend.forThisSystem();
    }

    @Test
    void theQueueReportsEachDirectionByItselfAndASecondDeleteAsAnError() throws IOException {
        int fd = makeReadable(open(Kind.UNIX)).fd();
        try (KernelQueue queue = openQueue();
                KeventList changes = new KeventList(2);
                KeventList events = new KeventList(4)) {
            changes.set(0, fd, EVFILT_READ, EV_ADD, 0, 0);
            changes.set(1, fd, EVFILT_WRITE, EV_ADD, 0, 0);
            assertThat(queue.kevent(changes, 2, events, 4, 0, 0)).isEqualTo(2);
            assertThat(List.of(events.filter(0), events.filter(1)))
                    .containsExactlyInAnyOrder(EVFILT_READ, EVFILT_WRITE);
            assertThat(queue.kevent(changes, 0, events, 1, 0, 0)).isOne();

            changes.set(0, fd, EVFILT_READ, EV_DELETE, 0, 0);
            changes.set(1, fd, EVFILT_READ, EV_DELETE, 0, 0);
            assertThat(queue.kevent(changes, 2, events, 4, 0, 0)).isOne();
            assertThat(events.flags(0) & EV_ERROR).isEqualTo(EV_ERROR);
            assertThat(events.data(0)).isEqualTo(StandInQueue.ENOENT);
        }
    }

    @Test
    void eventsThatLieApartAreMergedInTheOrderFirstSeen() throws IOException {
        AeApi api = intercepted((changes, changeCount, events, seconds) -> {
            if (changeCount > 0) {
                return null;
            }
            events.set(0, 9, EVFILT_WRITE, 0, 0, 0);
            events.set(1, 4, EVFILT_READ, 0, 0, 0);
            events.set(2, 7, EVFILT_READ, EV_ERROR, 0, ENOMEM);
            events.set(3, 9, EVFILT_READ, 0, 0, 0);
            return 4;
        });
        int[] fds = new int[4];
        int[] masks = new int[4];
        assertThat(api.poll(0, fds, masks)).isEqualTo(3);
        assertThat(fds).startsWith(9, 4, 7);
        assertThat(masks).startsWith(BOTH, READABLE, BOTH);
    }

    @Test
    void theBarrierHoldsWhenTheEventListFillsUp() throws IOException {
        List<Integer> fds = readyBothWays(KqueueApi.INITIAL_CAPACITY / 2 + 5);
        List<String> calls = new ArrayList<>();
        try (EventLoop loop = EventLoop.create(SET_SIZE, "kqueue")) {
            for (int fd : fds) {
                loop.createFileEvent(fd, READABLE, (l, ready, data, mask) -> calls.add("read " + ready), null);
                loop.createFileEvent(
                        fd, WRITABLE | BARRIER, (l, ready, data, mask) -> calls.add("write " + ready), null);
            }
            assertThat(loop.processEvents(EventLoop.FILE_EVENTS)).isEqualTo(fds.size());
        }
        for (int fd : fds) {
            assertThat(calls).containsSequence("write " + fd, "read " + fd);
        }
    }

    @Test
    void pairsThatDoNotFitStayWholeAndTakeTurns() throws IOException {
        AeApi api = multiplexer();
        List<Integer> fds = readyBothWays(40);
        for (int fd : fds) {
            api.addEvent(fd, NONE, BOTH);
        }
        Set<Integer> served = new HashSet<>();
        for (int i = 0; i < 3; i++) {
            Map<Integer, Integer> fired = poll(api, 0);
            assertThat(fired.values()).containsOnly(BOTH);
            served.addAll(fired.keySet());
        }
        assertThat(served).containsExactlyInAnyOrderElementsOf(fds);
    }

    @Test
    void aFailedSecondFilterTakesBackTheFirstButNoOlderOne() throws IOException {
        AeApi api = intercepted((changes, changeCount, events, seconds) -> {
            if (changeCount == 0 || changes.filter(0) != EVFILT_WRITE) {
                return null;
            }
            events.set(0, changes.ident(0), EVFILT_WRITE, EV_ERROR, 0, ENOMEM);
            return 1;
        });
        int fd = makeReadable(open(Kind.UNIX)).fd();
        assertThatThrownBy(() -> api.addEvent(fd, NONE, BOTH)).hasMessageContaining("memory");
        assertThat(poll(api, 0)).isEmpty();

        api.addEvent(fd, NONE, READABLE);
        assertThatThrownBy(() -> api.addEvent(fd, READABLE, BOTH)).isInstanceOf(IOException.class);
        assertThat(poll(api, 0)).isEqualTo(Map.of(fd, READABLE));
    }

    @Test
    void aSecondDeleteIsNoFailure() throws IOException {
        AeApi api = multiplexer();
        int fd = open(Kind.UNIX).far().fd();
        api.addEvent(fd, NONE, BOTH);
        api.deleteEvent(fd, BOTH, NONE);
        api.deleteEvent(fd, BOTH, NONE);
        assertThat(poll(api, 0)).isEmpty();
    }

    @Test
    void aPeerThatHasOnlyFinishedSendingFiresAsReadableOnly() throws IOException {
        AeApi api = multiplexer();
        Ends ends = open(Kind.IPV4);
        api.addEvent(ends.far().fd(), NONE, READABLE);
        new Socket(ends.near().fd()).shutdown(false, true);
        assertThat(poll(api, PATIENCE_NANOS)).isEqualTo(Map.of(ends.far().fd(), READABLE));
    }

    @Test
    void aPipeWithoutAReaderFiresBothWays() throws IOException {
        AeApi api = multiplexer();
        Ends pipe = open(Kind.PIPE);
        api.addEvent(pipe.near().fd(), NONE, WRITABLE);
        pipe.far().close();
        assertThat(poll(api, PATIENCE_NANOS)).isEqualTo(Map.of(pipe.near().fd(), BOTH));
    }

    @Test
    void aWaitPastTheCapIsMadeOfSeveral() throws IOException {
        List<Integer> waits = new ArrayList<>();
        AeApi api = intercepted((changes, changeCount, events, seconds) -> {
            if (changeCount > 0) {
                return null;
            }
            waits.add(seconds);
            return 0;
        });
        assertThat(poll(api, TimeUnit.DAYS.toNanos(2))).isEmpty();
        assertThat(waits).containsExactly(86_399, 86_399, 2);
    }

    @Test
    void aFailedPollNamesItsCause() throws IOException {
        AeApi api = intercepted((changes, changeCount, events, seconds) -> changeCount > 0 ? null : -ENOMEM);
        assertThatThrownBy(() -> poll(api, 0)).isInstanceOf(IOException.class).hasMessageContaining("memory");
    }

    @Test
    void pollingAndChangingAllocateNothing() throws IOException {
        AeApi api = multiplexer();
        int fd = makeReadable(open(Kind.UNIX)).fd();
        api.addEvent(fd, NONE, READABLE);
        int[] fds = new int[16];
        int[] masks = new int[16];
        long allocated = allocatedByAThousand(() -> {
            api.wakeUp();
            api.addEvent(fd, READABLE, BOTH);
            api.poll(AeApi.FOREVER, fds, masks);
            api.deleteEvent(fd, BOTH, READABLE);
        });
        assertThat(allocated).isLessThan(1000);
    }

    private List<Integer> readyBothWays(int count) throws IOException {
        var listener = listen(socketPath());
        List<Integer> fds = new ArrayList<>();
        while (fds.size() < count) {
            Ends ends = connect(listener.localAddress(), listener);
            fds.add(makeReadable(ends).fd());
            fds.add(makeReadable(new Ends(ends.far(), ends.near())).fd());
        }
        return fds;
    }

    private KernelQueue openQueue() throws IOException {
        assertThat(backend().unavailabilityCause()).isNull();
        return backend() instanceof StandInBackend standIn ? standIn.openQueue() : NettyKqueue.open();
    }

    private AeApi intercepted(Answer answer) throws IOException {
        KernelQueue queue = openQueue();
        KernelQueue intercepting = new KernelQueue() {
            @Override
            public int kevent(
                    KeventList changes, int changeCount, KeventList events, int room, int seconds, int nanos) {
                Integer result = answer.to(changes, changeCount, events, seconds);
                return result != null ? result : queue.kevent(changes, changeCount, events, room, seconds, nanos);
            }

            @Override
            public void close() throws IOException {
                queue.close();
            }
        };
        return closeLater(KqueueApi.open(intercepting, SET_SIZE));
    }

    /** Gives an outcome that a kernel cannot be made to give, or null to let the call through. */
    private interface Answer {
        Integer to(KeventList changes, int changeCount, KeventList events, int seconds);
    }
}
