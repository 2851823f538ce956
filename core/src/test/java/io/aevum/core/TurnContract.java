package io.aevum.core;

import static io.aevum.core.EventLoop.ALL_EVENTS;
import static io.aevum.core.EventLoop.CALL_AFTER_SLEEP;
import static io.aevum.core.EventLoop.CALL_BEFORE_SLEEP;
import static io.aevum.core.EventLoop.DONT_WAIT;
import static io.aevum.core.EventLoop.FILE_EVENTS;
import static io.aevum.core.EventLoop.READABLE;
import static io.aevum.core.EventLoop.TIME_EVENTS;
import static io.aevum.core.EventLoop.WRITABLE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.aevum.core.spi.AeApi;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.concurrent.RejectedExecutionException;
import org.junit.jupiter.api.Test;

/** The steps of a turn, its flags and hooks, and how a loop ends. */
public abstract class TurnContract extends LoopFixture {
    @Test
    void aTurnIsBeforeSleepPollAfterSleepFilesTasksTimers() throws IOException {
        prepareOneOfEach();
        spy.polls = 0;
        loop.setBeforeSleep(() -> log.add("before, polls " + spy.polls));
        loop.setAfterSleep(() -> log.add("after, polls " + spy.polls));
        assertThat(loop.processEvents(ALL_EVENTS | HOOKS)).isEqualTo(3);
        assertThat(log).containsExactly("before, polls 0", "after, polls 1", "file", "task", "timer");
    }

    @Test
    void withNeitherKindAskedForItReturnsZeroAtOnce() throws IOException {
        prepareOneOfEach();
        loop.setBeforeSleep(() -> log.add("before"));
        spy.polls = 0;
        assertThat(loop.processEvents(HOOKS)).isZero();
        assertThat(spy.polls).isZero();
        assertThat(log).isEmpty();
    }

    @Test
    void eachKindOfEventRunsOnlyWhenAskedFor() throws IOException {
        prepareOneOfEach();
        assertThat(loop.processEvents(FILE_EVENTS)).isEqualTo(2);
        assertThat(spy.lastTimeout).isZero();
        assertThat(timeoutOfTurn(FILE_EVENTS)).isEqualTo(AeApi.FOREVER);
        assertThat(loop.processEvents(TIME_EVENTS)).isEqualTo(1);
        assertThat(log).containsExactly("file", "task", "file", "timer");
    }

    @Test
    void eachHookRunsOnlyWhenAskedForAndUntilItIsRemoved() {
        loop.setBeforeSleep(() -> log.add("before"));
        loop.setAfterSleep(() -> log.add("after"));
        loop.processEvents(ALL_EVENTS | DONT_WAIT);
        loop.processEvents(ALL_EVENTS | DONT_WAIT | CALL_AFTER_SLEEP);
        loop.processEvents(ALL_EVENTS | DONT_WAIT | CALL_BEFORE_SLEEP);
        loop.setBeforeSleep(null);
        loop.setAfterSleep(null);
        turn();
        assertThat(log).containsExactly("after", "before");
    }

    @Test
    void dontWaitHoldsForOneTurnAsAFlagAndUntilClearedAsASetting() throws IOException {
        assertThat(timeoutOfTurn(ALL_EVENTS | DONT_WAIT)).isZero();
        loop.setDontWait(true);
        assertThat(List.of(timeoutOfTurn(ALL_EVENTS), timeoutOfTurn(ALL_EVENTS)))
                .containsOnly(0L);
        loop.setDontWait(false);
        assertThat(timeoutOfTurn(ALL_EVENTS)).isEqualTo(AeApi.FOREVER);
    }

    @Test
    void theTimeoutIsComputedAfterBeforeSleep() throws IOException {
        loop.setBeforeSleep(() -> loop.createTimeEvent(7, once("timer")));
        assertThat(timeoutOfTurn(ALL_EVENTS | HOOKS)).isEqualTo(7_000_000);
        loop.setBeforeSleep(() -> loop.setDontWait(true));
        assertThat(timeoutOfTurn(ALL_EVENTS | HOOKS)).isZero();
    }

    @Test
    void stopEndsRunAfterTheTurnAndTheLoopCanRunAgain() {
        loop.setAfterSleep(() -> log.add("turn"));
        for (int i = 0; i < 2; i++) {
            loop.execute(loop::stop);
            loop.createTimeEvent(0, once("timer"));
            loop.run();
        }
        assertThat(log).containsExactly("turn", "timer", "turn", "timer");
    }

    @Test
    void aStopBeforeRunIsNotLost() {
        loop.stop();
        loop.run();
        assertThat(spy.polls).isZero();
    }

    @Test
    void aStopThatNoRunTakesCutsOneSleepShortAndNoMore() throws IOException {
        loop.stop();
        assertThat(timeoutOfTurn(ALL_EVENTS)).isZero();
        assertThat(timeoutOfTurn(ALL_EVENTS)).isEqualTo(AeApi.FOREVER);
    }

    @Test
    void whatAnyCallbackThrowsGoesToTheExceptionHandlerAndTheTurnGoesOn() {
        loop.setBeforeSleep(throwing("before"));
        loop.setAfterSleep(throwing("after"));
        loop.execute(throwing("task"));
        loop.createTimeEvent(0, once(throwing("timer")), throwing("finalizer"));
        loop.createTimeEvent(0, once("last"));
        turn();
        assertThat(takeFailures()).containsExactly("before", "after", "task", "timer", "finalizer");
        assertThat(log).containsExactly("last");
    }

    @Test
    void anExceptionHandlerThatThrowsIsLoggedAndTheTurnGoesOn() {
        LoggedLines logged = closeLater(new LoggedLines(EventLoop.class));
        loop.setExceptionHandler(failure -> throwing("worse").run());
        loop.execute(throwing("bad"));
        loop.createTimeEvent(0, once("timer"));
        turn();
        assertThat(logged.lines).hasSize(1);
        assertThat(log).containsExactly("timer");
    }

    @Test
    void aFailedPollStopsTheLoopForGood() {
        spy.pollsToFail = 1;
        for (int i = 0; i < 3; i++) {
            assertThatThrownBy(loop::run)
                    .isInstanceOf(UncheckedIOException.class)
                    .hasMessage("the " + backend().name() + " poll failed: out of order");
        }
        assertThat(spy.polls).isZero();
    }

    @Test
    void theApiNameIsTheBackEnds() {
        assertThat(loop.apiName()).isEqualTo(backend().name());
    }

    @Test
    void aSetSizeMustBePositive() {
        assertThatThrownBy(() -> EventLoop.create(0, spy, clock::get)).hasMessageContaining("positive");
        assertThatThrownBy(() -> loop.resize(0)).hasMessageContaining("positive");
    }

    @Test
    void closeRunsWaitingTasksAndFinalizersOnceAndLeavesRegisteredDescriptorsOpen() throws Exception {
        Pair pair = readyPair();
        loop.createFileEvent(pair.fd(), READABLE, logging("file"));
        loop.createTimeEvent(0, once("timer"), () -> log.add("finalizer"));
        loop.execute(() -> log.add("task"));
        loop.close();
        loop.close();
        assertThat(log).containsExactly("task", "finalizer");
        assertThat(pair.near().read(ByteBuffer.allocate(1))).isEqualTo(1);
    }

    @Test
    void aFinalizerRunByCloseMayDeleteItsFileEvent() throws IOException {
        int fd = pair().fd();
        loop.createFileEvent(fd, READABLE, IGNORE);
        loop.createTimeEvent(1, once("timer"), () -> {
            loop.deleteFileEvent(fd, READABLE);
            log.add("cleaned up");
        });
        loop.close();
        assertThat(log).containsExactly("cleaned up");
    }

    @Test
    void aClosedLoopSaysSo() {
        loop.close();
        assertThatThrownBy(this::turn).hasMessageContaining("closed");
        assertThatThrownBy(loop::run).hasMessageContaining("closed");
        assertThatThrownBy(() -> loop.createTimeEvent(0, once("timer"))).hasMessageContaining("closed");
        assertThatThrownBy(() -> loop.createFileEvent(0, READABLE, IGNORE)).hasMessageContaining("closed");
        assertThatThrownBy(() -> loop.execute(() -> {})).isInstanceOf(RejectedExecutionException.class);
        loop.stop();
    }

    @Test
    void aHandlerMayCloseTheLoopWhichEndsTheBatchAndTheRun() throws IOException {
        for (int i = 0; i < 2; i++) {
            int fd = readyPair().fd();
            loop.createFileEvent(fd, READABLE, (l, f, data, mask) -> {
                log.add("closing");
                loop.close();
            });
            loop.createFileEvent(fd, WRITABLE, logging("write"));
        }
        loop.createTimeEvent(0, once("timer"), () -> log.add("finalizer"));
        loop.run();
        assertThat(log).containsExactly("closing", "finalizer");
    }

    private void prepareOneOfEach() throws IOException {
        loop.createTimeEvent(0, once("timer"));
        loop.execute(() -> log.add("task"));
        loop.createFileEvent(readyPair().fd(), READABLE, logging("file"));
    }
}
