package io.aevum.core;

import static io.aevum.core.EventLoop.ALL_EVENTS;
import static io.aevum.core.EventLoop.READABLE;
import static io.aevum.core.EventLoop.WRITABLE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.List;
import org.junit.jupiter.api.Test;

/** Calling {@code processEvents} from inside a callback. */
public abstract class ReentryContract extends LoopFixture {
    @Test
    void anInnerTurnLeavesTheOuterBatchWhole() throws IOException {
        List<Pair> outer = List.of(readyPair(), readyPair(), readyPair());
        int inner = readyPair().fd();
        FileHandler handler = (l, fd, data, mask) -> {
            log.add("outer " + fd);
            if (log.size() == 1) {
                for (Pair pair : outer) {
                    pair.near().read(ByteBuffer.allocate(1));
                }
                loop.createFileEvent(inner, READABLE, logging("inner"));
                assertThat(turn()).isEqualTo(1);
            }
        };
        outer.forEach(pair -> loop.createFileEvent(pair.fd(), READABLE, handler));
        assertThat(turn()).isEqualTo(3);
        assertThat(log).hasSize(4).doesNotHaveDuplicates().element(1).isEqualTo("inner");
    }

    @Test
    void aRegistrationRenewedInAnInnerTurnGetsNoEventOfTheOuterBatch() throws IOException {
        Pair pair = readyPair();
        loop.createFileEvent(pair.fd(), WRITABLE, logging("old"));
        loop.createFileEvent(pair.fd(), READABLE, (l, fd, data, mask) -> {
            loop.deleteFileEvent(fd, BOTH);
            loop.createFileEvent(fd, WRITABLE, logging("new"));
            turn();
            log.add("back");
        });
        turn();
        assertThat(log).containsExactly("new", "back");
    }

    @Test
    void aTimerNeverRunsInsideItselfWhileOthersRunOnce() {
        loop.createTimeEvent(0, (l, id) -> {
            log.add("enter");
            advanceMillis(10);
            turns(2);
            log.add("leave");
            return 0;
        });
        loop.createTimeEvent(0, once("due"));
        loop.createTimeEvent(5, once("later"));
        turn();
        assertThat(log).containsExactly("enter", "due", "later", "leave");
    }

    @Test
    void aTimerDeletedInItsOwnInnerTurnIsFinalizedAfterItsHandler() {
        TimeHandler handler = (l, id) -> {
            loop.execute(() -> loop.deleteTimeEvent(id));
            turn();
            log.add("leave");
            return 0;
        };
        loop.createTimeEvent(0, handler, () -> log.add("finalized"));
        turns(2);
        assertThat(log).containsExactly("leave", "finalized");
    }

    @Test
    void tasksKeepTheirOrderAndRunOnce() {
        loop.execute(this::turn);
        loop.execute(() -> log.add("second"));
        loop.execute(() -> log.add("third"));
        turns(2);
        assertThat(log).containsExactly("second", "third");
    }

    @Test
    void aStopSeenByAnInnerTurnStillEndsTheRun() {
        loop.setBeforeSleep(() -> {
            loop.stop();
            loop.processEvents(ALL_EVENTS);
        });
        loop.run();
        assertThat(spy.polls).isEqualTo(2);
    }

    @Test
    void aPollThatFailsInAnInnerTurnStopsTheRunEvenIfTheHandlerSwallowsIt() {
        spy.pollsToFail = 1;
        loop.setBeforeSleep(() -> assertThatThrownBy(() -> loop.processEvents(ALL_EVENTS)));
        assertThatThrownBy(loop::run).hasMessageContaining("poll failed: out of order");
    }

    @Test
    void runCannotBeReentered() {
        loop.execute(loop::run);
        turn();
        assertThat(takeFailures()).containsExactly("the event loop is running already");
    }
}
