package io.aevum.core;

import static io.aevum.core.EventLoop.ALL_EVENTS;
import static io.aevum.core.EventLoop.NO_MORE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.aevum.core.spi.AeApi;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Random;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** Time events, on a clock that the test moves. */
public abstract class TimerContract extends LoopFixture {
    @Test
    void noTimerFiresEarly() {
        loop.createTimeEvent(10, once("fired"));
        clock.addAndGet(9_999_999);
        assertThat(turn()).isZero();
        clock.incrementAndGet();
        assertThat(turn()).isEqualTo(1);
    }

    @Test
    void onTheRealClockTheLoopSleepsUntilItsTimer() {
        EventLoop real = closeLater(EventLoop.create(1, spy, System::nanoTime));
        long start = System.nanoTime();
        real.createTimeEvent(20, once(real::stop));
        real.run();
        assertThat(System.nanoTime() - start).isGreaterThanOrEqualTo(20_000_000);
        assertThat(spy.polls).isLessThan(10);
    }

    @Test
    void theHandlerGetsItsIdAndReturnsTheNextDelayOrNoMore() {
        List<Long> ids = new ArrayList<>();
        long id = loop.createTimeEvent(0, (l, own) -> ids.add(own) && ids.size() < 2 ? 5 : NO_MORE);
        turn();
        advanceMillis(4);
        assertThat(turn()).isZero();
        advanceMillis(1);
        turn();
        advanceMillis(1000);
        turn();
        assertThat(ids).containsExactly(id, id);
    }

    @Test
    void timersFireByDeadlineAndEqualDeadlinesInCreationOrder() {
        Random random = new Random(1);
        int[] delays = random.ints(2000, 0, 20).toArray();
        List<Integer> fired = new ArrayList<>();
        long[] ids = IntStream.range(0, delays.length)
                .mapToLong(i -> loop.createTimeEvent(delays[i], once(() -> fired.add(i))))
                .toArray();
        IntStream.range(0, ids.length).filter(i -> i % 3 == 0).forEach(i -> loop.deleteTimeEvent(ids[i]));
        advanceMillis(20);
        turn();
        assertThat(fired)
                .isEqualTo(IntStream.range(0, delays.length)
                        .filter(i -> i % 3 != 0)
                        .boxed()
                        .sorted(Comparator.comparingInt(i -> delays[i]))
                        .toList());
    }

    @Test
    void aTimerMadeOrRenewedDuringAPassWaitsForTheNext() {
        loop.createTimeEvent(0, once(() -> loop.createTimeEvent(0, once("made"))));
        loop.createTimeEvent(0, (l, id) -> log.add("renewed") ? 0 : NO_MORE);
        turn();
        assertThat(log).containsExactly("renewed");
        turn();
        assertThat(log).containsExactly("renewed", "renewed", "made");
    }

    @Test
    void aHandlerMayDeleteATimerThatIsDueInTheSamePass() {
        AtomicLong victim = new AtomicLong();
        loop.createTimeEvent(0, once(() -> log.add("deleted " + loop.deleteTimeEvent(victim.get()))));
        victim.set(loop.createTimeEvent(0, once("victim"), () -> log.add("finalized")));
        loop.createTimeEvent(0, once("third"));
        assertThat(turn()).isEqualTo(2);
        assertThat(log).containsExactly("finalized", "deleted true", "third");
    }

    @Test
    void aHandlerMayDeleteItsOwnTimerWhichIsFinalizedAfterItReturns() {
        loop.createTimeEvent(
                0, (l, id) -> log.add("deleted " + l.deleteTimeEvent(id)) ? 0 : 1, () -> log.add("finalized"));
        turns(2);
        assertThat(log).containsExactly("deleted true", "finalized");
    }

    @Test
    void aFinalizerRunsExactlyOnceHoweverItsTimerEnds() {
        long ended = loop.createTimeEvent(0, (l, id) -> NO_MORE, () -> log.add("ended"));
        long threw = loop.createTimeEvent(0, once(throwing("broken")), () -> log.add("threw"));
        long deleted = loop.createTimeEvent(5, once("fired"), () -> log.add("deleted"));
        long closed = loop.createTimeEvent(5, once("fired"), () -> log.add("closed"));
        turns(2);
        assertThat(loop.deleteTimeEvent(deleted)).isTrue();
        loop.close();
        assertThat(List.of(ended, threw, deleted, closed)).noneMatch(loop::deleteTimeEvent);
        assertThat(log).containsExactly("ended", "threw", "deleted", "closed");
        assertThat(takeFailures()).containsExactly("broken");
    }

    @Test
    void anOldOrUnknownIdNeverNamesANewTimer() {
        long old = loop.createTimeEvent(0, once("old"));
        loop.deleteTimeEvent(old);
        assertThat(loop.createTimeEvent(0, once("new"))).isNotNegative().isNotEqualTo(old);
        assertThat(List.of(old, -1L, 0L, Long.MAX_VALUE)).noneMatch(loop::deleteTimeEvent);
        turn();
        assertThat(log).containsExactly("new");
    }

    @Test
    void aCancelledTimerWakesNobody() throws IOException {
        long soon = loop.createTimeEvent(1, once("soon"));
        long later = loop.createTimeEvent(500, once("later"));
        loop.deleteTimeEvent(soon);
        assertThat(timeoutOfTurn(ALL_EVENTS)).isEqualTo(500_000_000);
        loop.deleteTimeEvent(later);
        assertThat(timeoutOfTurn(ALL_EVENTS)).isEqualTo(AeApi.FOREVER);
    }

    @Test
    void aRemainderUnderAMillisecondNeverSpins() {
        loop.createTimeEvent(1, once("fired"));
        clock.addAndGet(100_000);
        long start = System.nanoTime();
        for (int i = 0; i < 50; i++) {
            loop.processEvents(ALL_EVENTS);
        }
        // Half of the sum, since some systems end a short wait at the next tick of a coarse clock.
        assertThat(System.nanoTime() - start).isGreaterThan(50 * 900_000 / 2);
        assertThat(log).isEmpty();
    }

    @Test
    void theLongestDelayNeitherOverflowsNorUpsetsThePoll() throws IOException {
        advanceMillis(1);
        loop.createTimeEvent(Long.MAX_VALUE, once("fired"));
        assertThat(timeoutOfTurn(ALL_EVENTS)).isGreaterThan(Long.MAX_VALUE / 2);
        assertThat(log).isEmpty();
    }

    @Test
    void aNegativeDelayIsAClearError() {
        assertThatThrownBy(() -> loop.createTimeEvent(-1, once("fired"))).hasMessageContaining("negative");
        loop.createTimeEvent(0, (l, id) -> -2);
        turns(2);
        assertThat(takeFailures()).containsExactly("a timer's delay cannot be negative: -2");
    }
}
