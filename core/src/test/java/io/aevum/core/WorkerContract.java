package io.aevum.core;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;

/** Results that other threads work out for a connection. */
public abstract class WorkerContract extends ConnectionFixture {
    private final List<CompletableFuture<ByteBuffer>> results = new ArrayList<>();

    @Test
    void resultsLeaveInTheOrderAskedForWhicheverIsDoneFirst() throws Exception {
        open(ECHO);
        connection.write(bytes("a"));
        await(3);
        connection.write(bytes("e"));
        complete(2, "d");
        complete(1, "");
        assertThat(receiveText(pair.far(), 1)).isEqualTo("a");
        turns(3);
        assertThat(sent).isOne();
        assertThat(loop.fileEvents(pair.fd()) & EventLoop.WRITABLE).isZero();
        complete(0, "bc");
        assertThat(receiveText(pair.far(), 4)).isEqualTo("bcde");
    }

    @Test
    void aPeerThatHasSentEverythingStillGetsItsResults() throws Exception {
        open(ECHO);
        await(1);
        pair.far().shutdownOutput();
        turnUntil(() -> log.contains("end"));
        turns(3);
        assertThat(log).doesNotContain("close");
        complete(0, "late");
        assertThat(receiveText(pair.far(), 5)).isEqualTo("late");
    }

    @Test
    void tooManyAwaitedResultsPauseReadingUntilTheyHaveGone() throws Exception {
        open(ECHO);
        connection.setWaterMarks(0, 2048);
        await(3);
        assertThat(loop.fileEvents(pair.fd())).isEqualTo(EventLoop.NONE);
        results.forEach(result -> result.complete(bytes("x")));
        assertThat(receiveText(pair.far(), 3)).isEqualTo("xxx");
        assertThat(loop.fileEvents(pair.fd())).isEqualTo(EventLoop.READABLE);
    }

    @Test
    void failedWorkClosesTheConnectionAndALaterResultIsDropped() throws Exception {
        open(ECHO);
        await(2);
        results.get(0).completeExceptionally(new IllegalStateException("no"));
        complete(1, "never");
        assertThat(receive(pair.far(), 1)).isEmpty();
        assertThat(takeFailures()).containsExactly("no");
        assertThat(connection.pendingOutput()).isZero();
    }

    private void await(int count) {
        for (int i = 0; i < count; i++) {
            results.add(new CompletableFuture<>());
            connection.writeLater(results.get(i));
        }
    }

    private void complete(int index, String text) throws Exception {
        resultOf(onOtherThread(() -> results.get(index).complete(bytes(text))));
    }
}
