package io.aevum.core;

import static io.aevum.core.EventLoop.ALL_EVENTS;
import static io.aevum.core.EventLoop.READABLE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.aevum.core.spi.AeApi;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Future;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** Tasks, wake-ups, and which thread may do what. */
public abstract class ThreadContract extends LoopFixture {
    @Test
    void executeWakesASleepingLoopAndRunsOnItsThread() throws Exception {
        Future<Thread> running = runUntilAsleep();
        assertThat(resultOf(CompletableFuture.supplyAsync(Thread::currentThread, loop)))
                .isSameAs(stop(running));
    }

    @Test
    void stopWakesASleepingLoop() throws Exception {
        stop(runUntilAsleep());
        assertThat(spy.lastTimeout).isEqualTo(AeApi.FOREVER);
        assertThat(spy.wakeUps).hasValue(1);
    }

    @Test
    void aWakeUpIsUsedUpSoTheLoopSleepsAgain() throws Exception {
        Future<Thread> running = runUntilAsleep();
        resultOf(CompletableFuture.runAsync(() -> {}, loop));
        awaitSleep();
        LockSupport.parkNanos(10_000_000);
        stop(running);
        assertThat(spy.polls).isLessThan(10);
    }

    @Test
    void aLoopThatIsAwakeCostsSendersNoSystemCall() {
        loop.execute(() -> loop.execute(loop::stop));
        loop.run();
        assertThat(spy.wakeUps).hasValue(0);
    }

    @Test
    void aTaskAddedByATaskWaitsATurnWithoutSleeping() {
        loop.execute(() -> loop.execute(() -> log.add("second")));
        assertThat(loop.processEvents(ALL_EVENTS)).isEqualTo(1);
        assertThat(log).isEmpty();
        assertThat(loop.processEvents(ALL_EVENTS)).isEqualTo(1);
    }

    @Test
    void noWakeUpIsLost() throws Exception {
        Future<Thread> running = runUntilAsleep();
        Semaphore done = new Semaphore(0);
        Random random = new Random(1);
        // One sender with one task in flight: nothing else would come to the rescue of a lost wake-up.
        for (int i = 0; i < 5_000; i++) {
            loop.execute(done::release);
            for (int spins = random.nextInt(300); spins > 0 && done.availablePermits() == 0; spins--) {
                Thread.onSpinWait();
            }
            assertThat(done.tryAcquire(PATIENCE_MILLIS / 2, TimeUnit.MILLISECONDS))
                    .isTrue();
        }
        stop(running);
    }

    @Test
    void eachThreadsTasksRunInOrderAndAllThatWereAcceptedRunDespiteClose() throws Exception {
        int[] ran = new int[3];
        List<Future<Integer>> senders = IntStream.range(0, ran.length)
                .mapToObj(sender -> onOtherThread(() -> sendUntilRefused(ran, sender)))
                .toList();
        turnUntil(() -> Arrays.stream(ran).sum() > 5_000);
        loop.close();
        for (int sender = 0; sender < ran.length; sender++) {
            assertThat(resultOf(senders.get(sender))).isEqualTo(ran[sender]);
        }
    }

    @Test
    void aCallFromTheWrongThreadFailsAtOnceAndSaysSo() throws Exception {
        Connection connection = Connection.open(loop, pair().near(), (c, input) -> {});
        Acceptor acceptor = Acceptor.open(loop, List.of(ANY_PORT), 1, stream -> {});
        List<Runnable> calls = List.of(
                () -> loop.createFileEvent(0, READABLE, IGNORE),
                () -> loop.deleteFileEvent(0, READABLE),
                () -> loop.fileEvents(0),
                () -> loop.clientData(0),
                () -> loop.createTimeEvent(0, once("timer")),
                () -> loop.deleteTimeEvent(0),
                () -> loop.setBeforeSleep(null),
                () -> loop.setAfterSleep(null),
                () -> loop.setDontWait(true),
                () -> loop.setExceptionHandler(failure -> {}),
                () -> loop.resize(SET_SIZE),
                () -> loop.await(0, READABLE, 0),
                this::turn,
                loop::setSize,
                loop::apiName,
                loop::sockets,
                loop::close,
                () -> connection.write(bytes("x")),
                () -> connection.write(new byte[1], 0, 1),
                () -> connection.writeShared(new byte[1], 0, 1),
                () -> connection.setWaterMarks(0, 1),
                () -> connection.setInputLimit(1),
                connection::pendingOutput,
                connection::pauseReading,
                connection::resumeReading,
                connection::flush,
                connection::shutdownOutput,
                () -> connection.pauseReadingWhileFull(connection),
                () -> connection.setIdleTimeout(Duration.ZERO),
                () -> connection.setCloseTimeout(Duration.ZERO),
                () -> Connector.on(loop).connect(ANY_PORT, (c, input) -> {}),
                acceptor::pause,
                acceptor::resume,
                connection::closeAfterFlush,
                connection::close,
                acceptor::addresses,
                acceptor::close);
        String owner = Thread.currentThread().getName();
        resultOf(onOtherThread(() -> assertThat(calls)
                .allSatisfy(call -> assertThatThrownBy(call::run)
                        .isInstanceOf(IllegalStateException.class)
                        .hasMessageContaining("belongs to thread '" + owner + "', not 'other'"))));
    }

    @Test
    void runTakesTheLoopOverAndAfterwardsTheNextThreadHasIt() throws Exception {
        Future<Thread> running = runUntilAsleep();
        assertThatThrownBy(loop::setSize).hasMessageContaining("belongs to thread 'other'");
        assertThatThrownBy(loop::run).hasMessageContaining("belongs to thread 'other'");
        stop(running);
        assertThat(loop.setSize()).isEqualTo(SET_SIZE);
    }

    private int sendUntilRefused(int[] ran, int sender) {
        for (int sent = 0; sent < 100_000; sent++) {
            int position = sent;
            try {
                loop.execute(() -> ran[sender] = ran[sender] == position ? position + 1 : Integer.MIN_VALUE);
            } catch (RejectedExecutionException closed) {
                return sent;
            }
        }
        return 100_000;
    }

    private Future<Thread> runUntilAsleep() {
        Future<Thread> running = onOtherThread(() -> {
            loop.run();
            return Thread.currentThread();
        });
        awaitSleep();
        return running;
    }

    private void awaitSleep() {
        while (!spy.polling && !spy.outOfTime) {
            LockSupport.parkNanos(50_000);
        }
    }

    private Thread stop(Future<Thread> running) throws Exception {
        loop.stop();
        return resultOf(running);
    }
}
