package io.aevum.core;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.aevum.core.ConnectionEndContract.Reconnecting;
import java.net.SocketAddress;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Future;
import java.util.concurrent.RejectedExecutionException;
import org.junit.jupiter.api.Test;

/** An accepting loop's group of loops. */
public abstract class GroupContract extends ConnectionFixture {
    private final CompletableFuture<Throwable> reported = new CompletableFuture<>();
    private final List<EventLoop> members = new ArrayList<>();

    @Test
    void dealsConnectionsToItsLoopsInTurn() throws Exception {
        LoopGroup group = start(3);
        List<String> servedBy = new ArrayList<>();
        for (int i = 0; i < 6; i++) {
            servedBy.add(nameOfTheNextLoop(group));
        }
        assertThat(servedBy).containsExactly("group-1", "group-2", "group-3", "group-1", "group-2", "group-3");
    }

    @Test
    void shutdownLetsAConnectionSendWhatItOwesAndThenEndsTheThreads() throws Exception {
        LoopGroup group = start(2);
        Pair peer = flooded(group);
        Future<?> shutdown = onOtherThread(() -> {
            group.shutdown(Duration.ofDays(1));
            return null;
        });
        assertThat(receive(peer.far(), FLOOD.length + 1)).isEqualTo(FLOOD);
        peer.far().close();
        resultOf(shutdown);
        assertThat(Thread.getAllStackTraces().keySet())
                .noneMatch(thread -> thread.getName().startsWith("group-"));
        Stream late = pair().near();
        assertThatThrownBy(() -> group.handOver(late, (own, stream) -> {}))
                .isInstanceOf(RejectedExecutionException.class);
    }

    @Test
    void aPeerThatNeverReadsHoldsShutdownUpOnlyForTheGracePeriod() throws Exception {
        LoopGroup group = start(1);
        Pair peer = flooded(group);
        group.shutdown(Duration.ofMillis(20));
        assertThat(receive(peer.far(), FLOOD.length).length).isLessThan(FLOOD.length);
    }

    @Test
    void aStreamWhoseOpenerThrowsIsClosed() throws Exception {
        Pair peer = pair();
        start(1).handOver(peer.near(), (own, stream) -> throwing("no").run());
        assertThat(receive(peer.far(), 1)).isEmpty();
        assertThat(resultOf(reported)).hasMessage("no");
    }

    @Test
    void aLoopThatHasStoppedIsPassedOver() throws Exception {
        LoopGroup group = start(3);
        members.get(0).stop();
        List<String> servedBy = new ArrayList<>();
        for (int i = 0; i < 4; i++) {
            servedBy.add(nameOfTheNextLoop(group));
        }
        assertThat(servedBy).containsExactly("group-2", "group-3", "group-2", "group-3");
    }

    @Test
    void reconnectingInOnCloseDoesNotKeepShutdownFromEnding() throws Exception {
        LoopGroup group = start(1);
        SocketAddress address =
                closeLater(backend().sockets().listen(ANY_PORT, 8)).localAddress();
        group.handOver(
                pair().near(),
                (own, stream) -> Connection.open(own, stream, new Reconnecting(own, address, true, log)));
        resultOf(onOtherThread(() -> {
            group.shutdown(Duration.ofDays(1));
            return null;
        }));
        assertThat(log).containsExactly("close");
        assertThat(reported).isNotDone();
    }

    private String nameOfTheNextLoop(LoopGroup group) throws Exception {
        Pair peer = pair();
        group.handOver(
                peer.near(),
                (own, stream) -> Connection.open(own, stream, ECHO)
                        .write(bytes(Thread.currentThread().getName())));
        return receiveText(peer.far(), "group-1".length());
    }

    private Pair flooded(LoopGroup group) throws Exception {
        Pair peer = pair();
        group.handOver(
                peer.near(), (own, stream) -> Connection.open(own, stream, ECHO).writeShared(FLOOD, 0, FLOOD.length));
        return peer;
    }

    private LoopGroup start(int size) {
        return closeLater(LoopGroup.start(size, "group", () -> {
            EventLoop member = EventLoop.create(16, backend(), System::nanoTime);
            member.setExceptionHandler(reported::complete);
            members.add(member);
            return member;
        }));
    }
}
